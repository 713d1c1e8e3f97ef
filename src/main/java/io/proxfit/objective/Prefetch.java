package io.proxfit.objective;

import io.proxfit.local.CurvatureSample;
import io.proxfit.local.RowMovement;
import io.proxfit.local.Shipment;
import io.proxfit.loss.LossShape;
import io.proxfit.loss.row.RowLoss;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Lets the statistics of a model bring along what a Newton round is likely to ask next: the Gram
 * matrix there, and how the rows moved. Each would otherwise be a job. A wrong guess costs only its
 * arithmetic, and changes no result.
 */
public final class Prefetch {
  private final Design design;
  private final boolean quadratic;
  private int @Nullable [] expected;
  private @Nullable Shipment<double[]> origin;

  /** The latest matrix, and the model that it is for. That of least squares is for any. */
  private @Nullable GramMatrix gram;

  private long gramModel;

  private @Nullable Moved moved;
  private Consumer<Shipment<double[]>> regular = model -> {};

  private record Moved(long from, long to, RowMovement rows) {}

  Prefetch(Design design) {
    this.design = design;
    quadratic = design.loss().shape() == LossShape.QUADRATIC;
  }

  /** From now on, brings the matrix of these features, if any. */
  public void expect(int @Nullable [] features) {
    expected = features;
  }

  /** From now on, brings the movement from this model, if any. It must stay shipped meanwhile. */
  public void follow(@Nullable Shipment<double[]> from) {
    origin = quadratic ? null : from;
  }

  /** From now on, lets this add a question about each model. */
  void always(Consumer<Shipment<double[]>> asker) {
    regular = asker;
  }

  /** Adds its questions to the next job. */
  void ask(Objective objective, Shipment<double[]> model) {
    regular.accept(model);
    RowLoss loss = objective.loss();
    LossShape shape = design.loss().shape();
    int[] features = expected;
    if (features != null) {
      int[] targets = design.placesAmong(features);
      if (gram(model, targets) == null) {
        GramMatrix.ask(
            objective,
            model,
            new GramMatrix.Layout(targets, features.length),
            CurvatureSample.ALL,
            shape,
            matrix -> {
              gram = matrix;
              gramModel = model.id();
            });
      }
    }
    Shipment<double[]> from = origin;
    if (from != null) {
      design.later(
          shard -> RowMovement.of(shard, loss, shape, from, model),
          RowMovement::max,
          2,
          rows -> moved = new Moved(from.id(), model.id(), rows));
    }
  }

  /** A matrix of all rows at this model that covers the targets, if one has come. */
  @Nullable GramMatrix gram(Shipment<double[]> model, int[] targets) {
    return model.id() == gramModel || quadratic ? covering(targets) : null;
  }

  /** The same for a loss whose matrix is the same at every model. */
  @Nullable GramMatrix constantGram(int[] targets) {
    return quadratic ? covering(targets) : null;
  }

  private @Nullable GramMatrix covering(int[] targets) {
    return gram != null && gram.covers(targets) ? gram : null;
  }

  @Nullable RowMovement movement(Shipment<double[]> from, Shipment<double[]> to) {
    return moved != null && moved.from == from.id() && moved.to == to.id() ? moved.rows : null;
  }
}
