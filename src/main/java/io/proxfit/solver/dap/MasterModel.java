package io.proxfit.solver.dap;

import io.proxfit.algebra.Dense;
import io.proxfit.local.FeatureValues;
import io.proxfit.option.SolverKind;
import io.proxfit.penalty.Regularizer;
import io.proxfit.sparse.FeatureGroups;
import org.jspecify.annotations.Nullable;

/** The model x of a {@link Master}, which calls it under its lock. */
final class MasterModel {
  private final SgdPlan plan;
  private final Regularizer regularizer;
  private final double[] model;
  private final double[] total;

  /** Null unless this master takes proximal steps on some features. */
  private final @Nullable FeatureGroups groups;

  private long updates;

  MasterModel(SgdPlan plan, double[] start) {
    this.plan = plan;
    regularizer = plan.whole().regularizer();
    model = start.clone();
    total = new double[plan.average() ? start.length : 0];
    groups =
        plan.solver() == SolverKind.TAP && plan.sparse() != null
            ? new FeatureGroups(regularizer)
            : null;
  }

  void update(Assignment assignment, FeatureValues message) {
    if (plan.solver() != SolverKind.TAP) {
      message.addTo(model, regularizer.features());
    } else if (groups == null) {
      plan.whole().take(model, message.values(), plan.masterStep(assignment));
    } else {
      proximalStep(groups, message);
    }
    if (plan.average()) {
      Dense.add(1, model, total);
    }
    updates++;
  }

  /** The message is that of {@link SparseWorker#work}. */
  private void proximalStep(FeatureGroups all, FeatureValues message) {
    int width = message.features().length;
    int size = regularizer.outputs() * width;
    FeatureValues held = read(message.features());
    double[] x = held.values();
    double[] steps = new double[size];
    for (int i = 0; i < x.length; i++) {
      x[i] += message.values()[i < size ? i : i + width];
    }
    for (int first = 0; first < size; first += width) {
      System.arraycopy(message.values(), size, steps, first, width);
    }
    all.on(message.features()).regularizer().prox(x, steps);
    held.copyTo(model);
  }

  /** The model itself. */
  double[] current() {
    return model;
  }

  /** A copy of its part for some features. */
  FeatureValues read(int[] features) {
    return FeatureValues.of(model, regularizer.outputs(), features);
  }

  /** A copy of the model, or the running average if that was asked for. */
  double[] result() {
    return plan.average() && updates > 0 ? Dense.times(1.0 / updates, total) : model.clone();
  }
}
