package io.proxfit.training;

import io.proxfit.Message;
import io.proxfit.engine.BlockSet;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.local.Sum;
import io.proxfit.loss.family.NegativeBinomialLoss;
import io.proxfit.loss.row.PointwiseLoss;
import io.proxfit.objective.Design;
import io.proxfit.option.Settings;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Problem;
import io.proxfit.problem.Round;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.apache.commons.numbers.gamma.Digamma;
import org.jspecify.annotations.Nullable;

/**
 * The maximum-likelihood α of the negative binomial loss. It takes turns with the coefficients,
 * which is quick because the two are orthogonal: an error in one hardly moves the other.
 */
public final class DispersionSearch {
  /** Here the loss is Poisson's to eight digits for each unit of the mean. */
  private static final double LEAST = 1e-8;

  /** Counts that are all 0 ask for ever more. */
  private static final double MOST = 1e8;

  /** The longest step in log α. */
  private static final double REACH = 3;

  /** The step of the difference that stands for the derivative in log α. */
  private static final double PROBE = 1e-4;

  private static final int MAX_STEPS = 60;

  /** From here on, five terms of the digamma function's series have every digit. */
  private static final double ASYMPTOTIC = 20;

  private DispersionSearch() {}

  public static boolean isNeeded(Problem problem) {
    return problem.loss().pointwise() instanceof NegativeBinomialLoss counts
        && counts.isEstimated();
  }

  /** Fits any problem, and estimates α along with it if that is still open. */
  public static Fitted fit(
      BlockSet data,
      Problem problem,
      Settings settings,
      @Nullable LinearModel warmStart,
      Consumer<Round> listener) {
    if (!isNeeded(problem)) {
      return new Fitted(problem, Trainer.fit(data, problem, settings, warmStart, listener));
    }
    return new Refits(
            alpha -> problem.with(new PointwiseLoss(new NegativeBinomialLoss(alpha, true))),
            (alpha, design, model) -> maximise(alpha, design, model, 0))
        .run(data, 1, settings, warmStart, listener);
  }

  /** What to tell the user if the estimate ended at its lower limit. */
  public static List<Message> warnings(Problem fitted) {
    return fitted.loss().pointwise() instanceof NegativeBinomialLoss counts
            && counts.isEstimated()
            && counts.dispersion() < 2 * LEAST
        ? List.of(
            Message.of(
                "The counts vary no more than Poisson counts do, so the estimate of the dispersion"
                    + " is 0 and the model is Poisson's. If the model overfits, strengthen the"
                    + " penalty or give {dispersion}."))
        : List.of();
  }

  /**
   * Newton's method on the score in log α, within a bracket. Each step is a job. {@code tilt} is
   * added to the slope of the mean log-likelihood in α.
   */
  public static double maximise(double alpha, Design design, LinearModel model, double tilt) {
    double low = Double.NEGATIVE_INFINITY;
    double high = Double.POSITIVE_INFINITY;
    double at = Math.log(alpha);
    try (Shipment<double[]> shipped = design.ship(design.coordinates().fromInput(model))) {
      for (int steps = 0; steps < MAX_STEPS; steps++) {
        double here = at;
        double[] scores =
            design
                .sum(
                    "dispersion",
                    shard ->
                        Sum.of(score(shard, shipped, here), score(shard, shipped, here + PROBE)),
                    2)
                .scalars();
        Arrays.setAll(scores, s -> scores[s] + tilt);
        low = scores[0] > 0 ? at : low;
        high = scores[0] > 0 ? high : at;
        double slope = (scores[1] - scores[0]) / PROBE;
        double step = slope < 0 ? -scores[0] / slope : scores[0] > 0 ? REACH : -REACH;
        double next = at + Math.max(-REACH, Math.min(REACH, step));
        next = next >= low && next <= high ? next : (low + high) / 2;
        at = Math.max(Math.log(LEAST), Math.min(Math.log(MOST), next));
        // What such a step leaves is about its square.
        if (Math.abs(at - here) <= PROBE) {
          break;
        }
      }
    }
    return Math.exp(at);
  }

  /** The log-likelihood's slope in α, which unlike that in log α does not vanish at 0. */
  private static double score(Shard shard, Shipment<double[]> model, double logAlpha) {
    double size = Math.exp(-logAlpha);
    double atZero = digammaLessLog(size);
    double[] margins = shard.margins(model)[0];
    double[] labels = shard.labels();
    double[] weights = shard.weights();
    double sum = 0;
    for (int i = 0; i < labels.length; i++) {
      double mean = Math.exp(margins[i]);
      double excess = (labels[i] - mean) / (size + mean);
      double log =
          excess > -0.5 ? Math.log1p(excess) : Math.log((size + labels[i]) / (size + mean));
      sum +=
          weights[i]
              * (log - excess + (labels[i] == 0 ? 0 : digammaLessLog(size + labels[i]) - atZero));
    }
    return -size * size * sum;
  }

  /** ψ(x) − log x, without the cancellation that a small α would bring. */
  private static double digammaLessLog(double x) {
    if (x < ASYMPTOTIC) {
      return Digamma.value(x) - Math.log(x);
    }
    double r = 1 / (x * x);
    return -0.5 / x - r * (1.0 / 12 - r * (1.0 / 120 - r * (1.0 / 252 - r / 240)));
  }
}
