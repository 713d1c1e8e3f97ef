package io.proxfit.cluster;

import static io.proxfit.option.ModelOptions.PATH;
import static io.proxfit.option.SolverOptions.MAX_ROUNDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.proxfit.block.Block;
import io.proxfit.block.BlockBuilder;
import io.proxfit.local.CurvatureSample;
import io.proxfit.loss.LogisticLoss;
import io.proxfit.loss.SquaredLoss;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Hessian;
import io.proxfit.objective.Objective;
import io.proxfit.option.LossKind;
import io.proxfit.option.Settings;
import io.proxfit.problem.Fit;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.selection.PathSearch;
import io.proxfit.synthetic.Clicks;
import io.proxfit.testing.SparkTest;
import io.proxfit.training.Trainer;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.util.SizeEstimator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The manual's rules for the cache, a path and spark.driver.maxResultSize, which is at its least.
 */
@Tag("slow")
class SizeRulesTest extends SparkTest {
  private static final int FEATURES = 400_000;

  @Override
  public SparkConf conf() {
    return super.conf().set("spark.driver.maxResultSize", Integer.toString(100 * FEATURES));
  }

  /** Every partition has every feature, which is the worst case. */
  @ParameterizedTest
  @ValueSource(ints = {3, 16})
  void aWideModelLoadsAndTakesItsRounds(int partitions) {
    JavaRDD<Block> blocks =
        jsc()
            .parallelize(IntStream.range(0, partitions).boxed().toList(), partitions)
            .map(
                partition -> {
                  Random random = new Random(partition);
                  BlockBuilder builder = new BlockBuilder(1);
                  for (int row = 0; row < 1000; row++) {
                    for (int j = (row + partition) % 1000; j < FEATURES; j += 1000) {
                      builder.add(j, random.nextGaussian());
                    }
                    builder.label(0, random.nextInt(2));
                    builder.endRow(1, 0);
                  }
                  return builder.build(partition);
                });
    try (TrainingSet data = TrainingSet.load(blocks, "rows")) {
      assertThat(data.summary().rows()).isEqualTo(1000L * partitions);
      assertThat(data.summary().features().ids()).hasSize(FEATURES);
      Fit fit =
          Trainer.fit(
              data,
              Problem.of(new LogisticLoss(), Penalties.elasticNet(1e-3, 0), true, false),
              Settings.DEFAULT.with(MAX_ROUNDS, 3));
      assertThat(fit.objective()).isLessThan(0.9 * Math.log(2));
    }
  }

  @Test
  void theWidestNewtonRoundBringsItsMatrixHome() {
    try (TrainingSet data = cached(new Clicks(3000, 4, LossKind.SQUARED, 1), 60_000, 3)) {
      assertThat(data.summary().features().ids()).hasSizeGreaterThan(2900);
      try (Design design =
              new Design(
                  data,
                  Problem.of(new SquaredLoss(), Penalties.elasticNet(1, 0), true, false),
                  null);
          Evaluation at =
              Objective.of(design, design.problem().penalties()).evaluate(design.constantModel())) {
        int[] all = IntStream.range(0, design.features()).toArray();
        assertThat(Hessian.at(at, all, all.length, CurvatureSample.ALL).matrix()[7][7])
            .isPositive();
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"values, 10", "ones, 2", "repeats, 2", "dense, 8"})
  void aBlockWeighsWhatTheRuleSays(String kind, int perCell) {
    Random random = new Random(1);
    BlockBuilder builder = new BlockBuilder(1);
    int features = kind.equals("dense") ? 20 : 2000;
    for (int row = 0; row < 5000; row++) {
      double own = kind.equals("ones") ? 1 : random.nextDouble();
      for (int j = row % (features / 20); j < features; j += features / 20) {
        builder.add(j, perCell == 2 ? own : random.nextDouble());
      }
      builder.endRow(1, 0);
    }
    long cells = 5000L * 20 * perCell;
    assertThat(SizeEstimator.estimate(builder.build(0)))
        .isBetween(cells + 8 * 5000 + 8 * features, cells + 16 * 5000 + 12 * features + 1000);
  }

  @Test
  void eachStrengthOfAPathKeepsEightBytesACoefficient() {
    try (TrainingSet data = cached(new Clicks(100_000, 20, LossKind.LOGISTIC, 1), 3000, 1)) {
      Problem problem = Problem.of(new LogisticLoss(), Penalties.elasticNet(1, 0), true, false);
      long p = data.summary().features().ids().length;
      assertThat(
              SizeEstimator.estimate(
                  new PathSearch(data, Settings.DEFAULT.with(PATH, 10), null, List.of(), line -> {})
                      .fit(problem)))
          .as("the features' ids are kept once")
          .isBetween(10 * 8 * p, 11 * 8 * p);
    }
  }
}
