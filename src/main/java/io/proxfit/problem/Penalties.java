package io.proxfit.problem;

import io.proxfit.InvalidInputException;
import io.proxfit.penalty.GroupLasso;
import io.proxfit.penalty.NuclearNorm;
import io.proxfit.penalty.Penalty;
import io.proxfit.penalty.Structure;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * The terms of R as users state them, over the features of the input.
 *
 * @param coupled a structured penalty, of the given {@code strength}
 * @param factors a multiplier of L1 and L2 for each feature
 * @param lower bounds on the unscaled coefficients: one number, one for each feature, or one for
 *     each output and feature; likewise {@code upper}
 */
public record Penalties(
    double l2,
    double l1,
    @Nullable Penalty coupled,
    double strength,
    double @Nullable [] factors,
    double @Nullable [] lower,
    double @Nullable [] upper)
    implements Serializable {

  public Penalties {
    Require.notNegative("--l2", l2);
    Require.notNegative("--l1", l1);
    for (int j = 0; factors != null && j < factors.length; j++) {
      if (!(factors[j] >= 0 && Double.isFinite(factors[j]))) {
        Require.notNegative("Penalty factor " + (j + 1), factors[j]);
      }
    }
    if (coupled != null) {
      Structure structure = Structure.of(coupled);
      String name = option(coupled);
      Require.notNegative(name, strength);
      String other =
          l1 > 0 && structure.thresholding() == Structure.Thresholding.IMPOSSIBLE
              ? "--l1"
              : factors != null
                  ? "--penalty-factors"
                  : lower != null ? "--lower" : upper != null ? "--upper" : null;
      if (other != null) {
        throw unsupportedMix(name, other);
      }
    }
  }

  /** L2 and L1 alone. */
  public static Penalties elasticNet(double l2, double l1) {
    return new Penalties(l2, l1, null, 0, null, null, null);
  }

  /** The flag of a term that can hold a coefficient at a corner, or null if all are smooth. */
  public @Nullable String selectingOption() {
    if (coupled != null && strength > 0) {
      return option(coupled);
    }
    return l1 > 0 ? "--l1" : lower != null ? "--lower" : upper != null ? "--upper" : null;
  }

  /** Whether no term is given at all. */
  public boolean isAbsent() {
    return l2 == 0 && coupled == null && selectingOption() == null;
  }

  /** The same kinds of term at other strengths. */
  public Penalties withStrengths(double newL2, double newL1, double newStrength) {
    return new Penalties(newL2, newL1, coupled, newStrength, factors, lower, upper);
  }

  /** Refuses terms that do not suit a model of this shape. */
  public void checkShape(int features, int outputs) {
    if (coupled instanceof GroupLasso groups && groups.features() != features) {
      throw new InvalidInputException(
          "--groups gives %d group ids, but the data has %d features. Give one id for each feature,"
              + " in feature order.",
          groups.features(), features);
    }
    if (coupled instanceof NuclearNorm && outputs == 1) {
      throw new InvalidInputException(
          "--nuclear needs a matrix of coefficients, but this model has a single output. Name"
              + " several targets, as in --label 'y_*', or use --l2.");
    }
    if (factors != null && factors.length != features) {
      throw new InvalidInputException(
          "--penalty-factors gives %d factors, but the data has %d features. Give one for each"
              + " feature, in feature order.",
          factors.length, features);
    }
    checkBoundCount("--lower", lower, features, outputs);
    checkBoundCount("--upper", upper, features, outputs);
    int count = Math.max(lower == null ? 0 : lower.length, upper == null ? 0 : upper.length);
    for (int i = 0; i < count; i++) {
      if (!(lowerAt(i) <= upperAt(i))
          || lowerAt(i) == Double.POSITIVE_INFINITY
          || upperAt(i) == Double.NEGATIVE_INFINITY) {
        throw new InvalidInputException(
            "The bounds%s are crossed: no number lies between --lower %s and --upper %s. Make the"
                + " lower bound the smaller.",
            count == 1 ? "" : " of feature " + (i % features + 1), lowerAt(i), upperAt(i));
      }
    }
  }

  private static void checkBoundCount(
      String option, double @Nullable [] bounds, int features, int outputs) {
    if (bounds != null
        && bounds.length != 1
        && bounds.length != features
        && bounds.length != (long) features * outputs) {
      throw new InvalidInputException(
          "%s gives %d bounds, but the data has %d features. Give one number, or one for each"
              + " feature.",
          option, bounds.length, features);
    }
  }

  /** The lower bound of coefficient {@code output * features + feature}. */
  public double lowerAt(long index) {
    return lower == null ? Double.NEGATIVE_INFINITY : lower[(int) (index % lower.length)];
  }

  /** The upper bound of coefficient {@code output * features + feature}. */
  public double upperAt(long index) {
    return upper == null ? Double.POSITIVE_INFINITY : upper[(int) (index % upper.length)];
  }

  /** How messages name a structured penalty. */
  public static String option(Penalty penalty) {
    return penalty instanceof Structure ? "--" + penalty.name() : "customPenalty " + penalty.name();
  }

  static InvalidInputException unsupportedMix(String first, String second) {
    return new InvalidInputException(
        "%s cannot be combined with %s: the mix has no exact proximal operator here. Drop one of"
            + " the two.",
        first, second);
  }
}
