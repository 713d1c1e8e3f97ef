package io.proxfit.solver.newton;

import static org.assertj.core.api.Assertions.assertThat;

import de.bwaldvogel.liblinear.SolverType;
import io.proxfit.algebra.Dense;
import io.proxfit.loss.HingeLoss;
import io.proxfit.loss.LogisticLoss;
import io.proxfit.loss.Loss;
import io.proxfit.option.Settings;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.problem.StopReason;
import io.proxfit.synthetic.Synthetic;
import io.proxfit.testing.RowLists;
import io.proxfit.training.Trainer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.optim.MaxIter;
import org.apache.commons.math3.optim.linear.LinearConstraint;
import org.apache.commons.math3.optim.linear.LinearConstraintSet;
import org.apache.commons.math3.optim.linear.LinearObjectiveFunction;
import org.apache.commons.math3.optim.linear.NonNegativeConstraint;
import org.apache.commons.math3.optim.linear.Relationship;
import org.apache.commons.math3.optim.linear.SimplexSolver;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** MLlib's default is no penalty, and categories then leave many directions flat or endless. */
class FaintPenaltyTest {
  /** One-hot chains of an id, its group and its tenth of the groups. Low ids are the frequent. */
  private static RowLists nested(int count, int chains, int ids, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<Synthetic.Sample> rows = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int[] features = new int[3 * chains];
      for (int c = 0; c < chains; c++) {
        int id = (int) Math.pow(ids + 1, random.nextDouble()) - 1;
        features[3 * c] = 2 * ids * c + id;
        features[3 * c + 1] = 2 * ids * c + ids + id % (ids / 4);
        features[3 * c + 2] = 2 * ids * c + ids + ids / 4 + id % (ids / 4) % 10;
      }
      double margin = Arrays.stream(features).mapToDouble(j -> 0.4 * (j % 3 - 1)).sum() - 1;
      double[] ones = Arrays.stream(features).mapToDouble(j -> 1).toArray();
      rows.add(new Synthetic.Sample(margin + random.nextGaussian() > 0 ? 1 : 0, features, ones));
    }
    return new RowLists(rows);
  }

  private static Fit fit(RowLists rows, Loss loss, double l2, boolean intercept) {
    return Trainer.fit(
        rows.inMemory(3),
        Problem.of(loss, Penalties.elasticNet(l2, 0), intercept, false),
        Settings.DEFAULT);
  }

  private static double objective(RowLists rows, Loss loss, double l2, LinearModel model) {
    double[] margins = rows.margins(model);
    return l2 / 2 * Dense.dot(model.values()[0], model.values()[0])
        + IntStream.range(0, margins.length)
            .mapToDouble(i -> loss.value(margins[i], 2 * rows.rows().get(i).label() - 1))
            .average()
            .orElseThrow();
  }

  @Test
  void separatedCategoriesEndBelowTheLossOfLiblinearsFaintPenalty() {
    RowLists rows = nested(12_000, 3, 8000, 1);
    Loss loss = new LogisticLoss();
    Fit fit = fit(rows, loss, 0, true);

    assertThat(fit.stopReason()).isEqualTo(StopReason.SEPARABLE);
    assertThat(objective(rows, loss, 0, fit.model()))
        .isLessThan(objective(rows, loss, 0, rows.liblinear(SolverType.L2R_LR, 1e-6, 1e-4)));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void anUnpenalisedHingeTakesInteriorRoundsToTheSimplexOptimum(int seed) {
    RowLists rows = nested(150, 2, 12, seed);
    Fit fit = fit(rows, new HingeLoss(), 0, true);

    assertThat(fit.converged()).isTrue();
    assertThat(fit.details().get("roundKinds")).isEqualTo(Map.of("interior", fit.last().round()));
    assertThat(objective(rows, new HingeLoss(), 0, fit.model()) / simplex(rows, 48))
        .isBetween(1 - 1e-9, 1 + 1e-6);
  }

  /** The dual programme: the most Σ a, with 0 ≤ a ≤ 1/n and each feature's Σ ayx = 0. */
  private static double simplex(RowLists rows, int width) {
    int n = rows.rows().size();
    double[][] balances = new double[width][n];
    List<LinearConstraint> limits = new ArrayList<>();
    for (int i = 0; i < n; i++) {
      for (int j : rows.rows().get(i).features()) {
        balances[j][i] = 2 * rows.rows().get(i).label() - 1;
      }
      double[] own = new double[n];
      own[i] = 1;
      limits.add(new LinearConstraint(own, Relationship.LEQ, 1));
    }
    Arrays.stream(balances)
        .forEach(row -> limits.add(new LinearConstraint(row, Relationship.EQ, 0)));
    return new SimplexSolver()
        .optimize(
            new MaxIter(100_000),
            new LinearObjectiveFunction(
                IntStream.range(0, n).mapToDouble(i -> 1.0 / n).toArray(), 0),
            new LinearConstraintSet(limits),
            GoalType.MAXIMIZE,
            new NonNegativeConstraint(true))
        .getValue();
  }

  @ParameterizedTest
  @ValueSource(ints = {12, 40_000})
  void aHingeOnOneChainOfIdsTakesInteriorRoundsAtAnyWidth(int ids) {
    RowLists rows = nested(Math.max(500, ids / 4), 1, ids, 4);
    double l2 = 1e-5;
    Fit fit = fit(rows, new HingeLoss(), l2, false);
    LinearModel peer = rows.liblinear(SolverType.L2R_L1LOSS_SVC_DUAL, l2, 1e-6);

    assertThat(fit.converged()).isTrue();
    assertThat(fit.details().get("roundKinds")).asString().contains("interior");
    assertThat(fit.last().round()).isLessThan(80);
    assertThat(objective(rows, new HingeLoss(), l2, fit.model()))
        .isLessThan(objective(rows, new HingeLoss(), l2, peer) * (1 + 1e-6));
  }
}
