package io.proxfit.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxfit.cli.Cli;
import io.proxfit.option.LossKind;
import io.proxfit.problem.LinearModel;
import io.proxfit.solver.mllib.MllibModels;
import io.proxfit.synthetic.Measurements;
import io.proxfit.testing.Oracle;
import io.proxfit.testing.SharedData;
import io.proxfit.testing.SparkTest;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.PredictionModel;
import org.apache.spark.ml.Predictor;
import org.apache.spark.ml.classification.LinearSVC;
import org.apache.spark.ml.classification.LinearSVCModel;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.feature.RFormula;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionModel;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The estimators against tightly converged MLlib, on seeded data. */
class DifferentialTest extends SparkTest {
  private record Case(
      String loss,
      double regParam,
      double mix,
      boolean intercept,
      boolean standardize,
      boolean weighted,
      boolean sparse) {}

  private static List<Case> grid() {
    List<Case> cases = new ArrayList<>();
    for (String loss : List.of("binomial", "multinomial", "normal", "l-bfgs", "hinge", "poisson")) {
      for (double[] penalty : new double[][] {{0, 0}, {0.05, 0}, {0.02, 1}, {0.05, 0.4}}) {
        for (int bits = 0; bits < 16; bits++) {
          boolean possible =
              loss.equals("hinge")
                  ? penalty[0] > 0 && penalty[1] == 0
                  : !loss.equals("poisson") || (penalty[1] == 0 && (bits & 2) == 0);
          if (possible) {
            cases.add(
                new Case(
                    loss,
                    penalty[0],
                    penalty[1],
                    (bits & 1) > 0,
                    (bits & 2) > 0,
                    (bits & 4) > 0,
                    (bits & 8) > 0));
          }
        }
      }
    }
    Collections.shuffle(cases, new Random(1));
    return cases;
  }

  /** The first cases that between them have every loss under each penalty that it takes. */
  @TestFactory
  Stream<DynamicTest> aSampleOfTheGridAgrees() {
    Set<List<Object>> seen = new HashSet<>();
    return grid().stream()
        .filter(c -> seen.add(List.of(c.loss, c.regParam, c.mix)))
        .map(c -> DynamicTest.dynamicTest(c.toString(), () -> compare(c)));
  }

  @Tag("thorough")
  @TestFactory
  Stream<DynamicTest> theRestOfTheGridAgrees() {
    return grid().stream()
        .skip(40)
        .map(c -> DynamicTest.dynamicTest(c.toString(), () -> compare(c)));
  }

