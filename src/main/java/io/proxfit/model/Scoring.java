package io.proxfit.model;

import static io.proxfit.option.DataOptions.SKIP_BAD_ROWS;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.proxfit.block.Iterators;
import io.proxfit.cluster.Jobs;
import io.proxfit.data.KnownRows;
import io.proxfit.data.files.ExampleCursor;
import io.proxfit.data.files.Partitioning;
import io.proxfit.data.files.Reading;
import io.proxfit.data.files.RowNotes;
import io.proxfit.data.schema.Example;
import io.proxfit.local.Shipment;
import io.proxfit.loss.row.LabelRange;
import io.proxfit.problem.LinearModel;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function;
import org.jspecify.annotations.Nullable;

/** A model applied to files, which are read the way that its training data was. */
public final class Scoring {
  private final Reading reading;
  private final JavaRDD<ScoredRows> partitions;
  private final List<String> keptNames;
  private final @Nullable Long surveyed;

  /** The rows of each partition, once a pass has been reviewed. */
  private long @Nullable [] counts;

  /** {@code labelled} asks for labels and weights; {@code keep} names columns to carry along. */
  public Scoring(
      Reading reading,
      StoredModel stored,
      boolean labelled,
      List<String> keep,
      Extras extras,
      Partitioning spread) {
    this.reading = reading;
    ModelCard card = stored.card();
    KnownRows.Opened rows =
        new KnownRows(
                reading,
                card.encoding(),
                card.labels(),
                labelled ? LabelRange.of(card.rowLoss()) : null,
                spread)
            .open(keep);
    keptNames = rows.keptNames();
    surveyed = rows.surveyed();
    partitions =
        score(
            rows.cursors(),
            reading.ship(stored.model()),
            reading.ship(extras.basis(stored)),
            card.labels().shares() ? new double[0] : card.labels().values(),
            labelled ? card.encoding().labels().size() : 0,
            keptNames.size(),
            reading.options().has(SKIP_BAD_ROWS));
  }

  private static JavaRDD<ScoredRows> score(
      JavaRDD<ExampleCursor> cursors,
      Shipment<LinearModel> model,
      Shipment<Extras.Basis> extras,
      double[] classes,
      int targets,
      int kept,
      boolean skip) {
    return cursors.map(
        cursor ->
            new ScoredRows(
                cursor, model.value(), classes, new Example(targets, kept), skip, extras.value()));
  }

  /** One element for each partition. Whoever takes a pass must have its notes reviewed. */
  JavaRDD<ScoredRows> partitions() {
    return partitions;
  }

  String name() {
    return reading.name();
  }

  public List<String> keptNames() {
    return keptNames;
  }

  /**
   * One pass, in which a task takes all of its partition's rows. Refuses the first bad row, or
   * gives the warnings, and returns each partition's answer.
   */
  public <R> List<R> pass(Function<Iterator<ScoredRow>, R> task) {
    List<Answer<R>> answers =
        Jobs.collect(
            "scoring",
            partitions,
            one -> {
              ScoredRows rows = one.next();
              return new Answer<>(task.call(rows.iterator()), rows.notes);
            });
    review(answers.stream().map(Answer::notes).toList());
    return answers.stream().map(Answer::value).toList();
  }

  private record Answer<R>(R value, RowNotes notes) implements Serializable {}

  /** Judges the notes of each partition from a pass, and returns the number of rows. */
  long review(List<RowNotes> byPartition) {
    RowNotes total = new RowNotes();
    byPartition.forEach(total::plus);
    total.report(reading);
    total.requireRows(reading.name(), requireNonNullElse(surveyed, total.rows));
    counts = byPartition.stream().mapToLong(notes -> notes.rows).toArray();
    return total.rows;
  }

  /** The rows again, after a pass. A partition that no longer has as many is refused. */
  public JavaRDD<ScoredRow> rows() {
    long[] expected = requireNonNull(counts);
    String data = reading.name();
    return partitions.mapPartitionsWithIndex(
        (partition, one) -> {
          ScoredRows rows = one.next();
          return Iterators.followedBy(
              rows.iterator(),
              () -> {
                rows.notes.requireRows(data, expected[partition]);
                return List.of();
              });
        },
        true);
  }
}
