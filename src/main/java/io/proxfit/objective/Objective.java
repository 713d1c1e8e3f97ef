package io.proxfit.objective;

import io.proxfit.local.Shipment;
import io.proxfit.local.Sum;
import io.proxfit.loss.KinkedLoss;
import io.proxfit.loss.Loss;
import io.proxfit.loss.LossShape;
import io.proxfit.loss.row.PointwiseLoss;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.penalty.Regularizer;
import io.proxfit.problem.Penalties;

/**
 * F = mean loss + R on a design.
 *
 * @param width the μ of the Moreau envelope that stands in for a kinked loss, or 0 for the loss
 */
public record Objective(Design design, Regularizer regularizer, double width) {
  public static Objective of(Design design, Penalties penalties) {
    return new Objective(design, design.coordinates().regularizer(penalties), 0);
  }

  /** The loss that is differentiated. */
  public RowLoss loss() {
    return width > 0 && design.loss().pointwise() instanceof KinkedLoss kinked
        ? new PointwiseLoss(kinked.envelope(width))
        : design.loss();
  }

  public Objective withWidth(double newWidth) {
    return new Objective(design, regularizer, newWidth);
  }

  /** One job: the statistics at a model. Closing the result releases the model's broadcast. */
  public Evaluation evaluate(double[] model) {
    return evaluate(design.ship(model));
  }

  /** As {@link #evaluate(double[])}, for a model that has been evaluated at no other width. */
  public Evaluation evaluate(Shipment<double[]> model) {
    design.prefetch().ask(this, model);
    return new Evaluation(this, model, statistics(model));
  }

  /**
   * The same, with the features' curvatures of an earlier evaluation where the loss keeps them
   * constant.
   */
  public Evaluation evaluate(Shipment<double[]> model, Evaluation earlier) {
    if (design.loss().shape() != LossShape.QUADRATIC) {
      return evaluate(model);
    }
    design.prefetch().ask(this, model);
    return gradientOnly(model).withCurvaturesOf(earlier);
  }

  /**
   * As {@link #evaluate(Shipment)}, but for now without the features' curvatures, which are two
   * thirds of the message.
   */
  public Evaluation gradientOnly(Shipment<double[]> model) {
    if (width > 0) {
      return evaluate(model);
    }
    RowLoss loss = loss();
    return new Evaluation(
        this, model, design.sum("gradient", shard -> shard.slopes(model, loss), design.size()));
  }

  Sum statistics(Shipment<double[]> model) {
    RowLoss loss = loss();
    Loss exact = width > 0 ? design.loss().pointwise() : null;
    return design.sum(
        "statistics", shard -> shard.statistics(model, loss).message(exact), 3L * design.size());
  }

  /** The nearest model within the bounds, in place. */
  public double[] clamp(double[] model) {
    for (int i = 0; i < design.size(); i++) {
      model[i] = regularizer.net().clamp(i, model[i]);
    }
    return model;
  }
}
