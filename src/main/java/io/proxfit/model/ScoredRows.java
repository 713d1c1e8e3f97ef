package io.proxfit.model;

import io.proxfit.block.Iterators;
import io.proxfit.data.files.ExampleCursor;
import io.proxfit.data.files.RowNotes;
import io.proxfit.data.schema.Example;
import io.proxfit.data.schema.RowFault;
import io.proxfit.problem.LinearModel;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One partition's rows under a model. Its notes are complete once all have been taken. */
final class ScoredRows {
  final RowNotes notes = new RowNotes();

  private final ExampleCursor cursor;
  private final LinearModel model;
  private final double[] classes;
  private final Example example;
  private final boolean skip;
  private final BiFunction<Example, double[], double[]> extras;

  ScoredRows(
      ExampleCursor cursor,
      LinearModel model,
      double[] classes,
      Example example,
      boolean skip,
      Extras.Basis basis) {
    extras = basis.of(model);
    this.cursor = cursor;
    this.model = model;
    this.classes = classes;
    this.example = example;
    this.skip = skip;
  }

  /** The rows, up to the first bad one unless those are skipped. */
  Iterator<ScoredRow> iterator() {
    return Iterators.until(this::next);
  }

  private @Nullable ScoredRow next() {
    if ((!skip && notes.badRows > 0) || !cursor.next()) {
      return null;
    }
    notes.rows++;
    try {
      cursor.read(example, notes);
      double[] margins = margins();
      if (Double.isNaN(margins[0])) {
        notes.withoutModel(cursor.place());
        return unscored();
      }
      return new ScoredRow(
          margins,
          example.weight > 0 ? labels() : new double[0],
          example.weight,
          example.offset,
          example.exposure,
          List.of(example.kept),
          extras.apply(example, margins));
    } catch (RowFault fault) {
      notes.fault(cursor.place(), fault);
      return unscored();
    }
  }

  private ScoredRow unscored() {
    return new ScoredRow(
        new double[0], new double[0], 0, 0, 0, List.of(example.kept), new double[0]);
  }

  private double[] margins() {
    double[] margins = model.intercepts().clone();
    for (int e = 0; e < example.count; e++) {
      int q = Arrays.binarySearch(model.features(), example.features[e]);
      for (int k = 0; q >= 0 && k < margins.length; k++) {
        margins[k] += model.values()[k][q] * example.values[e];
      }
    }
    Arrays.setAll(margins, k -> margins[k] + example.offset);
    return margins;
  }

  private double[] labels() {
    return Arrays.stream(example.labels)
        .map(
            label ->
                classes.length == 0
                    ? label
                    : IntStream.range(0, classes.length)
                        .filter(k -> classes[k] == label)
                        .findFirst()
                        .orElseThrow())
        .toArray();
  }
}
