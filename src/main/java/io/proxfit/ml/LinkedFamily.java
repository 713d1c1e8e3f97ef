package io.proxfit.ml;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.proxfit.block.RowSample;
import io.proxfit.block.Summary;
import io.proxfit.loss.Family;
import io.proxfit.loss.LogisticLoss;
import io.proxfit.loss.PoissonLoss;
import io.proxfit.loss.SquaredLoss;
import io.proxfit.loss.family.CloglogLoss;
import io.proxfit.loss.family.GammaLoss;
import io.proxfit.loss.family.PowerLinkLoss;
import io.proxfit.loss.family.ProbitLoss;
import io.proxfit.loss.family.ProportionLoss;
import io.proxfit.loss.family.TweedieLoss;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.jspecify.annotations.Nullable;

/**
 * What MLlib's parameters family, link, variancePower and linkPower come to.
 *
 * @param binomial the loss of one trial under that family's link; the powers hold for the others
 * @param name for messages
 */
record LinkedFamily(
    @Nullable Family binomial, double variancePower, double linkPower, String name) {
  private static final Map<String, Double> VARIANCES =
      Map.of("gaussian", 0.0, "poisson", 1.0, "gamma", 2.0);
  private static final Map<String, Double> POWERS =
      Map.of("identity", 1.0, "log", 0.0, "inverse", -1.0, "sqrt", 0.5);
  private static final Map<String, Family> TRIALS =
      Map.of("logit", new LogisticLoss(), "probit", new ProbitLoss(), "cloglog", new CloglogLoss());

  /**
   * For an estimator whose pair MLlib has checked. Each family's usual link is its canonical one.
   */
  static LinkedFamily of(GeneralizedLinearRegression estimator) {
    String family = estimator.getFamily().toLowerCase(Locale.ROOT);
    if (family.equals("tweedie")) {
      double variance = estimator.getVariancePower();
      double power =
          estimator.isSet(estimator.linkPower()) ? estimator.getLinkPower() : 1 - variance;
      return new LinkedFamily(
          null,
          variance,
          power,
          "tweedie family with variancePower %s and linkPower %s".formatted(variance, power));
    }
    String link =
        estimator.isSet(estimator.link()) ? estimator.getLink().toLowerCase(Locale.ROOT) : null;
    String name = family + " family with " + (link == null ? "its usual" : "the " + link) + " link";
    if (family.equals("binomial")) {
      return new LinkedFamily(
          TRIALS.get(requireNonNullElse(link, "logit")), Double.NaN, Double.NaN, name);
    }
    double variance = requireNonNull(VARIANCES.get(family));
    return new LinkedFamily(
        null, variance, link == null ? 1 - variance : requireNonNull(POWERS.get(link)), name);
  }

  boolean isConvex() {
    return binomial != null || PowerLinkLoss.isConvex(variancePower, linkPower);
  }

  boolean isLeastSquares() {
    return variancePower == 0 && linkPower == 1;
  }

  boolean isPoisson() {
    return variancePower == 1 && linkPower == 0;
  }

  /** That of a convex pair, on these labels. */
  Family loss(Summary summary) {
    if (binomial != null) {
      return Arrays.stream(summary.labelValues()).allMatch(label -> label == 0 || label == 1)
          ? binomial
          : new ProportionLoss(binomial);
    }
    if (variancePower == 0) {
      return new SquaredLoss();
    }
    if (linkPower == 0) {
      return variancePower == 1
          ? new PoissonLoss()
          : variancePower == 2 ? new GammaLoss() : new TweedieLoss(variancePower);
    }
    double usual = summary.sample().positiveQuantile(0.5, RowSample.Drawn::label);
    return new PowerLinkLoss(
        variancePower,
        linkPower,
        Double.isFinite(usual) ? usual : summary.largestLabel() > 0 ? summary.largestLabel() : 1);
  }
}
