package io.proxfit.solver.newton.secant;

import io.proxfit.algebra.Dense;
import io.proxfit.algebra.SparseTriangle;
import io.proxfit.block.Rows;
import io.proxfit.local.Shipment;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Objective;
import io.proxfit.solver.newton.method.Costs;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.lang3.ArrayUtils;

/**
 * The correlations of sparse features under L1, which can be far more than a dense matrix could
 * take. Features that come near to leaving zero join with the next job, at the curvature of the
 * model at which the set was begun. Entries are in single precision and not centred, and their row
 * 0 is the intercept's.
 */
final class WorkingSet implements Correlations {
  /** The part of its uncentred curvature that makes up for a row's single precision. */
  private static final double RIDGE = 1e-5;

  private final Objective objective;
  private final Shipment<double[]> model;
  private final List<Band> bands = new ArrayList<>();
  private Members members = new Members(new int[0], new double[0]);
  private long entries;

  /**
   * By feature: its mean cell, what is added to its diagonal entry, and what then scales that to 1.
   */
  private double[] means = new double[0];

  private double[] extra = new double[0];
  private double[] scales = new double[0];

  /** The factors keep the entries within the range of single precision. */
  private record Members(int[] features, double[] factors) implements Serializable {}

  /** The rows that one job brought, from row {@code first} on, and their mirror image. */
  private record Band(int first, SparseTriangle.Piece lower, SparseTriangle.Piece upper) {}

  /** An empty one, for one output. */
  WorkingSet(Evaluation at) {
    objective = at.objective();
    model = objective.design().ship(at.model().clone());
  }

  boolean isTooLarge() {
    return entries > SparseTriangle.MAX_ENTRIES;
  }

  /** Has the next job add those of some features that are not yet here. */
  void ask(Evaluation at, int[] wanted, Costs costs) {
    Design design = objective.design();
    int[] places = design.placesAmong(members.features);
    int[] more = Arrays.stream(wanted).filter(j -> places[j] < 0).toArray();
    Members all =
        new Members(
            ArrayUtils.addAll(members.features, more),
            ArrayUtils.addAll(
                members.factors,
                Arrays.stream(more)
                    .mapToDouble(j -> at.curvature(j) > 0 ? 1 / Math.sqrt(at.curvature(j)) : 1)
                    .toArray()));
    entries = all.features.length >= SparseTriangle.MAX_ORDER ? Long.MAX_VALUE : entries;
    if (more.length == 0 || isTooLarge()) {
      return;
    }
    int first = bands.isEmpty() ? 0 : members.features.length + 1;
    int parts = design.data().partitions();
    RowLoss loss = objective.loss();
    Shipment<double[]> origin = model;
    Shipment<Members> shipped = design.ship(all, 12L * all.features.length);
    design.later(
        shard ->
            triangle(
                shard.over(shipped.value().features, shipped.value().factors, 1),
                first,
                shipped.value().features.length + 1,
                shard.curvatures(origin, loss)[0]),
        SparseTriangle::plus,
        (long) (costs.pairs(all.features, parts) - costs.pairs(members.features, parts)),
        sum -> {
          shipped.close();
          SparseTriangle.Piece piece = sum.whole();
          entries = piece == null ? Long.MAX_VALUE : entries + piece.entries();
          if (piece != null) {
            add(new Band(first, piece, piece.mirrored(first)), all);
          }
        });
  }

  private void add(Band band, Members all) {
    int known = members.features.length;
    bands.add(band);
    members = all;
    means = Arrays.copyOf(means, all.features.length);
    extra = Arrays.copyOf(extra, means.length);
    scales = Arrays.copyOf(scales, means.length);
    double total = bands.get(0).lower.values()[0];
    double root = objective.design().intercept() && total > 0 ? 1 / Math.sqrt(total) : 0;
    SparseTriangle.Piece lower = band.lower;
    for (int a = known; a < means.length; a++) {
      int last = lower.starts()[a + 2 - band.first] - 1;
      double own = lower.columns()[last] == a + 1 ? lower.values()[last] : 0;
      means[a] = lower.values()[lower.starts()[a + 1 - band.first]] * root;
      extra[a] =
          RIDGE * Math.max(1, own)
              + objective.regularizer().net().l2(all.features[a]) * all.factors[a] * all.factors[a];
      scales[a] = 1 / Math.sqrt(own - means[a] * means[a] + extra[a]);
    }
  }

  private static SparseTriangle triangle(Rows rows, int first, int order, double[] curvatures) {
    Rows columns = rows.transposedWithOnes(order);
    int[] starts = rows.starts();
    int[] indices = rows.indices();
    double[] values = rows.values();
    long bound = order;
    for (int i = 0; i < rows.count(); i++) {
      for (int f = starts[i]; f < starts[i + 1]; f++) {
        bound += indices[f] < first ? 0 : f - starts[i] + 1;
      }
    }
    return SparseTriangle.of(
        first,
        order,
        Math.min(bound, (order + 1L) * order / 2),
        (row, sums, touched) -> {
          sums[0] = row == 0 ? Dense.sum(curvatures) : 0;
          touched[0] = 1;
          for (int e = columns.starts()[row]; e < columns.starts()[row + 1]; e++) {
            int i = columns.indices()[e];
            double push = curvatures[i] * columns.values()[e];
            sums[0] += push;
            for (int f = starts[i], last = starts[i + 1]; f < last && indices[f] <= row; f++) {
              int column = indices[f];
              sums[column] += push * values[f];
              touched[column >>> 6] |= 1L << column;
            }
          }
        });
  }

  @Override
  public int[] features() {
    return members.features;
  }

  @Override
  public int length(int row) {
    int length = 0;
    for (int b = bands.size() - 1; b >= 0 && row + 1 < bands.get(b).upper.rows(); b--) {
      Band band = bands.get(b);
      length +=
          band.upper.length(row + 1)
              + (row + 1 < band.first ? 0 : band.lower.length(row + 1 - band.first));
    }
    return length;
  }

  /** Entry 0 is the product with the means. */
  @Override
  public void addTo(int row, double factor, double[] product) {
    double amount = factor * scales[row];
    double centre = product[0] + amount * means[row];
    for (int b = bands.size() - 1; b >= 0 && row + 1 < bands.get(b).upper.rows(); b--) {
      Band band = bands.get(b);
      band.upper.addTo(row + 1, amount, product);
      if (row + 1 >= band.first) {
        band.lower.addTo(row + 1 - band.first, amount, product);
      }
    }
    product[row + 1] += amount * extra[row];
    product[0] = centre;
  }

  @Override
  public double read(int row, double[] product) {
    return scales[row] * (product[row + 1] - means[row] * product[0]);
  }

  @Override
  public double penalised(int row) {
    return extra[row] * scales[row] * scales[row];
  }

  @Override
  public void close() {
    // A question that is still open needs the model.
    objective.design().data().finish("working set");
    model.close();
  }
}
