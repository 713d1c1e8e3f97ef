package io.proxfit.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxfit.loss.LogisticLoss;
import io.proxfit.loss.row.PointwiseLoss;
import io.proxfit.option.LossKind;
import io.proxfit.option.Settings;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.synthetic.Clicks;
import io.proxfit.synthetic.Synthetic;
import io.proxfit.testing.SparkTest;
import io.proxfit.testing.TroubledLogistic;
import io.proxfit.training.Trainer;
import java.util.Arrays;
import java.util.Collections;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.apache.spark.SparkConf;
import org.apache.spark.TaskContext;
import org.junit.jupiter.api.Test;

/** Tasks that fail, and blocks that do not stay in memory, change no result. */
class FaultTest extends SparkTest {
  private static final Synthetic DATA = new Clicks(5000, 10, LossKind.LOGISTIC, 1);
  private static final Problem PROBLEM =
      Problem.of(new LogisticLoss(), Penalties.elasticNet(1e-3, 0), true, false);
  private static final AtomicInteger FAILURES = new AtomicInteger();

  /** Spark gets a megabyte for its cache. */
  @Override
  public SparkConf conf() {
    return super.conf()
        .setMaster("local[2,3]")
        .set("spark.memory.fraction", "0.001")
        .set("spark.storage.unrollMemoryThreshold", "1024");
  }

  @Test
  void failingTasksLeaveTheResultAsItIs() {
    try (TrainingSet data = cached(DATA, 4000, 4)) {
      Fit calm = Trainer.fit(data, PROBLEM, Settings.DEFAULT);
      Fit troubled =
          Trainer.fit(
              data,
              new Problem(new PointwiseLoss(new Flaky()), PROBLEM.penalties(), true, false, null),
              Settings.DEFAULT);
      assertThat(FAILURES).hasValueGreaterThan(4);
      assertThat(troubled.objective()).isCloseTo(calm.objective(), withinPercentage(1e-4));
    }
  }

  @Test
  void sparkKnowsWhatAPartitionOfManyBlocksWeighs() {
    double[][] rows = new double[200][21];
    Arrays.stream(rows).forEach(row -> Arrays.setAll(row, j -> j + 0.5));
    try (TrainingSet parts = cached(Collections.nCopies(12, rows).toArray(double[][][]::new));
        BlockCache whole = new BlockCache(parts.blocks().coalesce(1))) {
      whole.items().count();
      assertThat(sc().getRDDStorageInfo())
          .hasSize(2)
          .allSatisfy(
              cache ->
                  assertThat(cache.memSize() + cache.diskSize())
                      .isBetween(12L * 200 * 21 * 8, 2 * 12L * 200 * 21 * 8));
    }
  }

  @Test
  void blocksOnDiskAreAllRead() {
    try (TrainingSet data = cached(DATA, 200_000, 1)) {
      Fit fit = Trainer.fit(data, PROBLEM, Settings.DEFAULT);
      assertThat(sc().getRDDStorageInfo()[0].diskSize()).isPositive();
      assertThat(fit.objective()).isCloseTo(objective(fit.model(), 200_000), within(1e-10));
      assertThat(fit.converged()).isTrue();
    }
  }

  private static double objective(LinearModel model, int rows) {
    return LongStream.range(0, rows)
                .mapToObj(DATA::row)
                .mapToDouble(
                    row ->
                        Math.log1p(
                            Math.exp(
                                (1 - 2 * row.label())
                                    * (model.intercepts()[0]
                                        + Arrays.stream(row.features())
                                            .mapToDouble(j -> model.coefficient(0, j))
                                            .sum()))))
                .sum()
            / rows
        + 1e-3 / 2 * Arrays.stream(model.values()[0]).map(w -> w * w).sum();
  }

  /** The logistic loss, failing each task's first attempt to use it. */
  private record Flaky() implements TroubledLogistic {

    @Override
    public void trouble(TaskContext task) {
      if (task.attemptNumber() == 0) {
        throw new IllegalStateException("failure " + FAILURES.incrementAndGet());
      }
    }
  }
}
