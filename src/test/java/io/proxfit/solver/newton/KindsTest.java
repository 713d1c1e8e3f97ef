package io.proxfit.solver.newton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import de.bwaldvogel.liblinear.SolverType;
import io.proxfit.loss.LogisticLoss;
import io.proxfit.objective.Design;
import io.proxfit.objective.Objective;
import io.proxfit.option.Settings;
import io.proxfit.problem.Budget;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.problem.StopReason;
import io.proxfit.solver.FitMonitor;
import io.proxfit.solver.Solution;
import io.proxfit.solver.newton.method.Kind;
import io.proxfit.testing.RowLists;
import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Every kind of round reaches the same optimum on its own, without Spark, and its verdict holds in
 * every row.
 */
class KindsTest {
  private static final int WORDS = 8000;
  private static final RowLists WIDE = RowLists.texts(3000, WORDS, 1);
  private static final RowLists NARROW = RowLists.texts(1000, 150, 2);

  private static LinearModel fit(
      RowLists rows, Kind kind, Penalties penalties, boolean intercept, double tolerance) {
    Problem problem = Problem.of(new LogisticLoss(), penalties, intercept, false);
    try (Design design = new Design(rows.inMemory(3), problem, null)) {
      FitMonitor monitor = FitMonitor.silent(design, new Budget(tolerance, 500, null, null));
      Solution solution =
          new EmsoNewton(Objective.of(design, penalties), Settings.DEFAULT, monitor, kind)
              .solve(design.constantModel(), false);
      assertThat(solution.reason()).isEqualTo(StopReason.TOLERANCE);
      return design.coordinates().toInput(solution.model(), penalties);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "NEWTON, 0, 0.003",
    "NEWTON, 0.01, 0",
    "BLOCK, 0.01, 0",
    "BLOCK, 0, 0.003",
    "LOCAL, 0.01, 0",
    "LOCAL, 0.003, 0.003"
  })
  void aNarrowModelsSlopesBalanceThePenalty(Kind kind, double l2, double l1) {
    LinearModel model = fit(NARROW, kind, Penalties.elasticNet(l2, l1), true, 1e-6);
    assertThat(NARROW.imbalance(model, l2, l1)).isLessThan(1e-5);
  }

  @ParameterizedTest
  @CsvSource({
    "BLOCK, 0, 3e-4",
    "BLOCK, 3e-4, 3e-4",
    "LOCAL, 3e-4, 3e-4",
    "DUAL, 3e-3, 3e-4",
    "DUAL, 0.01, 0"
  })
  void soDoAWideOnes(Kind kind, double l2, double l1) {
    LinearModel model = fit(WIDE, kind, Penalties.elasticNet(l2, l1), true, 1e-10);
    assertThat(WIDE.imbalance(model, l2, l1)).isLessThan(1e-6);
  }

  /**
   * Some rows hold a word dozens of times, and are far from the optimum when F is already close.
   */
  @ParameterizedTest
  @CsvSource({"BLOCK, 1e-4", "LOCAL, 1e-4", "DUAL, 3e-3"})
  void everyRowsMarginIsWithinTheStatedBoundOfLiblinears(Kind kind, double l2) {
    double[] margins = WIDE.margins(fit(WIDE, kind, Penalties.elasticNet(l2, 0), false, 1e-6));
    assertThat(WIDE.rows())
        .anyMatch(row -> Arrays.stream(row.values()).anyMatch(count -> count > 50));
    assertThat(margins)
        .containsExactly(WIDE.margins(WIDE.liblinear(SolverType.L2R_LR, l2, 1e-9)), within(0.1));
  }
}
