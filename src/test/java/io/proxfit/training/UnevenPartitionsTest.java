package io.proxfit.training;

import static io.proxfit.option.SolverOptions.MAX_PASSES;
import static io.proxfit.option.SolverOptions.SOLVER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.cluster.TrainingSet;
import io.proxfit.loss.SquaredLoss;
import io.proxfit.option.Settings;
import io.proxfit.option.SolverKind;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.testing.SparkTest;
import io.proxfit.testing.Tables;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.regression.OLSMultipleLinearRegression;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every row has the same say, whatever the size of its partition. */
@Tag("slow")
class UnevenPartitionsTest extends SparkTest {
  private static final int LARGE = 60_000;
  private static final int TINY = 6;
  private static final int ALL = LARGE + 5 * TINY;

  /** The last rows follow another model, so that too much weight on them shows. */
  private static double[][] rows() {
    double[][] rows = Tables.quantities(ALL);
    Arrays.stream(rows, LARGE, ALL).forEach(row -> row[0] = -5 - 4 * row[1]);
    return rows;
  }

  private TrainingSet cut(double[][] rows, int... ends) {
    return cached(
        IntStream.range(0, ends.length)
            .mapToObj(p -> Arrays.copyOfRange(rows, p == 0 ? 0 : ends[p - 1], ends[p]))
            .toArray(double[][][]::new));
  }

  @ParameterizedTest
  @CsvSource({
    "EMSO_NEWTON, 1e-6",
    "MLLIB, 1e-4",
    "EMSO_CD, 0.03",
    "EMSO_GD, 0.03",
    "SGD, 0.03",
    "DAP, 0.03",
    "TAP, 0.03",
    "PSGD, 0.03"
  })
  void eachSolverReachesTheSameModel(SolverKind solver, double accuracy) {
    double[][] rows = rows();
    OLSMultipleLinearRegression exact = new OLSMultipleLinearRegression();
    exact.newSampleData(Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray(), ALL, 2);
    Problem problem = Problem.of(new SquaredLoss(), Penalties.elasticNet(0, 0), true, true);
    Settings settings =
        Settings.DEFAULT
            .with(SOLVER, solver)
            .with(MAX_PASSES, solver == SolverKind.TAP ? 4.0 : 10.0);
    int[][] layouts = {
      {ALL / 3, 2 * ALL / 3, ALL},
      IntStream.rangeClosed(0, 5).map(p -> LARGE + p * TINY).toArray(),
      {50_000, 59_700, LARGE, ALL}
    };
    for (int[] ends : layouts) {
      try (TrainingSet data = cut(rows, ends)) {
        LinearModel model = Trainer.fit(data, problem, settings).model();
        double[] found = {model.intercepts()[0], model.coefficient(0, 0), model.coefficient(0, 1)};
        assertThat(found)
            .as(Arrays.toString(ends))
            .containsExactly(exact.estimateRegressionParameters(), within(accuracy));
      }
    }
  }
}
