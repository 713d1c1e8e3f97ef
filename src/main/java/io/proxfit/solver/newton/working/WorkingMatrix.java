package io.proxfit.solver.newton.working;

import io.proxfit.algebra.SparseTriangle;
import io.proxfit.local.Shipment;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.apache.commons.lang3.ArrayUtils;

/**
 * The Hessian of a growing set of features, at the model at which it was begun. Row 0 is the
 * intercept's.
 */
final class WorkingMatrix implements AutoCloseable {
  private final Design design;
  private final RowLoss loss;
  private final Shipment<double[]> model;
  private final BitSet asked = new BitSet();
  private final List<Band> bands = new ArrayList<>();
  private int[] features = new int[0];
  private double[] factors = new double[0];
  private long entries;

  /** The rows that one job brought, from row {@code first} on, and their mirror image. */
  private record Band(int first, SparseTriangle.Piece lower, SparseTriangle.Piece upper) {}

  WorkingMatrix(Evaluation at) {
    design = at.objective().design();
    loss = at.objective().loss();
    model = design.ship(at.model().clone());
  }

  boolean has(int feature) {
    return asked.get(feature);
  }

  /** Those that have arrived, in the order of the columns that follow the intercept's. */
  int[] features() {
    return features;
  }

  boolean isEmpty() {
    return bands.isEmpty();
  }

  private Band band(int row) {
    int b = bands.size() - 1;
    while (bands.get(b).first > row) {
      b--;
    }
    return bands.get(b);
  }

  double withIntercept(int row) {
    Band band = band(row);
    return band.lower.values()[band.lower.starts()[row - band.first]];
  }

  double diagonal(int row) {
    Band band = band(row);
    int last = band.lower.starts()[row - band.first + 1] - 1;
    return band.lower.columns()[last] == row ? band.lower.values()[last] : 0;
  }

  /** The entries of a whole row. */
  int length(int row) {
    Band own = band(row);
    return own.lower.length(row - own.first)
        + bands.stream()
            .filter(band -> row < band.upper.rows())
            .mapToInt(band -> band.upper.length(row))
            .sum();
  }

  /** Adds a multiple of a whole row to v. */
  void addTo(int row, float factor, float[] v) {
    for (int b = bands.size() - 1; b >= 0 && row < bands.get(b).upper.rows(); b--) {
      Band band = bands.get(b);
      band.upper.addTo(row, factor, v);
      if (row >= band.first) {
        band.lower.addTo(row - band.first, factor, v);
      }
    }
  }

  boolean isTooLarge() {
    return entries > SparseTriangle.MAX_ENTRIES;
  }

  /** Has the next job add some features, which bring about this many entries from each task. */
  void ask(Evaluation at, int[] more, double entriesEach) {
    if (features.length + more.length >= SparseTriangle.MAX_ORDER) {
      entries = Long.MAX_VALUE;
      return;
    }
    Arrays.stream(more).forEach(asked::set);
    WorkingGram.Members members =
        new WorkingGram.Members(
            ArrayUtils.addAll(features, more),
            ArrayUtils.addAll(
                factors,
                Arrays.stream(more)
                    .mapToDouble(j -> at.curvature(j) > 0 ? 1 / Math.sqrt(at.curvature(j)) : 1)
                    .toArray()));
    Shipment<WorkingGram.Members> shipped = design.ship(members, 12L * members.features().length);
    WorkingGram gram =
        new WorkingGram(loss, model, shipped, bands.isEmpty() ? 0 : features.length + 1);
    design.later(
        gram::on,
        SparseTriangle::plus,
        (long) (0.75 * entriesEach),
        sum -> {
          shipped.close();
          SparseTriangle.Piece piece = sum.whole();
          entries = piece == null ? Long.MAX_VALUE : entries + piece.entries();
          if (piece != null) {
            bands.add(new Band(gram.first(), piece, piece.mirrored(gram.first())));
            features = members.features();
            factors = members.factors();
          }
        });
  }

  @Override
  public void close() {
    model.close();
  }
}
