package io.proxfit.solver.newton.sliced;

import io.proxfit.algebra.Dense;
import io.proxfit.local.Gram;
import io.proxfit.local.Shipment;
import io.proxfit.local.Sum;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.objective.Coordinates;
import io.proxfit.objective.Design;
import io.proxfit.objective.Objective;
import io.proxfit.solver.newton.quadratic.CoarseMatrix;
import java.util.Arrays;
import java.util.Collections;

/** All coefficients as one slice on the driver, for a model that it can hold. */
final class DriverSlice implements Slices<SliceState> {
  private final Design design;
  private final Slice slice;
  private final int width;

  DriverSlice(Objective objective) {
    design = objective.design();
    Coordinates coordinates = design.coordinates();
    int[] firsts =
        Arrays.stream(CoarseMatrix.runs(design.features(), coordinates::frequency))
            .map(coordinates::inputFeature)
            .toArray();
    width = firsts.length;
    slice =
        Slice.of(coordinates, objective.regularizer().net(), firsts, Collections.emptyIterator());
  }

  @Override
  public SliceState place(double[] model) {
    return SliceState.at(Arrays.copyOf(model, design.size()));
  }

  @Override
  public double centre(SliceState at) {
    return Dense.dot(slice.means(), at.model());
  }

  @Override
  public Reached<SliceState> attempt(SliceState from, Trial trial, double level) {
    double[] next = from.moved(slice, trial.move());
    double[] model = Arrays.copyOf(next, next.length + 1);
    model[next.length] = level - Dense.dot(slice.means(), next);
    RowLoss loss = design.loss();
    boolean curved = trial.curved();
    Sum sum;
    try (Shipment<double[]> shipped = design.ship(model)) {
      sum =
          design.sum(
              "gradient",
              shard -> shard.passingStatistics(shipped.value(), loss, curved),
              (long) trial.layers() * next.length);
    }
    double[] values = sum.values();
    double[][] layers = new double[trial.layers()][];
    Arrays.setAll(layers, l -> Arrays.copyOfRange(values, l * next.length, (l + 1) * next.length));
    Slopes slopes = new Slopes(layers, Slopes.totals(sum, design.intercept()), design.intercept());
    Outcome outcome = Outcome.of(slice, from, trial, next, slopes, width);
    return new Reached<>(outcome.state(), outcome.findings());
  }

  @Override
  public double[] coarseGram(SliceState at, long seed) {
    try (Shipment<Gram.Pooling> pooling =
        design.ship(
            Gram.Pooling.of(slice.columns(), at.factors(slice), width), 8L * slice.size())) {
      double rate = CoarseMatrix.ROWS_EACH * width;
      return design
          .sum(
              "coarse Hessian",
              shard -> Gram.pooled(shard, pooling.value(), rate, seed),
              Gram.triangle(width))
          .scalars();
    }
  }

  @Override
  public double[] fetch(SliceState at) {
    return Arrays.copyOf(at.model(), design.size() + 1);
  }

  @Override
  public int roundsPerCopy() {
    return 1;
  }

  @Override
  public void release(SliceState point) {}

  @Override
  public void close() {}
}
