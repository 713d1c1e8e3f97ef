package io.proxfit.loss;

import static io.proxfit.option.ModelOptions.POWER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.loss.row.RowLoss;
import io.proxfit.option.LossKind;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a registered loss states about itself agrees with its own formulas. */
class BuiltInLossTest {
  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "MULTINOMIAL")
  void itsLinkGivesItsMeanAndItsFloorIsAsStated(LossKind kind) {
    RowLoss loss = kind.create();
    double margin = 0.3;
    double linked =
        switch (loss.link()) {
          case IDENTITY, SIGN, POWER -> margin;
          case LOGIT -> 1 / (1 + Math.exp(-margin));
          case PROBIT ->
              new org.apache.commons.math3.distribution.NormalDistribution()
                  .cumulativeProbability(margin);
          case CLOGLOG -> 1 - Math.exp(-Math.exp(margin));
          case LOG -> Math.exp(margin);
        };
    assertThat(loss.family() == null ? margin : loss.family().mean(margin))
        .isCloseTo(linked, within(1e-12));
    assertThat(loss.infimum(loss.classifies() ? 1 : 3) == 0).isEqualTo(loss.isZeroAtBest());
  }

  /**
   * At the margin m that a step ends on, its multiplier is −ωℓ′(m), and the dual's value is ωℓ(m) +
   * am.
   */
  @ParameterizedTest
  @EnumSource(names = {"LOGISTIC", "SQUARED", "HINGE"})
  void itsDualStepEndsOnItsOwnTangent(LossKind kind) {
    RowLoss loss = kind.create();
    for (double free : new double[] {-7, -2, 1.5}) {
      double[] a = new double[1];
      loss.dual().step(new double[] {free}, 4, 1, 0.5, a);
      double margin = free + 4 * a[0];
      assertThat(a[0]).isCloseTo(-0.5 * loss.pointwise().slope(margin, 1), within(1e-7));
      assertThat(loss.dual().settle(a, 1, 0.5))
          .isCloseTo(0.5 * loss.pointwise().value(margin, 1) + a[0] * margin, within(1e-7));
    }
  }
}
