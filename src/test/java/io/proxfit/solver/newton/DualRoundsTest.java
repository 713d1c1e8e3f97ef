package io.proxfit.solver.newton;

import static io.proxfit.option.SolverOptions.MAX_ROUNDS;
import static io.proxfit.option.SolverOptions.TOLERANCE;
import static org.assertj.core.api.Assertions.assertThat;

import de.bwaldvogel.liblinear.Feature;
import de.bwaldvogel.liblinear.FeatureNode;
import de.bwaldvogel.liblinear.Linear;
import de.bwaldvogel.liblinear.Model;
import de.bwaldvogel.liblinear.Parameter;
import de.bwaldvogel.liblinear.SolverType;
import io.proxfit.algebra.Dense;
import io.proxfit.block.Block;
import io.proxfit.block.BlockBuilder;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.loss.HingeLoss;
import io.proxfit.option.Settings;
import io.proxfit.problem.Fit;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.problem.Round;
import io.proxfit.problem.StopReason;
import io.proxfit.solver.mllib.MllibModels;
import io.proxfit.testing.Meter;
import io.proxfit.testing.SparkTest;
import io.proxfit.training.Trainer;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The hinge loss is solved with multipliers, and what the fit claims is true. */
class DualRoundsTest extends SparkTest {
  private static final double L2 = 0.01;
  private static final int WORDS = 30_000;
  private static final List<Row> TEXT = text();

  /** The seed of the order in which a partition gives its rows. */
  private static final AtomicInteger ORDER = new AtomicInteger();

  private record Row(double label, double weight, double offset, int[] features, double value)
      implements Serializable {
    double margin(double[] w, double intercept) {
      return value * Arrays.stream(features).mapToDouble(j -> w[j]).sum() + intercept + offset;
    }
  }

  /** Some words are common, and most are rare. */
  private static List<Row> text() {
    Random random = new Random(1);
    return IntStream.range(0, 1200)
        .mapToObj(
            i -> {
              int[] words =
                  random
                      .doubles(30)
                      .mapToInt(u -> (int) Math.pow(WORDS, u) - 1)
                      .distinct()
                      .sorted()
                      .toArray();
              double mood = Arrays.stream(words).mapToDouble(j -> j % 3 - 1).sum();
              return new Row(mood + random.nextGaussian() > 0 ? 1 : -1, 1, 0, words, 1);
            })
        .toList();
  }

  private static Block block(List<Row> rows, int partition, int partitions) {
    List<Row> own =
        new ArrayList<>(
            rows.subList(
                partition * rows.size() / partitions, (partition + 1) * rows.size() / partitions));
    Collections.shuffle(own, new Random(ORDER.get()));
    BlockBuilder builder = new BlockBuilder(1);
    for (Row row : own) {
      Arrays.stream(row.features).forEach(j -> builder.add(j, row.value));
      builder.label(0, row.label);
      builder.endRow(row.weight, row.offset);
    }
    return builder.build(partition);
  }

  private Fit fit(
      List<Row> rows,
      int partitions,
      boolean intercept,
      Settings budget,
      Consumer<Round> listener) {
    ORDER.set(0);
    List<Integer> numbers = IntStream.range(0, partitions).boxed().toList();
    try (TrainingSet data =
        TrainingSet.load(
            jsc().parallelize(numbers, partitions).map(k -> block(rows, k, partitions)), "rows")) {
      return Trainer.fit(
          data,
          Problem.of(new HingeLoss(), Penalties.elasticNet(L2, 0), intercept, false),
          budget,
          null,
          listener);
    }
  }

  private static double objective(List<Row> rows, double[] w, double intercept) {
    return rows.stream()
                .mapToDouble(
                    row -> row.weight * Math.max(0, 1 - row.label * row.margin(w, intercept)))
                .sum()
            / rows.stream().mapToDouble(Row::weight).sum()
        + L2 / 2 * Dense.dot(w, w);
  }

  private static double[] coefficients(Fit fit) {
    return MllibModels.vector(fit.model(), 0).toArray();
  }

  /** That of some texts without an intercept, by LIBLINEAR. */
  private static double optimum(List<Row> text) {
    de.bwaldvogel.liblinear.Problem rows = new de.bwaldvogel.liblinear.Problem();
    rows.l = text.size();
    rows.n = WORDS;
    rows.bias = -1;
    rows.y = text.stream().mapToDouble(Row::label).toArray();
    rows.x =
        text.stream()
            .map(
                row ->
                    Arrays.stream(row.features)
                        .mapToObj(j -> new FeatureNode(j + 1, 1))
                        .toArray(Feature[]::new))
            .toArray(Feature[][]::new);
    Linear.disableDebugOutput();
    Model model =
        Linear.train(
            rows, new Parameter(SolverType.L2R_L1LOSS_SVC_DUAL, 1 / (L2 * rows.l), 1e-11, 100_000));
    return objective(text, Dense.times(model.getLabels()[0], model.getFeatureWeights()), 0);
  }

