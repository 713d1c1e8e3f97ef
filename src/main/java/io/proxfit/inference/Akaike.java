package io.proxfit.inference;

import io.proxfit.block.Summary;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.local.Sum;
import io.proxfit.loss.Family;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.family.NegativeBinomialLoss;
import io.proxfit.loss.family.ProportionLoss;
import io.proxfit.objective.Design;
import io.proxfit.option.WeightKind;
import org.apache.commons.numbers.gamma.LogBeta;
import org.apache.commons.numbers.gamma.LogGamma;

/**
 * The AIC as R counts it. −2 log L is the deviance over φ, less twice the log-density that each
 * label has where it is itself the mean. φ is the deviance for each unit of weight, or for the
 * Gaussian family, whose weights are precisions, for each row.
 */
final class Akaike {
  /**
   * Terms of Tweedie's series that are this far below the largest, in their logarithm, are lost in
   * it.
   */
  private static final double NEGLIGIBLE = 37;

  /** Where the series peaks beyond this term, the saddle point is right to six digits. */
  private static final double MANY_CLAIMS = 1e6;

  private Akaike() {}

  /** One job. NaN if the labels have no density in the family, or the fit is perfect. */
  static double of(
      Information information, Family family, StandardErrors kind, double deviance, int rank) {
    Design design = information.design;
    Summary summary = design.data().summary();
    double total = summary.weight();
    if (kind.weights() == WeightKind.SAMPLING) {
      return Double.NaN;
    }
    if (family.labels() == LabelKind.BINARY || family instanceof ProportionLoss) {
      Shipment<double[]> model = information.at.shipment();
      return 2
          * (rank
              - design.sum("likelihood", shard -> Sum.of(ofTrials(shard, family, model, total)), 1)
                  .scalars()[0]);
    }
    boolean scaled = Goodness.hasScale(family);
    double scale =
        !scaled
            ? 1
            : deviance
                / (family.variancePower() == 0 ? (double) kind.observations(summary) : total);
    if (family.variancePower() == 0 && kind.weights() == WeightKind.FREQUENCY && scale > 0) {
      return total * (1 + Math.log(2 * Math.PI * scale)) + 2 * (rank + 1);
    }
    if (!(scale > 0)) {
      return Double.NaN;
    }
    double saturated =
        design.sum("likelihood", shard -> Sum.of(saturated(shard, family, scale, total)), 1)
            .scalars()[0];
    boolean estimated =
        scaled || (family instanceof NegativeBinomialLoss counts && counts.isEstimated());
    return deviance / scale - 2 * saturated + 2 * (rank + (estimated ? 1 : 0));
  }

  /** The binomial log-likelihood. Like R and MLlib, it rounds the trials and the successes. */
  private static double ofTrials(
      Shard shard, Family family, Shipment<double[]> model, double totalWeight) {
    Family trial = family instanceof ProportionLoss shares ? shares.binary() : family;
    double[] margins = shard.margins(model)[0];
    double sum = 0;
    for (int i = 0; i < margins.length; i++) {
      // A half has to round up, whatever the division by the total has done to it.
      double weight = shard.weights()[i] * totalWeight * (1 + 1e-14);
      double trials = Math.floor(weight + 0.5);
      double successes = Math.floor(Math.max(0, shard.labels()[i]) * weight + 0.5);
      double failures = trials - successes;
      sum += logFactorial(trials) - logFactorial(successes) - logFactorial(failures);
      sum -= successes > 0 ? successes * trial.value(margins[i], 1) : 0;
      sum -= failures > 0 ? failures * trial.value(margins[i], -1) : 0;
    }
    return sum;
  }

  private static double saturated(Shard shard, Family family, double scale, double totalWeight) {
    double[] labels = shard.labels();
    double sum = 0;
    for (int i = 0; i < labels.length; i++) {
      sum += ofRow(family, labels[i], shard.weights()[i] * totalWeight, scale);
    }
    return sum;
  }

  private static double ofRow(Family family, double y, double weight, double scale) {
    double power = family.variancePower();
    if (power == 0) {
      return -Math.log(2 * Math.PI * scale / weight) / 2;
    }
    if (y == 0) {
      return 0;
    }
    if (family instanceof NegativeBinomialLoss counts) {
      double size = 1 / counts.dispersion();
      return weight
          * (-LogBeta.value(size, y)
              - Math.log(y)
              - y * Math.log1p(size / y)
              - size * Math.log1p(y / size));
    }
    return weight * ofPower(power, y, scale);
  }

  private static double logFactorial(double x) {
    return LogGamma.value(x + 1);
  }

  /** The log-density of a positive y under the mean y and the variance φyᵖ. */
  private static double ofPower(double power, double y, double scale) {
    if (power == 1) {
      return y % 1 == 0 ? y * Math.log(y) - y - logFactorial(y) : Double.NaN;
    }
    if (power == 2) {
      return (-Math.log(scale) - 1) / scale - LogGamma.value(1 / scale) - Math.log(y);
    }
    double claims = Math.pow(y, 2 - power) / (scale * (2 - power));
    if (power == 3 || (power < 2 && claims > MANY_CLAIMS)) {
      return -(Math.log(2 * Math.PI * scale) + power * Math.log(y)) / 2;
    }
    return power < 2 ? compound(claims, (2 - power) / (power - 1)) - Math.log(y) : Double.NaN;
  }

  /**
   * For the sum of a Poisson number of Gamma amounts of a shape: log(density at the mean × mean).
   */
  private static double compound(double claims, double shape) {
    double peak = Math.max(1, Math.rint(claims));
    double top = term(peak, claims, shape);
    double sum = 1;
    for (int side = -1; side <= 1; side += 2) {
      double below = 0;
      for (double count = peak + side; count >= 1 && below > -NEGLIGIBLE; count += side) {
        below = term(count, claims, shape) - top;
        sum += Math.exp(below);
      }
    }
    return top + Math.log(sum);
  }

  private static double term(double count, double claims, double shape) {
    return count * Math.log(claims)
        - claims
        - logFactorial(count)
        + count * shape * Math.log(claims * shape)
        - claims * shape
        - LogGamma.value(count * shape);
  }
}
