package io.proxfit.selection;

import io.proxfit.InvalidInputException;
import io.proxfit.algebra.Dense;
import io.proxfit.loss.LabelKind;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Objective;
import io.proxfit.option.Settings;
import io.proxfit.option.SolverKind;
import io.proxfit.penalty.Conjugate;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.penalty.Regularizer;
import io.proxfit.problem.Penalties;
import io.proxfit.training.Trainer;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The penalties along a path. The strength is that of the structured term, else L1, else L2. The
 * terms that make a model sparse fall together, and L2 stays as it is.
 *
 * @param share if it is given, L1 has this part of the strength and L2 the rest
 */
record Ray(Penalties given, @Nullable Double share) implements Serializable {
  /** L2 zeroes nothing, so a path of L2 alone starts this far above where L1 would. */
  private static final double L2_HEADROOM = 1000;

  boolean isL2() {
    return share != null
        ? share == 0
        : given.coupled() == null && given.l1() == 0 && given.l2() > 0;
  }

  /** The strength at which the user has the path end, or 0. */
  double stated() {
    if (share != null) {
      return given.l1() + given.l2();
    }
    return given.coupled() != null ? given.strength() : isL2() ? given.l2() : given.l1();
  }

  Penalties at(double strength) {
    if (share != null) {
      return given.withStrengths((1 - share) * strength, share * strength, 0);
    }
    if (given.coupled() != null) {
      return given.withStrengths(
          given.l2(),
          given.strength() > 0 ? given.l1() * strength / given.strength() : 0,
          strength);
    }
    return isL2()
        ? given.withStrengths(strength, 0, 0)
        : given.withStrengths(given.l2(), strength, 0);
  }

  /**
   * Evenly spaced in their logarithm, down to the one that was given if there is one.
   *
   * @param depth how many times further than usual to go otherwise
   */
  double[] strengths(Design design, int count, int depth) {
    double zeroing = zeroingStrength(design);
    // L1 competes with the slopes, which have the label's units, and L2 with the curvature, which
    // has none.
    double deviation = design.loss().labels() == LabelKind.REAL ? design.labelDeviation() : 1;
    double ofL2 = deviation > 0 ? zeroing / deviation : zeroing;
    double largest = isL2() ? L2_HEADROOM * ofL2 : zeroing;
    double felt = isL2() ? ofL2 : share != null && share < 1 ? Math.min(zeroing, ofL2) : zeroing;
    double stated = stated();
    if (!(largest > 0 && Double.isFinite(largest))) {
      throw new InvalidInputException(
          "{path} finds no strength to start from: no penalised feature bears on the label. Fit one"
              + " model instead.");
    }
    if (stated >= largest && count > 1) {
      throw new InvalidInputException(
          "{path} runs from the strength %.6g down to the one that you give, but %s is not below"
              + " that. Give a smaller one.",
          largest, stated);
    }
    double ratio =
        (stated > 0
                ? stated
                : felt * Math.pow(design.rows() < design.features() ? 1e-2 : 1e-4, depth))
            / largest;
    return IntStream.range(0, count)
        .mapToDouble(
            index ->
                index == count - 1 && stated > 0
                    ? stated
                    : largest * Math.pow(ratio, index / Math.max(1.0, count - 1)))
        .toArray();
  }

  /** The dual norm of the gradient at the best model that has no penalised part. */
  private double zeroingStrength(Design design) {
    Penalties unit = isL2() ? given.withStrengths(0, 1, 0) : at(1);
    Regularizer regularizer = design.coordinates().regularizer(unit);
    if (!new Conjugate(regularizer).isHomogeneous()) {
      throw new InvalidInputException(
          "{path} needs a penalty that is a norm, to know where to start. Let isNorm() return true"
              + " if it is one, or fit one model.");
    }
    ElasticNet net = regularizer.net();
    // A bound at zero keeps a coefficient there; any other leaves it to the penalty.
    ElasticNet cone =
        new ElasticNet(0, net.l1(), net.factors(), cone(net.lower(), -1), cone(net.upper(), 1));
    Conjugate conjugate =
        new Conjugate(
            new Regularizer(
                design.features(),
                design.outputs(),
                cone,
                regularizer.structure(),
                unit.strength()));
    Settings precise = Settings.of(SolverKind.EMSO_NEWTON, 1e-12, 50);
    Objective objective = new Objective(design, regularizer, 0);
    double[] model = objective.clamp(design.constantModel());
    double strength = 0;
    for (int attempt = 0; attempt < 20; attempt++) {
      double needed;
      try (Evaluation at = objective.evaluate(model)) {
        needed = conjugate.gauge(Dense.times(-1, at.reducedGradient()));
      }
      if (needed <= strength / 2 || needed == 0) {
        return needed * (1 + 1e-9);
      }
      strength = 10 * needed;
      model =
          design
              .coordinates()
              .fromInput(
                  Trainer.fit(
                          design,
                          unit.withStrengths(
                              unit.l2(), unit.l1() * strength, unit.strength() * strength),
                          precise,
                          null,
                          round -> {})
                      .model());
    }
    return strength;
  }

  private static double @Nullable [] cone(double @Nullable [] bounds, double side) {
    return bounds == null
        ? null
        : Arrays.stream(bounds)
            .map(bound -> bound * side <= 0 ? 0 : side * Double.POSITIVE_INFINITY)
            .toArray();
  }
}
