package io.proxfit.solver.newton.search;

import io.proxfit.algebra.Dense;
import io.proxfit.local.RowMovement;
import io.proxfit.local.Shipment;
import io.proxfit.loss.LossShape;
import io.proxfit.objective.Evaluation;
import java.util.function.Function;

/**
 * Finds the next model on the ray through a round's target, which is most often the target itself.
 */
public final class StepSearch {
  /** The part of the predicted decrease that a step must keep (Armijo's condition). */
  public static final double SUFFICIENT = 1e-4;

  /**
   * A step has stopped short if this part of its slope remains. In the tail of a loss, Newton's
   * step leaves 1/e of it.
   */
  private static final double REMAINING_SLOPE = 0.3;

  /** A step of this many ordinary margins is too long to take on trust. */
  private static final double LONG = 0.3;

  /** A gain tells of its step from this many times the rounding of F on, which is two digits. */
  private static final double LEGIBLE = 100;

  /** A best length within this of 1 leaves the target as it is. */
  private static final double NEARLY_WHOLE = 0.1;

  private final Evaluation at;
  private final Target target;
  private final double predicted;
  private final Function<Shipment<double[]>, Evaluation> evaluator;

  /** {@code predicted} is what the target would gain if the loss were linear. */
  public StepSearch(
      Evaluation at,
      Target target,
      double predicted,
      Function<Shipment<double[]>, Evaluation> evaluator) {
    this.at = at;
    this.target = target;
    this.predicted = predicted;
    this.evaluator = evaluator;
  }

  /** It leaves the first model shipped. */
  public Step run() {
    Evaluation whole = evaluate(target.model());
    Step step = tryWhole(whole);
    if (step.end() != whole) {
      whole.close();
    }
    return target.isQuasiNewton() ? step : extend(step);
  }

  /** Where a parabola through a failed step's gain has its top, as a part of that step. */
  public static double backtrack(double predicted, double gain) {
    double best = predicted / (predicted - gain) / 2;
    return best > NEARLY_WHOLE ? Math.min(0.5, best) : NEARLY_WHOLE;
  }

  private Evaluation evaluate(double[] model) {
    return evaluator.apply(at.objective().design().ship(model));
  }

  private static boolean suffices(Evaluation from, Evaluation next, double predicted) {
    return from.gainTo(next) >= SUFFICIENT * predicted - from.resolution();
  }

  private boolean isQuadratic() {
    return at.objective().design().loss().shape() == LossShape.QUADRATIC;
  }

  /** Takes the target itself if it will do, and otherwise a better model on the ray through it. */
  private Step tryWhole(Evaluation whole) {
    // Values of F cannot tell what such a step does.
    boolean blind =
        predicted <= LEGIBLE * at.noise() && !isQuadratic() && at.distanceTo(target.model()) > LONG;
    // Where Newton's model held, its step is right, whatever the rounding of F makes of it.
    if ((suffices(at, whole, predicted) && !blind)
        || (target.isExact()
            && Double.isFinite(whole.value())
            && (isQuadratic() || at.movementTo(whole).bend() <= RowMovement.SLIGHT_BEND))) {
      return new Step(whole, 1, true);
    }
    RaySearch ray = new RaySearch(at, Dense.minus(whole.model(), at.model()));
    double guess = backtrack(predicted, at.gainTo(whole));
    if (target.isQuasiNewton() && !blind && guess > NEARLY_WHOLE) {
      Evaluation shorter = evaluate(ray.model(guess));
      if (suffices(at, shorter, guess * predicted)) {
        return new Step(shorter, guess, false);
      }
      shorter.close();
    }
    double length = ray.length();
    if (Math.abs(length - 1) <= NEARLY_WHOLE && suffices(at, whole, 0)) {
      return new Step(whole, 1, true);
    }
    return length == 0
        ? new Step(at, 0, false)
        : new Step(evaluate(ray.model(length)), length, false);
  }

  /** Goes on in a step's direction if F still falls nearly as fast at its end. */
  private Step extend(Step step) {
    Evaluation end = step.end();
    if (step.length() < 1 || isQuadratic()) {
      return step;
    }
    RaySearch ray = new RaySearch(end, Dense.minus(end.model(), at.model()));
    double first = at.predictedDecrease(end.model());
    double last = end.slopeTowards(at.model()) - ray.penaltySlope(0);
    if (!(first > 0 && last > REMAINING_SLOPE * first)) {
      return step;
    }
    double length = ray.length();
    if (length <= NEARLY_WHOLE) {
      return step;
    }
    Evaluation further = evaluate(ray.model(length));
    boolean better = suffices(end, further, 0);
    (better ? end : further).close();
    return better ? new Step(further, step.length() * (1 + length), false) : step;
  }
}
