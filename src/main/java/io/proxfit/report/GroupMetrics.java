package io.proxfit.report;

import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.cluster.Jobs;
import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.LabelReader;
import io.proxfit.data.schema.Markers;
import io.proxfit.data.schema.Spelling;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.model.ModelCard;
import io.proxfit.model.ScoredRow;
import io.proxfit.model.Scoring;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.Partitioner;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/** The metrics for each value of the one column that a scoring keeps. */
public final class GroupMetrics {
  private static final int MOST_VALUES = 1000;

  /** Those that a table shows, if the loss has them. */
  private static final List<String> SHOWN =
      List.of(
          "rows",
          "exposure",
          "actualTotal",
          "predictedTotal",
          "actualOverExpected",
          "logLoss",
          "areaUnderROC",
          "accuracy",
          "meanDeviance",
          "gini",
          "rmse",
          "r2");

  private GroupMetrics() {}

  /** For each value in order, the value and its metrics. One pass, and for two classes a sort. */
  public static List<Map<String, @Nullable Object>> of(
      Scoring scoring, ModelCard card, Markers markers) {
    RowLoss loss = card.rowLoss();
    int targets = card.encoding().labels().size();
    boolean rate = card.encoding().rate();
    Map<String, MetricTotals> totals = new HashMap<>();
    Jobs.collect(
            "metrics by value",
            scoring.rows(),
            rows -> {
              Map<String, MetricTotals> own = new HashMap<>();
              rows.forEachRemaining(
                  row -> {
                    if (row.weight() > 0 && own.size() <= MOST_VALUES) {
                      own.computeIfAbsent(value(row, markers), unseen -> new MetricTotals(targets))
                          .add(row, loss, rate);
                    }
                  });
              own.values().forEach(each -> each.lift.flush());
              return own;
            })
        .forEach(
            part -> part.forEach((value, own) -> totals.merge(value, own, MetricTotals::plus)));
    if (totals.size() > MOST_VALUES) {
      throw new InvalidInputException(
          "{by} names a column of more than %,d values. Name one with fewer, or bin it first.",
          MOST_VALUES);
    }
    List<String> values =
        totals.keySet().stream()
            .sorted(
                Comparator.comparing(
                        Spelling::number,
                        Comparator.nullsLast(Comparator.<BigDecimal>naturalOrder()))
                    .thenComparing(Comparator.naturalOrder()))
            .toList();
    Map<String, double[]> areas =
        loss.labels() == LabelKind.BINARY ? areas(scoring, values, markers) : Map.of();
    List<Map<String, @Nullable Object>> lines = new ArrayList<>();
    for (String value : values) {
      MetricTotals own = requireNonNull(totals.get(value));
      Map<String, @Nullable Object> line = new LinkedHashMap<>(Map.of("value", value));
      line.putAll(Metrics.values(own, card, areas.get(value)));
      line.remove("loss");
      line.put("exposure", own.exposure);
      if (line.containsKey("actualTotal")) {
        line.put("actualOverExpected", FitReport.figure(own.actual / own.predicted));
      }
      lines.add(line);
    }
    return lines;
  }

  private static String value(ScoredRow row, Markers markers) {
    String cell = row.kept().get(0);
    return markers.mark(cell, false) ? "(empty)" : LabelReader.composed(CellText.category(cell));
  }

  /**
   * The area under the ROC curve and the average precision. Each value's rows reach one task, from
   * the highest score down.
   */
  private static Map<String, double[]> areas(
      Scoring scoring, List<String> values, Markers markers) {
    Map<String, Integer> places = new HashMap<>();
    values.forEach(value -> places.put(value, places.size()));
    JavaRDD<ScoredRow> rows = scoring.rows().filter(row -> row.weight() > 0);
    Map<String, double[]> areas = new HashMap<>();
    JavaRDD<double[]> sorted =
        rows.mapToPair(
                row ->
                    new Tuple2<>(
                        new double[] {
                          places.getOrDefault(value(row, markers), 0),
                          0 - row.margins()[0],
                          row.weight() * row.labels()[0],
                          row.weight()
                        },
                        true))
            .repartitionAndSortWithinPartitions(
                new ByValue(rows.getNumPartitions()),
                (Comparator<double[]> & Serializable) Arrays::compare)
            .keys();
    Jobs.collect("areas by value", sorted, GroupMetrics::sweep)
        .forEach(
            part ->
                part.forEach(
                    (place, sums) ->
                        areas.put(
                            values.get(place),
                            new double[] {
                              sums[2] / sums[0] / (sums[1] - sums[0]),
                              sums[1] > sums[0] ? sums[3] / sums[0] : Double.NaN
                            })));
    return areas;
  }

  /**
   * Of rows {value, −score, positive weight, weight}: the sums of the last two, and the areas
   * before their division.
   */
  private static Map<Integer, double[]> sweep(Iterator<double[]> sorted) {
    Map<Integer, double[]> sums = new HashMap<>();
    double[] tie = null;
    while (tie != null || sorted.hasNext()) {
      double[] row = sorted.hasNext() ? sorted.next().clone() : null;
      if (tie != null && row != null && tie[0] == row[0] && tie[1] == row[1]) {
        tie[2] += row[2];
        tie[3] += row[3];
        continue;
      }
      if (tie != null) {
        double[] own = sums.computeIfAbsent((int) tie[0], unseen -> new double[4]);
        own[2] += (tie[3] - tie[2]) * (own[0] + tie[2] / 2);
        own[0] += tie[2];
        own[1] += tie[3];
        own[3] += tie[2] * own[0] / own[1];
      }
      tie = row;
    }
    return sums;
  }

  private static final class ByValue extends Partitioner {
    private static final long serialVersionUID = 1L;
    private final int count;

    ByValue(int count) {
      this.count = count;
    }

    @Override
    public int numPartitions() {
      return count;
    }

    @Override
    public int getPartition(Object key) {
      return (int) ((double[]) key)[0] % count;
    }
  }

  /** A header of keys, and a line for each value. */
  static List<List<String>> cells(String column, List<Map<String, @Nullable Object>> lines) {
    List<String> keys = SHOWN.stream().filter(lines.get(0)::containsKey).toList();
    return Stream.concat(
            Stream.of(Stream.concat(Stream.of(column), keys.stream()).toList()),
            lines.stream()
                .map(
                    line ->
                        Stream.concat(Stream.of("value"), keys.stream())
                            .map(key -> Words.ofValue(key, line.get(key)))
                            .toList()))
        .toList();
  }
}
