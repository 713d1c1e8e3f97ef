package io.proxfit.solver.emso;

import io.proxfit.local.Dense;
import io.proxfit.local.Slice;
import io.proxfit.loss.SquaredLoss;
import io.proxfit.solver.Evaluation;
import io.proxfit.solver.Hessian;
import io.proxfit.solver.Objective;
import io.proxfit.solver.Shipment;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the next model on the plane through a round's target, the present model and the few before
 * it. The earlier models supply momentum, as in conjugate gradients.
 */
final class StepSearch {
  private static final int MEMORY = 3;

  /** A larger model keeps one earlier model only, and no forecast, to spare the driver's memory. */
  private static final int LARGE = 4_000_000;

  private static final int MAX_SHORTENINGS = 25;

  /** A full evaluation after this many glances keeps the reported gap fresh. */
  private static final int MAX_GLANCES = 7;

  /** The part of the linear promise that a step must keep (Armijo's condition). */
  private static final double SUFFICIENT = 1e-4;

  /** A target that promises more than this part of F is too far for the loss to be quadratic. */
  private static final double FAR = 0.02;

  /** The latest models, newest first. Their margins are still on the executors. */
  private final Deque<Shipment<double[]>> earlier = new ArrayDeque<>();

  private final Forecast forecast = new Forecast();
  private int glances;

  /**
   * Steps from {@code at}, whose broadcast it takes over unless it stays there. {@code promised} is
   * what the target would gain if the loss were linear.
   */
  Step towards(Evaluation at, Target target, double promised) {
    Objective objective = at.objective();
    boolean foreseeable =
        target.kind() == Target.Kind.LOCAL
            && objective.regularizer().isSmooth()
            && objective.width() == 0
            && objective.design().size() <= LARGE
            && promised > at.noise();
    Forecast.Guess guess =
        foreseeable && promised <= FAR * at.scale() ? forecast.guess(at, target.model()) : null;
    Step step = guess == null ? null : follow(at, guess, promised);
    step = step != null ? step : search(at, target, promised);
    if (foreseeable) {
      forecast.learn(at, step);
    }
    if (step.length() != 0) {
      earlier.addFirst(at.shipment());
      if (earlier.size() > (objective.design().size() > LARGE ? 1 : MEMORY)) {
        earlier.removeLast().close();
      }
    }
    return step;
  }

  /** Tries a guess. Returns null if a search would have gained clearly more. */
  private static @Nullable Step follow(Evaluation at, Forecast.Guess guess, double promised) {
    Evaluation next = at.objective().evaluate(guess.model());
    double best = guess.bestLength(next);
    if (suffices(at, next.value(), promised) && Forecast.isClose(guess.length(), best)) {
      return new Step(next, best, false);
    }
    next.close();
    return null;
  }

  private Step search(Evaluation at, Target target, double promised) {
    Objective objective = at.objective();
    Shipment<double[]> end = objective.design().ship(target.model());
    // Far from the optimum, Newton's step on a loss that flattens out is too short.
    boolean far =
        promised > FAR * at.scale() && !(objective.loss().pointwise() instanceof SquaredLoss);
    // At corners the gap is still open when F has stopped falling, and slopes have digits to spare.
    boolean closing = target.kind() == Target.Kind.LOCAL && !objective.regularizer().isSmooth();
    boolean explore =
        objective.regularizer().structure() == null
            && (promised > at.noise() || closing)
            && ((far && target.kind() != Target.Kind.SECANT)
                || target.kind() == Target.Kind.DIAGONAL
                || target.kind() == Target.Kind.LOCAL);
    Step step = explore ? explore(at, end, promised, target.kind() != Target.Kind.DIAGONAL) : null;
    if (step == null) {
      // Smooth secant steps need only gradients, unless a Newton round may follow.
      boolean glance =
          target.kind() == Target.Kind.SECANT
              && objective.regularizer().isSmooth()
              && objective.design().features() > Hessian.MAX_ORDER
              && glances < MAX_GLANCES;
      glances = glance ? glances + 1 : 0;
      step = shorten(at, glance ? objective.glance(end) : objective.evaluate(end), promised);
    }
    if (step.end().shipment() != end) {
      end.close();
    }
    return step;
  }

  /** Releases the earlier models. */
  void forget() {
    earlier.forEach(Shipment::close);
    earlier.clear();
  }

  private static boolean suffices(Evaluation at, double value, double promised) {
    return value <= at.value() - SUFFICIENT * promised + at.noise();
  }

  /** Minimises over the plane. Returns null if that finds no sufficient decrease. */
  private @Nullable Step explore(
      Evaluation at, Shipment<double[]> end, double promised, boolean fromEnd) {
    List<Shipment<double[]>> anchors = new ArrayList<>(List.of(at.shipment()));
    anchors.addAll(earlier);
    double[] position;
    double[] model;
    try (Plane plane = new Plane(at.objective(), end, anchors)) {
      position = plane.minimise(at, fromEnd);
      model = plane.model(position);
    }
    Evaluation next = at.objective().evaluate(model);
    if (suffices(at, next.value(), promised)) {
      return new Step(next, Math.max(1e-9, 1 - Dense.sum(position)), false);
    }
    next.close();
    return null;
  }

  /** Tries the target itself, and then ever shorter parts of the way there. */
  private static Step shorten(Evaluation at, Evaluation whole, double promised) {
    Objective objective = at.objective();
    Shipment<double[]> end = whole.shipment();
    if (suffices(at, whole.value(), promised)) {
      return new Step(whole, 1, true);
    }
    double length = 1;
    double value = whole.value();
    for (int attempt = 0;
        attempt < MAX_SHORTENINGS && length * promised > at.noise() / 100;
        attempt++) {
      double parabola = promised * length / (2 * (value - at.value() + promised * length));
      length *= parabola > 0.1 ? Math.min(0.5, parabola) : 0.1;
      double[] model = at.model().clone();
      Dense.add(length, Dense.minus(end.value(), model), model);
      Slice slice = new Slice(objective.loss(), at.shipment(), List.of(end), new double[] {length});
      value =
          objective.design().sum(slice::on, 3).scalars()[0]
              + objective.regularizer().value(objective.clamp(model));
      if (value < at.value() - SUFFICIENT * length * promised) {
        return new Step(objective.evaluate(model), length, false);
      }
    }
    return new Step(at, 0, false);
  }
}
