package io.proxfit.solver.newton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxfit.block.Moments;
import io.proxfit.cli.Cli;
import io.proxfit.cluster.FeatureRanges;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.option.LossKind;
import io.proxfit.option.Settings;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.synthetic.Clicks;
import io.proxfit.synthetic.Synthetic;
import io.proxfit.testing.Oracle;
import io.proxfit.testing.SparkTest;
import io.proxfit.testing.SpoiledProblem;
import io.proxfit.testing.SpoiledTrial;
import io.proxfit.testing.TroubledLogistic;
import io.proxfit.training.Trainer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.storage.BlockManager;
import org.apache.spark.storage.RDDBlockId;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A model that lives on the executors reaches the same optimum, whatever happens to its slices. */
class SlicedRoundsTest extends SparkTest {
  private static final Synthetic CLICKS = new Clicks(5000, 10, LossKind.LOGISTIC, 1);
  private static final int ROWS = 4000;

  @TempDir Path scratch;

  @Override
  public SparkConf conf() {
    return super.conf().setMaster("local[2,3]").set(FeatureRanges.SLICES, "3");
  }

  private Path clicks(String loss) {
    Path file = scratch.resolve("clicks.svm");
    Cli.succeed(
        "generate",
        "clicks",
        "--rows",
        3000,
        "--features",
        1000,
        "--fields",
        6,
        "--loss",
        loss,
        "--output",
        file);
    return file;
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource({
    "logistic, --l2 1e-3 --no-standardize, 4",
    "logistic, --l1 1e-3 --no-standardize, 5",
    "logistic, --l2 0.05 --l1 0.005 --no-intercept, 1",
    "squared, --l2 0.1, 2",
  })
  void theOptimumIsMllibs(String loss, String penalty, int partitions) throws IOException {
    Path data = clicks(loss);
    List<String> options = List.of(("--loss " + loss + " " + penalty).split(" "));
    double peer = Cli.mllibObjective(scratch, data, options);

    Cli.Trained fit = Cli.train(scratch, data, options, "--partitions", partitions);

    Oracle oracle = new Oracle(data, options);
    double reached = oracle.objective(oracle.read(fit.coefficientsFile()));
    assertThat(fit.report().get("converged").asBoolean()).isTrue();
    assertThat(fit.report().toString()).contains("{\"sliced\":" + fit.rounds() + "}");
    assertThat(fit.objective()).isCloseTo(reached, within(1e-10));
    assertThat(reached).isBetween(peer * (1 - 1e-4), peer * (1 + 1e-6));
    assertThat(fit.report().get("history"))
        .allMatch(
            line ->
                line.get("objective").asDouble() - line.get("dualityGap").asDouble()
                    <= Math.min(peer, reached) + 1e-12);
  }

  @Tag("slow")
  @Test
  void aCheckpointResumesNearerTheOptimum() throws IOException {
    Path data = clicks("logistic");
    List<String> options = List.of("--l2", "1e-3", "--no-standardize");
    List<Object> saving =
        List.of(data, options, "--partitions", 3, "--checkpoint", scratch.resolve("saved"));
    Cli.Trained first = Cli.train(scratch, saving, "--max-rounds", 3);

    Cli.Trained resumed = Cli.train(scratch, saving);

    Oracle oracle = new Oracle(data, options);
    assertThat(first.objective())
        .isCloseTo(oracle.objective(oracle.read(first.coefficientsFile())), within(1e-10));
    assertThat(resumed.report().get("resumedFromRound").asInt()).isEqualTo(3);
    assertThat(resumed.report().get("history").get(4).get("objective").asDouble())
        .isLessThanOrEqualTo(first.objective() + 1e-12);
    assertThat(resumed.objective())
        .isCloseTo(Cli.mllibObjective(scratch, data, options), withinPercentage(1e-4));
  }

  @Tag("slow")
  @Test
  void whatItClaimsOfSpoiledDataIsTrue() {
    assertTruthful(IntStream.of(1, 5, 10, 17, 22, 34, 41));
  }

  @Tag("thorough")
  @Test
  void andOfManyMoreCases() {
    assertTruthful(IntStream.range(0, 150));
  }

  private void assertTruthful(IntStream seeds) {
    List<SpoiledTrial> trials =
        seeds
            .parallel()
            .mapToObj(seed -> SpoiledTrial.of(jsc(), new SpoiledProblem(seed), 60))
            .toList();

    assertThat(trials).anyMatch(trial -> trial.fit().converged());
    assertThat(trials).allMatch(trial -> trial.isTruthful(trial.problem().isWide() ? 5e-2 : 1e-3));
  }

  @Test
  void rangesSummariseWhatTheRowsHold() {
    Map<Integer, Long> counts =
        LongStream.range(0, ROWS)
            .mapToObj(CLICKS::row)
            .flatMap(row -> Arrays.stream(row.features()).boxed())
            .collect(Collectors.groupingBy(j -> j, TreeMap::new, Collectors.counting()));

    try (TrainingSet data = cached(CLICKS, ROWS, 5)) {
      Moments features = data.summary().features();
      assertThat(data.ranges().count()).isEqualTo(3);
      assertThat(features.ids())
          .containsExactly(counts.keySet().stream().mapToInt(j -> j).toArray());
      assertThat(features.weights())
          .containsExactly(counts.values().stream().mapToDouble(n -> n).toArray());
    }
  }

  @Test
  void lostSlicesAreMadeAgainFromTheDriversCopy() {
    Penalties penalties = Penalties.elasticNet(1e-4, 0);
    try (TrainingSet data = cached(CLICKS, ROWS, 2)) {
      Fit fit =
          Trainer.fit(data, Problem.of(new Forgetful(), penalties, true, false), Settings.DEFAULT);

      assertThat(Forgetful.LOST).hasPositiveValue();
      assertThat(fit.details().toString()).contains("{sliced=" + fit.last().round() + "}");
      assertThat(fit.converged()).isTrue();
      assertThat(steepestSlope(fit.model(), 1e-4)).isLessThan(1e-4);
    }
    assertThat(jsc().getPersistentRDDs()).isEmpty();
  }

  /** The largest entry of the gradient of F, from its formula. */
  private static double steepestSlope(LinearModel model, double l2) {
    double[] gradient = new double[CLICKS.width()];
    Arrays.setAll(gradient, j -> l2 * model.coefficient(0, j));
    for (int i = 0; i < ROWS; i++) {
      Synthetic.Sample row = CLICKS.row(i);
      double margin =
          model.intercepts()[0]
              + Arrays.stream(row.features()).mapToDouble(j -> model.coefficient(0, j)).sum();
      for (int j : row.features()) {
        gradient[j] += (1 / (1 + Math.exp(-margin)) - row.label()) / ROWS;
      }
    }
    return Arrays.stream(gradient).map(Math::abs).max().orElseThrow();
  }

  /**
   * The logistic loss. Once, some rounds into a fit, it empties the cache as a lost executor does.
   */
  private record Forgetful() implements TroubledLogistic {
    private static final AtomicInteger CALLS = new AtomicInteger();
    private static final AtomicInteger LOST = new AtomicInteger();

    @Override
    public void trouble(TaskContext task) {
      if (CALLS.incrementAndGet() == 5 * ROWS) {
        BlockManager blocks = SparkEnv.get().blockManager();
        for (int id :
            JavaSparkContext.fromSparkContext(SparkContext.getOrCreate())
                .getPersistentRDDs()
                .keySet()) {
          RDDBlockId last = new RDDBlockId(id, 2);
          if (blocks.getStatus(last).isDefined()) {
            blocks.removeBlock(last, true);
            LOST.incrementAndGet();
          }
        }
      }
    }

    @Override
    public double dualRadius() {
      return REAL.dualRadius();
    }
  }
}