  private static List<Row> rows(Case c) {
    Random random = new Random(c.toString().hashCode());
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < 150; i++) {
      double[] x =
          IntStream.range(0, 4)
              .mapToDouble(
                  j ->
                      c.sparse && random.nextInt(3) > 0
                          ? 0
                          : (random.nextGaussian() + 0.3) * (j + 1) / 3)
              .toArray();
      double signal = x[0] - 0.5 * x[2] + 0.3 + random.nextGaussian();
      double label =
          switch (c.loss) {
            case "binomial", "hinge" -> signal > 0 ? 1 : 0;
            case "multinomial" -> signal > 1 ? 2 : signal + x[1] > 0 ? 1 : 0;
            case "poisson" -> Math.floor(Math.exp(signal / 2));
            default -> 3 * signal;
          };
      rows.add(
          RowFactory.create(
              label,
              c.sparse ? Vectors.dense(x).toSparse() : Vectors.dense(x),
              c.weighted ? random.nextDouble(0.2, 3) : 1.0));
    }
    return rows;
  }

  private static Predictor<?, ?, ?> configured(Predictor<?, ?, ?> estimator, Case c) {
    Map<String, Object> values =
        new HashMap<>(
            Map.of(
                "regParam",
                c.regParam,
                "elasticNetParam",
                c.mix,
                "fitIntercept",
                c.intercept,
                "standardization",
                c.standardize,
                "tol",
                c.loss.equals("hinge") ? 1e-8 : 1e-13,
                "maxIter",
                c.loss.equals("hinge") ? 100 : 500));
    values.put(estimator instanceof LinearRegression ? "solver" : "family", c.loss);
    if (c.weighted) {
      values.put("weightCol", "w");
    }
    values.entrySet().stream()
        .filter(entry -> estimator.hasParam(entry.getKey()))
        .forEach(entry -> estimator.set(estimator.getParam(entry.getKey()), entry.getValue()));
    return estimator;
  }

  private void compare(Case c) {
    List<Row> rows = rows(c);
    Dataset<Row> data =
        spark()
            .createDataFrame(
                rows,
                new StructType()
                    .add("label", DataTypes.DoubleType)
                    .add("features", SQLDataTypes.VectorType())
                    .add("w", DataTypes.DoubleType));
    List<Predictor<?, ?, ?>> pair =
        switch (c.loss) {
          case "binomial", "multinomial" ->
              List.of(new ProxLogisticRegression(), new LogisticRegression());
          case "hinge" -> List.of(new ProxLinearSVC(), new LinearSVC());
          case "poisson" -> List.of(new ProxPoissonRegression(), new GeneralizedLinearRegression());
          default -> List.of(new ProxLinearRegression(), new LinearRegression());
        };
    PredictionModel<?, ?> own = configured(pair.get(0), c).fit(data);
    PredictionModel<?, ?> theirs = configured(pair.get(1), c).fit(data.coalesce(1));
    assertThat(own).hasSameClassAs(theirs);
    if (own instanceof LinearSVCModel svc) {
      // MLlib's quasi-Newton method stalls at the hinge's corners.
      double objective = hingeObjective(svc, rows, c);
      assertThat(objective)
          .isLessThanOrEqualTo(hingeObjective((LinearSVCModel) theirs, rows, c) * (1 + 1e-7));
      assertThat(ProxSummary.of(own).objective()).isCloseTo(objective, within(1e-10));
      return;
    }
    LinearModel mine = MllibModels.coefficientsOf(own);
    LinearModel expected = MllibModels.coefficientsOf(theirs);
    assertThat(MllibModels.matrix(mine).toArray())
        .containsExactly(MllibModels.matrix(expected).toArray(), within(3e-4));
    assertThat(mine.intercepts()).containsExactly(expected.intercepts(), within(3e-4));
    assertThat(predictions(own, rows)).containsExactly(predictions(theirs, rows), within(2e-3));
  }

  private static double[] predictions(PredictionModel<?, ?> model, List<Row> rows) {
    return rows.stream()
        .map(row -> (Vector) row.get(1))
        .mapToDouble(
            x ->
                model instanceof LogisticRegressionModel logistic
                    ? logistic.predictProbability(x).apply(0)
                    : model instanceof LinearRegressionModel linear
                        ? linear.predict(x)
                        : ((GeneralizedLinearRegressionModel) model).predict(x))
        .toArray();
  }

  private static double hingeObjective(LinearSVCModel model, List<Row> rows, Case c) {
    double total = rows.stream().mapToDouble(row -> row.getDouble(2)).sum();
    double freedom =
        total - rows.stream().mapToDouble(row -> row.getDouble(2) * row.getDouble(2)).sum() / total;
    double sum =
        rows.stream()
                .mapToDouble(
                    row ->
                        row.getDouble(2)
                            * Math.max(
                                0,
                                1
                                    - (2 * row.getDouble(0) - 1)
                                        * model.predictRaw((Vector) row.get(1)).apply(1)))
                .sum()
            / total;
    for (int feature = 0; feature < 4; feature++) {
      int j = feature;
      double mean =
          rows.stream().mapToDouble(row -> row.getDouble(2) * ((Vector) row.get(1)).apply(j)).sum()
              / total;
      double variance =
          rows.stream()
                  .mapToDouble(
                      row -> row.getDouble(2) * Math.pow(((Vector) row.get(1)).apply(j) - mean, 2))
                  .sum()
              / freedom;
      sum +=
          c.regParam
              / 2
              * Math.pow(model.coefficients().apply(j), 2)
              * (c.standardize ? variance : 1);
    }
    return sum;
  }

  @Test
  void claimFrequencyMatchesMllib(@TempDir Path scratch) throws IOException {
    Dataset<Row> claims =
        spark()
            .read()
            .option("header", true)
            .option("inferSchema", true)
            .csv(SharedData.file("car-claims.csv").toString())
            .withColumn("logExposure", functions.log("exposure"))
            .drop("exposure");
    Dataset<Row> data =
        new RFormula()
            .setFormula("numclaims ~ . - logExposure")
            .fit(claims)
            .transform(claims)
            .cache();
    GeneralizedLinearRegressionModel expected =
        new GeneralizedLinearRegression()
            .setFamily("poisson")
            .setOffsetCol("logExposure")
            .setTol(1e-10)
            .fit(data);
    GeneralizedLinearRegressionModel model =
        new ProxPoissonRegression().setOffsetCol("logExposure").setTol(1e-12).fit(data);
    assertThat(model.coefficients().toArray())
        .containsExactly(expected.coefficients().toArray(), within(1e-6));
    assertThat(model.summary().coefficientStandardErrors())
        .containsExactly(expected.summary().coefficientStandardErrors(), within(1e-5));
    claims.write().option("header", true).csv(scratch.resolve("claims").toString());
    Cli.succeed(
        "train",
        scratch.resolve("claims"),
        "--label",
        "numclaims",
        "--loss",
        "poisson",
        "--offset",
        "logExposure",
        "--output",
        scratch.resolve("model"));
    Cli.succeed(
        "evaluate",
        scratch.resolve("model"),
        scratch.resolve("claims"),
        "--report",
        scratch.resolve("metrics.json"));
    assertThat(Cli.json(scratch.resolve("metrics.json")).get("deviance").asDouble())
        .isCloseTo(expected.summary().deviance(), withinPercentage(1e-4));
  }

  @Test
  void boundsAgreeWithMllib() {
    Dataset<Row> data = frame(new Measurements(3, LossKind.LOGISTIC, 3), 300);
    Matrix lower = Matrices.dense(1, 3, new double[] {-0.2, 0.1, -0.2});
    Matrix upper = Matrices.dense(1, 3, new double[] {0.2, 5, 0.3});
    assertThat(
            new ProxLogisticRegression()
                .setRegParam(0.01)
                .setTol(1e-12)
                .setLowerBoundsOnCoefficients(lower)
                .setUpperBoundsOnCoefficients(upper)
                .fit(data)
                .coefficients()
                .toArray())
        .containsExactly(
            new LogisticRegression()
                .setRegParam(0.01)
                .setTol(1e-12)
                .setLowerBoundsOnCoefficients(lower)
                .setUpperBoundsOnCoefficients(upper)
                .fit(data)
                .coefficients()
                .toArray(),
            within(1e-4));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--l2 0.01",
        "--l1 0.01 --l2 0.01",
        "--loss squared --l2 0.1 --l1 0.01",
        "--loss multinomial --l2 0.01 --no-intercept"
      })
  void theMllibSolverMinimisesTheSameObjective(String options, @TempDir Path scratch)
      throws IOException {
    Path data = Path.of("data-samples/measurements.csv");
    List<String> words = List.of(options.split(" "));
    Cli.Trained mllib = Cli.train(scratch, data, words, "--solver", "mllib");
    Oracle oracle = new Oracle(data, words);
    assertThat(mllib.objective())
        .isCloseTo(oracle.objective(oracle.read(mllib.coefficientsFile())), within(1e-10))
        .isCloseTo(Cli.train(scratch, data, words).objective(), withinPercentage(1e-4));
    assertThat(mllib.report().get("history").get(mllib.rounds() - 1).get("objective").asDouble())
        .isCloseTo(mllib.objective(), withinPercentage(0.01));
  }
}
