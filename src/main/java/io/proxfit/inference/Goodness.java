package io.proxfit.inference;

import static java.util.Objects.requireNonNull;

import io.proxfit.engine.BlockSet;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.local.Sum;
import io.proxfit.loss.Family;
import io.proxfit.loss.family.NegativeBinomialLoss;
import io.proxfit.loss.family.PowerLinkLoss;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.objective.Design;
import io.proxfit.objective.Hessian;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Problem;

/**
 * Weighted sums over the rows that tell how well a model of a family fits them.
 *
 * @param pearson Pearson's χ²
 * @param rowsAtEdge those whose margin under a power link is next to where it has no mean
 */
public record Goodness(double deviance, double pearson, long rowsAtEdge) {
  /** One job. */
  public static Goodness of(Design design, Family family, double[] model) {
    try (Shipment<double[]> shipped = design.ship(model)) {
      double[] sums = design.sum("deviance", shard -> on(shard, family, shipped), 3).scalars();
      double weight = design.data().summary().weight();
      return new Goodness(Math.max(0, weight * sums[0]), weight * sums[1], Math.round(sums[2]));
    }
  }

  private static Sum on(Shard shard, Family family, Shipment<double[]> model) {
    double[] margins = shard.margins(model)[0];
    double[] labels = shard.labels();
    double[] weights = shard.weights();
    double[] sums = new double[3];
    for (int i = 0; i < labels.length; i++) {
      double slope = family.slope(margins[i], labels[i]);
      sums[0] += 2 * weights[i] * (family.value(margins[i], labels[i]) - family.infimum(labels[i]));
      sums[1] += slope == 0 ? 0 : weights[i] * slope * slope / family.information(margins[i]);
      sums[2] += family instanceof PowerLinkLoss power && power.isAtEdge(margins[i]) ? 1 : 0;
    }
    return Sum.of(sums);
  }

  /** Whether a family's variance has a free factor φ, which Pearson's χ² estimates. */
  public static boolean hasScale(Family family) {
    return family.variancePower() == 0 || family.variancePower() > 1;
  }

  /** Whether a report gives a dispersion: that φ, or the negative binomial's α. */
  public static boolean hasDispersion(RowLoss loss) {
    Family family = loss.family();
    return family != null && (hasScale(family) || family instanceof NegativeBinomialLoss);
  }

  /** φ, or NaN if the coefficients leave no degree of freedom. */
  double scale(long freedom) {
    return freedom > 0 ? pearson / freedom : Double.NaN;
  }

  /**
   * The dispersion of a fit whose loss {@link #hasDispersion}. The degrees of freedom that the
   * model takes are its rank where it has no penalty, and otherwise its nonzero coefficients.
   */
  public static double dispersion(BlockSet data, Problem problem, LinearModel model) {
    Family family = requireNonNull(problem.loss().family());
    if (family instanceof NegativeBinomialLoss counts) {
      return counts.dispersion();
    }
    long taken = model.nonzeros() + (problem.intercept() ? 1 : 0);
    if (problem.penalties().l2() == 0
        && problem.penalties().selectingOption() == null
        && StandardErrors.coefficients(data, problem) <= Hessian.MAX_ORDER) {
      try (Information information = new Information(data, problem, model)) {
        taken = (long) information.variables() - information.aliases.directions().size();
      }
    }
    try (Design design = new Design(data, problem, null)) {
      return of(design, family, design.coordinates().fromInput(model))
          .scale(data.summary().rows() - taken);
    }
  }
}
