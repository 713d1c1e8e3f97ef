package io.proxfit.solver.newton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxfit.local.Seeds;
import io.proxfit.loss.LogisticLoss;
import io.proxfit.option.LossKind;
import io.proxfit.option.Settings;
import io.proxfit.problem.Fit;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.synthetic.Clicks;
import io.proxfit.synthetic.Synthetic;
import io.proxfit.testing.RowLists;
import io.proxfit.testing.Warnings;
import io.proxfit.training.Trainer;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.commons.lang3.ArrayUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Changes of the data that leave a problem about as hard leave its rounds about as they are. */
class SteadyRoundsTest {
  private static final int WIDTH = 30_000;
  private static final Clicks CLICKS = new Clicks(WIDTH, 12, LossKind.LOGISTIC, 1);
  private static final RowLists PLAIN = RowLists.of(CLICKS, 20_000);

  private static Fit fit(RowLists rows, double l2, double l1, boolean standardize) {
    Fit fit =
        Trainer.fit(
            rows.inMemory(4),
            Problem.of(new LogisticLoss(), Penalties.elasticNet(l2, l1), true, standardize),
            Settings.DEFAULT);
    assertThat(fit.converged()).isTrue();
    return fit;
  }

  @ParameterizedTest
  @CsvSource({"1e-4, 0, false", "0, 5e-5, false", "0.01, 0, true"})
  void shufflingFeaturesOrAddingTimestampsOrRowsCostsAtMostHalfAsManyMore(
      double l2, double l1, boolean standardize) {
    SplittableRandom random = new SplittableRandom(1);
    Fit plain = fit(PLAIN, l2, l1, standardize);
    Fit shuffled =
        fit(
            PLAIN.map(
                row ->
                    new Synthetic.Sample(
                        row.label(),
                        Arrays.stream(row.features())
                            .map(j -> Seeds.permuted(j, WIDTH, 1))
                            .toArray(),
                        row.values())),
            l2,
            l1,
            standardize);
    Fit timed =
        fit(
            PLAIN.map(
                row ->
                    new Synthetic.Sample(
                        row.label(),
                        ArrayUtils.add(row.features(), WIDTH),
                        ArrayUtils.add(
                            row.values(), 1.7e12 + Math.rint(3e10 * random.nextDouble())))),
            l2,
            l1,
            standardize);
    assertThat(List.of(shuffled, timed, fit(RowLists.of(CLICKS, 22_000), l2, l1, standardize)))
        .allSatisfy(
            other ->
                assertThat(other.last().round()).isLessThanOrEqualTo(3 * plain.last().round() / 2));
    assertThat(shuffled.objective()).isCloseTo(plain.objective(), withinPercentage(2e-4));
    // No proven bound may exceed an objective that a model has reached.
    assertThat(timed.history())
        .allMatch(line -> line.objective() - line.dualityGap() <= timed.objective() + 1e-12);
    assertThat(timed.objective()).isLessThanOrEqualTo(plain.objective() * (1 + 1e-6));
  }

  @Test
  void theLogSaysWhatWasChosenAndWhy() {
    assertThat(
            Warnings.logged(
                EmsoNewton.class.getName(),
                org.apache.logging.log4j.Level.INFO,
                () -> fit(RowLists.texts(600, 200_000, 1), 1e-6, 0, false)))
        .contains("Round 1 and on: dual, since the problem is underdetermined", "in 600 rows");
  }
}
