package io.proxfit.solver.newton;

import static io.proxfit.option.SolverOptions.MAX_ROUNDS;
import static io.proxfit.option.SolverOptions.TOLERANCE;
import static org.assertj.core.api.Assertions.assertThat;

import io.proxfit.block.Block;
import io.proxfit.block.BlockBuilder;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.loss.HingeLoss;
import io.proxfit.loss.LogisticLoss;
import io.proxfit.loss.family.TweedieLoss;
import io.proxfit.option.LossKind;
import io.proxfit.option.Settings;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.solver.mllib.MllibModels;
import io.proxfit.synthetic.Clicks;
import io.proxfit.synthetic.Measurements;
import io.proxfit.synthetic.Synthetic;
import io.proxfit.testing.RowLists;
import io.proxfit.testing.SparkTest;
import io.proxfit.training.Trainer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each shape of data gets rounds that suit it, and they end at the optimum. */
class PlanTest extends SparkTest {
  private static final Synthetic CLICKS = new Clicks(40_000, 20, LossKind.LOGISTIC, 1);

  private static List<Synthetic.Sample> rows(Synthetic source, int count) {
    return LongStream.range(0, count).mapToObj(source::row).toList();
  }

  /** Each partition holds three blocks of consecutive rows. */
  private TrainingSet cached(List<Synthetic.Sample> rows, int partitions) {
    List<Block> blocks = new ArrayList<>();
    BlockBuilder builder = new BlockBuilder(1);
    for (int i = 0; i < rows.size(); i++) {
      Synthetic.Sample row = rows.get(i);
      IntStream.range(0, row.features().length)
          .forEach(e -> builder.add(row.features()[e], row.values()[e]));
      builder.label(0, row.label());
      builder.endRow(1, 0);
      if ((i + 1) % (rows.size() / (3 * partitions)) == 0) {
        blocks.add(builder.build(blocks.size()));
      }
    }
    return TrainingSet.load(jsc().parallelize(blocks, partitions), "given");
  }

  /**
   * Fits under L2. Strong convexity bounds the optimum from any model, F* ≥ F − ‖∇F‖²/2λ at the
   * best intercept, and closely from one that was fitted further.
   */
  private Fit fit(List<Synthetic.Sample> rows, int partitions, double l2, boolean intercept) {
    try (TrainingSet data = cached(rows, partitions)) {
      Problem problem =
          Problem.of(new LogisticLoss(), Penalties.elasticNet(l2, 0), intercept, false);
      Fit fit = Trainer.fit(data, problem, Settings.DEFAULT);
      Settings further = Settings.DEFAULT.with(TOLERANCE, 1e-10).with(MAX_ROUNDS, 100);
      LinearModel model =
          Trainer.fit(new RowLists(rows).inMemory(2), problem, further, fit.model(), round -> {})
              .model();
      double floor = floor(rows, model, l2, intercept);

      assertThat(fit.converged()).isTrue();
      assertThat(fit.objective()).isBetween(floor - 1e-12, floor * (1 + 1.1e-6));
      return fit;
    }
  }

  private static double floor(
      List<Synthetic.Sample> rows, LinearModel model, double l2, boolean intercept) {
    double[] w = MllibModels.vector(model, 0).toArray();
    double[] products =
        rows.stream()
            .mapToDouble(
                row ->
                    IntStream.range(0, row.features().length)
                        .mapToDouble(e -> row.values()[e] * w[row.features()[e]])
                        .sum())
            .toArray();
    double b = model.intercepts()[0];
    for (int step = 0; intercept && step < 3; step++) {
      double slope = 0;
      double curvature = 0;
      for (int i = 0; i < products.length; i++) {
        double p = 1 / (1 + Math.exp(-products[i] - b));
        slope += p - rows.get(i).label();
        curvature += p * (1 - p);
      }
      b -= slope / curvature;
    }
    double[] gradient = Arrays.stream(w).map(value -> l2 * value).toArray();
    double best = l2 / 2 * Arrays.stream(w).map(value -> value * value).sum();
    for (int i = 0; i < products.length; i++) {
      Synthetic.Sample row = rows.get(i);
      best += Math.log1p(Math.exp((1 - 2 * row.label()) * (products[i] + b))) / products.length;
      double slope = (1 / (1 + Math.exp(-products[i] - b)) - row.label()) / products.length;
      IntStream.range(0, row.features().length)
          .forEach(e -> gradient[row.features()[e]] += slope * row.values()[e]);
    }
    return best - Arrays.stream(gradient).map(value -> value * value).sum() / (2 * l2);
  }

