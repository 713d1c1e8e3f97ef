package io.proxfit.problem;

import static io.proxfit.option.ModelOptions.CUSTOM_PENALTY;
import static io.proxfit.option.ModelOptions.CUSTOM_STRENGTH;
import static io.proxfit.option.ModelOptions.FUSED;
import static io.proxfit.option.ModelOptions.GROUP_LASSO;
import static io.proxfit.option.ModelOptions.L1;
import static io.proxfit.option.ModelOptions.L2;
import static io.proxfit.option.ModelOptions.LOWER;
import static io.proxfit.option.ModelOptions.NUCLEAR;
import static io.proxfit.option.ModelOptions.PENALTY_FACTORS;
import static io.proxfit.option.ModelOptions.UPPER;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.option.Option;
import io.proxfit.option.Range;
import io.proxfit.option.Settings;
import io.proxfit.penalty.FusedLasso;
import io.proxfit.penalty.GroupLasso;
import io.proxfit.penalty.NuclearNorm;
import io.proxfit.penalty.Penalty;
import io.proxfit.penalty.Structure;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The terms of R as users state them, over the features of the input.
 *
 * @param coupled a structured penalty, of the given {@code strength}
 * @param factors a multiplier of L1 and L2 for each feature
 * @param lower bounds on the unscaled coefficients: one number, one for each feature, or one for
 *     each output and feature; likewise {@code upper}
 * @param l1Factors if given, L1's own multipliers for each output and feature
 */
public record Penalties(
    double l2,
    double l1,
    @Nullable Penalty coupled,
    double strength,
    double @Nullable [] factors,
    double @Nullable [] lower,
    double @Nullable [] upper,
    double @Nullable [] l1Factors)
    implements Serializable {
  public Penalties(
      double l2,
      double l1,
      @Nullable Penalty coupled,
      double strength,
      double @Nullable [] factors,
      double @Nullable [] lower,
      double @Nullable [] upper) {
    this(l2, l1, coupled, strength, factors, lower, upper, null);
  }

  public Penalties {
    L2.accept(l2);
    L1.accept(l1);
    for (int j = 0; factors != null && j < factors.length; j++) {
      if (!(factors[j] >= 0 && Double.isFinite(factors[j]))) {
        Range.NOT_NEGATIVE.require(Message.of("Penalty factor %d", j + 1), factors[j]);
      }
    }
    if (coupled != null) {
      Option<?> other =
          l1 > 0 && Structure.of(coupled).thresholding() == Structure.Thresholding.IMPOSSIBLE
              ? L1
              : factors != null
                  ? PENALTY_FACTORS
                  : lower != null ? LOWER : upper != null ? UPPER : null;
      if (other != null) {
        throw unsupportedMix(option(coupled), other.mention());
      }
    }
  }

  /** The terms that some settings ask for, with the parts that settings do not hold. */
  public static Penalties of(
      Settings settings,
      int @Nullable [] groups,
      @Nullable Penalty custom,
      double @Nullable [] factors,
      double @Nullable [] lower,
      double @Nullable [] upper) {
    Map<Option<Double>, Penalty> terms = new LinkedHashMap<>();
    terms.put(GROUP_LASSO, groups == null ? null : GroupLasso.of(groups));
    terms.put(FUSED, new FusedLasso());
    terms.put(NUCLEAR, new NuclearNorm());
    terms.put(CUSTOM_STRENGTH, custom);
    terms
        .entrySet()
        .removeIf(term -> term.getValue() == null || settings.get(term.getKey()) == null);
    List<Penalty> coupled = List.copyOf(terms.values());
    if (coupled.size() > 1) {
      throw unsupportedMix(option(coupled.get(0)), option(coupled.get(1)));
    }
    return new Penalties(
        settings.value(L2),
        settings.value(L1),
        coupled.isEmpty() ? null : coupled.get(0),
        terms.keySet().stream().mapToDouble(settings::value).sum(),
        factors,
        lower,
        upper);
  }

  /** L2 and L1 alone. */
  public static Penalties elasticNet(double l2, double l1) {
    return new Penalties(l2, l1, null, 0, null, null, null);
  }

  /** The option of a term that can hold a coefficient at a corner, or null if all are smooth. */
  public @Nullable Message selectingOption() {
    if (coupled != null && strength > 0) {
      return option(coupled);
    }
    return l1 > 0
        ? L1.mention()
        : lower != null ? LOWER.mention() : upper != null ? UPPER.mention() : null;
  }

  /** Whether no term is given at all. */
  public boolean isAbsent() {
    return l2 == 0 && coupled == null && selectingOption() == null;
  }

  /** The same kinds of term at other strengths. */
  public Penalties withStrengths(double newL2, double newL1, double newStrength) {
    return new Penalties(newL2, newL1, coupled, newStrength, factors, lower, upper, l1Factors);
  }

  /** Refuses terms that do not suit a model of this shape. */
  public void checkShape(int features, int outputs) {
    if (coupled instanceof GroupLasso groups && groups.features() != features) {
      throw new InvalidInputException(
          "{groups} gives %d group ids, but the data has %d features. Give one id for each feature,"
              + " in feature order.",
          groups.features(), features);
    }
    if (coupled instanceof NuclearNorm && outputs == 1) {
      throw new InvalidInputException(
          "{nuclear} needs a matrix of coefficients, but this model has a single output. Name"
              + " several targets, as in {label} 'y_*', or use {l2}.");
    }
    if (factors != null && factors.length != features) {
      throw new InvalidInputException(
          "{penalty-factors} gives %d factors, but the data has %d features. Give one for each"
              + " feature, in feature order.",
          factors.length, features);
    }
    checkBoundCount(LOWER, lower, features, outputs);
    checkBoundCount(UPPER, upper, features, outputs);
    int count = Math.max(lower == null ? 0 : lower.length, upper == null ? 0 : upper.length);
    for (int i = 0; i < count; i++) {
      if (!(lowerAt(i) <= upperAt(i))
          || lowerAt(i) == Double.POSITIVE_INFINITY
          || upperAt(i) == Double.NEGATIVE_INFINITY) {
        throw new InvalidInputException(
            "The bounds%s are crossed: no number lies between {lower} %s and {upper} %s. Make the"
                + " lower bound the smaller.",
            count == 1 ? "" : " of feature " + (i % features + 1), lowerAt(i), upperAt(i));
      }
    }
  }

  private static void checkBoundCount(
      Option<?> option, double @Nullable [] bounds, int features, int outputs) {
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

  public double factor(int feature) {
    return factors == null ? 1 : factors[feature];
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
  public static Message option(Penalty penalty) {
    return penalty instanceof Structure
        ? Message.option(penalty.name())
        : CUSTOM_PENALTY.with(penalty.name());
  }

  private static InvalidInputException unsupportedMix(Message first, Message second) {
    return new InvalidInputException(
        "%s cannot be combined with %s: the mix has no exact proximal operator here. Drop one of"
            + " the two.",
        first, second);
  }
}