  private static void assertTruthful(Fit fit, double optimum) {
    assertThat(fit.objective() - objective(TEXT, coefficients(fit), 0)).isBetween(-1e-12, 1e-12);
    assertThat(fit.history())
        .allMatch(line -> line.objective() - line.dualityGap() <= optimum + 1e-12);
    assertThat(!fit.converged() || fit.objective() <= optimum * (1 + 1e-6)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 16})
  void aRoundIsOneJob(int partitions) throws Exception {
    List<Fit> fits = new ArrayList<>();
    Meter meter =
        Meter.of(
            jsc().sc(), () -> fits.add(fit(TEXT, partitions, false, Settings.DEFAULT, line -> {})));
    Fit fit = fits.get(0);

    assertThat(fit.converged()).isTrue();
    assertTruthful(fit, optimum(TEXT));
    assertThat(fit.details().get("roundKinds")).isEqualTo(Map.of("dual", fit.last().round()));
    assertThat(meter.jobs()).isLessThanOrEqualTo(fit.last().round() + 8L).isLessThan(150);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 12})
  void aFitThatIsCutShortHasATrueGap(int rounds) {
    Fit fit = fit(TEXT, 4, false, Settings.DEFAULT.with(MAX_ROUNDS, rounds), line -> {});

    assertThat(fit.stopReason()).isEqualTo(StopReason.MAX_ROUNDS);
    assertThat(fit.last().round()).isEqualTo(rounds);
    assertTruthful(fit, optimum(TEXT));
  }

  @Test
  void rowsThatComeBackInAnotherOrderOnlyCostRounds() {
    Fit fit =
        fit(TEXT, 4, false, Settings.DEFAULT.with(MAX_ROUNDS, 200), line -> loseRows(line, 15));

    assertThat(ORDER).hasValue(1);
    assertThat(fit.converged()).isTrue();
    assertTruthful(fit, optimum(TEXT));
  }

  @Test
  void aNarrowModelWorksOutLostMultipliersAgain() {
    List<Row> rows =
        TEXT.stream()
            .map(
                row ->
                    new Row(
                        row.label,
                        1,
                        0,
                        Arrays.stream(row.features).filter(j -> j < 40).toArray(),
                        1))
            .toList();
    Fit calm = fit(rows, 4, false, Settings.DEFAULT, line -> {});
    Fit troubled = fit(rows, 4, false, Settings.DEFAULT, line -> loseRows(line, 8));
    assertThat(ORDER).hasValue(1);
    assertThat(troubled.converged()).isTrue();
    assertThat(troubled.details().get("roundKinds"))
        .isEqualTo(Map.of("interior", calm.last().round()));
    assertThat(objective(rows, coefficients(troubled), 0))
        .isLessThanOrEqualTo(optimum(rows) * (1 + 1e-6));
  }

  private void loseRows(Round line, int round) {
    if (line.round() == round) {
      ORDER.set(1);
      jsc().getPersistentRDDs().values().forEach(rdd -> rdd.unpersist(true));
    }
  }

  @Test
  void roundsThatTakeOverFromTheDualLoseNothing() {
    List<Row> rows =
        IntStream.range(0, 800)
            .mapToObj(
                i -> new Row(i % 2 * 2 - 1, 1, 0, IntStream.range(5 * i, 5 * i + 5).toArray(), 2))
            .toList();
    Fit fit =
        fit(rows, 2, false, Settings.DEFAULT.with(TOLERANCE, 0.0).with(MAX_ROUNDS, 50), line -> {});

    // Each row has five coefficients of 0.1 to itself, which give it a margin of 1.
    double optimum = L2 / 2 * 4000 * 0.01;
    assertThat(fit.details().get("roundKinds")).asString().contains("dual", ", ");
    assertThat(fit.objective()).isBetween(optimum - 1e-12, optimum + 1e-12);
  }

  /**
   * Each row has k features of its own, all of one value x. At an intercept b, its multiplier is
   * λ(1 − y(b + o))/kx², kept between 0 and its share of the weight. The best b balances them.
   */
  @ParameterizedTest
  @CsvSource({"1, 1, 1", "16, 1, 1", "3, 1e6, 1", "3, 1, 1e6"})
  void weightsOffsetsAndTheInterceptFollowTheFormula(int partitions, double heavy, double extreme) {
    Random random = new Random(2);
    List<Row> rows =
        IntStream.range(0, 800)
            .mapToObj(
                i ->
                    new Row(
                        i < 250 ? 1 : -1,
                        (i % 7 == 0 ? heavy : 1) * (0.5 + random.nextDouble()),
                        random.nextGaussian(),
                        IntStream.range(5 * i, 5 * i + 5).toArray(),
                        (i == 3 ? extreme : 1) * (0.5 + 2 * random.nextDouble())))
            .toList();
    double weight = rows.stream().mapToDouble(Row::weight).sum();
    List<DoubleUnaryOperator> multipliers =
        rows.stream()
            .<DoubleUnaryOperator>map(
                row ->
                    b -> {
                      double free =
                          L2 * (1 - row.label * (b + row.offset)) / (5 * row.value * row.value);
                      return row.label * Math.max(0, Math.min(row.weight / weight, free));
                    })
            .toList();
    double intercept = 0;
    for (double step = 8; step > 1e-14; step /= 2) {
      double b = intercept;
      intercept +=
          Math.copySign(step, multipliers.stream().mapToDouble(a -> a.applyAsDouble(b)).sum());
    }
    double b = intercept;
    double[] exact = new double[5 * rows.size()];
    Arrays.setAll(exact, j -> multipliers.get(j / 5).applyAsDouble(b) * rows.get(j / 5).value / L2);

    Fit fit = fit(rows, partitions, true, Settings.DEFAULT, line -> {});

    double[] w = coefficients(fit);
    double optimum = objective(rows, exact, b);
    assertThat(fit.converged()).isTrue();
    assertThat(fit.objective()).isBetween(optimum - 1e-12, optimum * (1 + 1e-6));
    assertThat(fit.objective() - fit.last().dualityGap()).isLessThanOrEqualTo(optimum + 1e-12);
    assertThat(rows)
        .allMatch(
            row ->
                Math.abs(row.margin(w, fit.model().intercepts()[0]) - row.margin(exact, b)) < 0.02);
  }
}
