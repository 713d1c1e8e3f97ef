package io.proxfit.loss;

import static io.proxfit.option.ModelOptions.POWER;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A loss that states all that solvers, models and reports ask of it, so that none of them needs to
 * know its class. Not public API.
 */
public interface BuiltInLoss extends Loss {
  LossShape shape();

  Link link();

  /** "SquaredHingeLoss" is "squared-hinge". */
  @Override
  default String name() {
    String words = getClass().getSimpleName().replaceFirst("Loss$", "");
    return words.replaceAll("(?<=.)(?=\\p{Lu})", "-").toLowerCase(Locale.ROOT);
  }

  @Override
  default LabelKind labels() {
    return switch (link()) {
      case IDENTITY -> LabelKind.REAL;
      case LOG, POWER -> LabelKind.NON_NEGATIVE;
      case SIGN, LOGIT, PROBIT, CLOGLOG -> LabelKind.BINARY;
    };
  }

  /** For a row with this positive label, or among real labels of this spread. */
  default LossScale scale(double label, double spread) {
    return LossScale.of(labels(), spread);
  }

  /** Null if the loss has no dual rounds. */
  default @Nullable DualLoss dual() {
    return null;
  }

  /** Whether {@link #infimum} is 0 for every label. */
  default boolean isZeroAtBest() {
    return labels() != LabelKind.NON_NEGATIVE;
  }

  /** The number that picks this loss from its kind, if there is one. */
  default @Nullable Parameter parameter() {
    return null;
  }

  /**
   * A loss's own number.
   *
   * @param option the key of the option that gives it
   * @param isEstimated whether it follows the data, so that this value is only the latest
   */
  record Parameter(String option, double value, boolean isEstimated) {}
}
