package io.proxfit.report.term;

import io.proxfit.data.TrainingData;
import io.proxfit.selection.Analysis;
import io.proxfit.training.ModelOnRows;
import java.util.List;
import java.util.Map;

/**
 * A model by its terms, and how it fits its training rows.
 *
 * @param lift the first output's totals, in the order of its predictions
 * @param figures by their keys in the metrics of evaluate
 */
public record Breakdown(
    List<TermTable> terms, List<TermTable.Totals> lift, Map<String, Double> figures) {
  /** One job. */
  public static Breakdown of(TrainingData data, Analysis found, ModelOnRows rows) {
    return new TermTables(data, found).breakdown(rows);
  }
}