  private static Object kinds(Fit fit) {
    return fit.details().get("roundKinds");
  }

  @ParameterizedTest
  @CsvSource({"true, 1", "false, 0.2"})
  void oneHotFieldsTakeFewRounds(boolean intercept, double value) {
    List<Synthetic.Sample> rows =
        rows(CLICKS, 60_000).stream()
            .map(
                row ->
                    new Synthetic.Sample(
                        row.label(),
                        row.features(),
                        Arrays.stream(row.values()).map(one -> value).toArray()))
            .toList();
    assertThat(fit(rows, 2, 1e-4 * value * value, intercept).last().round())
        .isLessThanOrEqualTo(20);
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource({"false, 1", "true, 0.2"})
  void oneHotFieldsTakeFewRoundsInFurtherCases(boolean intercept, double value) {
    oneHotFieldsTakeFewRounds(intercept, value);
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource({"1, true, 1", "32, true, 1", "4, false, 1", "4, true, 1e4"})
  void manyRowsOfOneHotFieldsTakeFewRoundsOnAnyPartitions(
      int partitions, boolean intercept, double extreme) {
    List<Synthetic.Sample> rows = rows(CLICKS, 96_000);
    rows.get(7).values()[0] = extreme;
    Fit fit = fit(rows, partitions, 2e-5, intercept);
    assertThat(kinds(fit)).asString().contains("secant");
    assertThat(fit.last().round()).isLessThanOrEqualTo(30);
  }

  @Tag("slow")
  @Test
  void unevenlyCurvedRowsTakeFewRounds() {
    List<Synthetic.Sample> rows = rows(new Clicks(10_000, 10, LossKind.TWEEDIE, 1), 96_000);
    double l2 = 1e-4;
    try (TrainingSet data = cached(rows, 4)) {
      Problem problem = Problem.of(new TweedieLoss(1.5), Penalties.elasticNet(l2, 0), false, false);
      Fit fit = Trainer.fit(data, problem, Settings.DEFAULT);

      double[] w = MllibModels.vector(fit.model(), 0).toArray();
      double[] gradient = Arrays.stream(w).map(value -> l2 * value).toArray();
      for (Synthetic.Sample row : rows) {
        double root = Math.exp(Arrays.stream(row.features()).mapToDouble(j -> w[j]).sum() / 2);
        double slope = (root - row.label() / root) / rows.size();
        Arrays.stream(row.features()).forEach(j -> gradient[j] += slope);
      }
      double excess = Arrays.stream(gradient).map(value -> value * value).sum() / (2 * l2);

      assertThat(excess).isLessThan(1.1e-6 * fit.objective());
      assertThat(kinds(fit)).asString().contains("secant");
      assertThat(fit.last().round()).isLessThanOrEqualTo(25);
    }
  }

  @Test
  void oneHotFieldsTakeFewRoundsWhenSortedAndBesideANumber() {
    List<Synthetic.Sample> rows = new ArrayList<>(rows(CLICKS, 60_000));
    rows.forEach(row -> row.values()[0] = 0.5 + row.features()[9] % 3);
    rows.sort(
        Comparator.comparingDouble(Synthetic.Sample::label)
            .thenComparingInt(row -> row.features()[3]));
    assertThat(fit(rows, 2, 1e-4, true).last().round()).isLessThanOrEqualTo(20);
  }

  @Test
  void aWeakPenaltyTakesTensOfRounds() {
    assertThat(fit(rows(CLICKS, 60_000), 2, 5e-6, false).last().round()).isLessThanOrEqualTo(60);
  }

  private static List<Synthetic.Sample> nearlyOrthogonal(int rowsPerOne) {
    SplittableRandom random = new SplittableRandom(1);
    return IntStream.range(0, 600)
        .mapToObj(
            i ->
                new Synthetic.Sample(
                    random.nextInt(rowsPerOne) == 0 ? 1 : 0,
                    random.ints(0, 50_000).distinct().limit(40).sorted().toArray(),
                    random.doubles(40, 1, 2).toArray()))
        .toList();
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 20})
  void anUnderdeterminedProblemTakesDualRounds(int rowsPerOne) {
    Fit fit = fit(nearlyOrthogonal(rowsPerOne), 1, 1e-4, true);
    assertThat(kinds(fit)).isEqualTo(Map.of("dual", fit.last().round()));
  }

  @Test
  void aHingeOnAShortBudgetTakesDualRoundsIfItsGramMatrixCostsTooMuch() {
    try (TrainingSet data = cached(new Clicks(2900, 10, LossKind.LOGISTIC, 1), 20_000, 2)) {
      Problem problem = Problem.of(new HingeLoss(), Penalties.elasticNet(1e-2, 0), true, true);
      Settings budget = Settings.DEFAULT.with(MAX_ROUNDS, 2);
      assertThat(kinds(Trainer.fit(data, problem, budget))).isEqualTo(Map.of("dual", 2));
    }
  }

  /**
   * Each row has k features of its own, all of one value x. By symmetry they share one size u, at
   * which x/(1 + exp(kxu)) = n(λ₁ + λ₂u).
   */
  @Test
  void copiesOfAFeatureShareItsCoefficient() {
    int n = 1200;
    double strength = 1e-3;
    List<Synthetic.Sample> rows = new ArrayList<>();
    int features = 0;
    double optimum = 0;
    for (int i = 0; i < n; i++) {
      int k = 2 + i % 23;
      double x = 20 + i / 4.0;
      rows.add(
          new Synthetic.Sample(
              i % 2,
              IntStream.range(features, features + k).toArray(),
              DoubleStream.generate(() -> x).limit(k).toArray()));
      features += k;
      double u = 0;
      for (int step = 0; step < 20; step++) {
        u = Math.log(x / (n * strength * (1 + u)) - 1) / (k * x);
      }
      optimum += Math.log1p(Math.exp(-k * x * u)) / n + k * strength * (u + u * u / 2);
    }
    try (TrainingSet data = cached(rows, 2)) {
      Fit fit =
          Trainer.fit(
              data,
              Problem.of(
                  new LogisticLoss(), Penalties.elasticNet(strength, strength), false, false),
              Settings.DEFAULT);
      assertThat(fit.objective()).isBetween(optimum - 1e-12, optimum * (1 + 1e-6));
      assertThat(fit.model().nonzeros()).isEqualTo(features);
      assertThat(fit.last().round()).isLessThanOrEqualTo(50);
    }
  }

  /** A sample seldom holds the few rows in which the last feature is large. */
  @ParameterizedTest
  @ValueSource(doubles = {300})
  void tallDenseDataTakesFewNewtonRounds(double outlier) {
    List<Synthetic.Sample> rows = rows(new Measurements(200, LossKind.LOGISTIC, 1), 30_000);
    IntStream.range(0, 6).forEach(i -> rows.get(4999 * i).values()[199] *= outlier);
    Fit fit = fit(rows, 2, 1e-3, true);
    assertThat(kinds(fit)).isEqualTo(Map.of("newton", fit.last().round()));
    assertThat(fit.last().round()).isLessThanOrEqualTo(12);
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(doubles = {1})
  void tallDenseDataTakesFewNewtonRoundsInFurtherCases(double outlier) {
    tallDenseDataTakesFewNewtonRounds(outlier);
  }
}
