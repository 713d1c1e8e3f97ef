package io.proxfit.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.proxfit.cluster.TrainingSet;
import io.proxfit.data.TrainingData;
import io.proxfit.loss.LogisticLoss;
import io.proxfit.option.LossKind;
import io.proxfit.option.Settings;
import io.proxfit.problem.Fit;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.synthetic.Clicks;
import io.proxfit.synthetic.Measurements;
import io.proxfit.synthetic.Synthetic;
import io.proxfit.testing.Meter;
import io.proxfit.training.Trainer;
import java.nio.file.Path;
import org.apache.spark.storage.RDDInfo;

/** How time and memory grow with rows and features, on generated data. */
record Scaling(Bench bench) {
  private static final Problem PROBLEM =
      Problem.of(new LogisticLoss(), Penalties.elasticNet(1e-5, 0), true, false);

  void print() throws Exception {
    Bench.header(
        "Ten times as many",
        "Before, s",
        "After, s",
        "Time ratio",
        "Cache ratio",
        "Peak heap ratio");
    compare(
        "rows of LIBSVM to load (200,000 before)",
        loading("clicks", 200_000, 1_000_000),
        loading("clicks", 2_000_000, 1_000_000));
    compare(
        "rows of CSV to load (100,000 before)",
        loading("dense", 100_000, 20),
        loading("dense", 1_000_000, 20));
    compare(
        "rows to load and fit (50,000 before)",
        fitting(50_000, 1_000_000),
        fitting(500_000, 1_000_000));
    compare(
        "features to load and fit (1 million before)",
        fitting(500_000, 1_000_000),
        fitting(500_000, 10_000_000));
  }

  private Meter.Work loading(String kind, int rows, int features) {
    Path file = Bench.generated(kind, rows, features);
    return () -> bench.load(file, "label", LossKind.LOGISTIC, 2).close();
  }

  private Meter.Work fitting(int rows, int features) {
    Path file = Bench.generated("clicks", rows, features);
    return () -> {
      try (TrainingData data = bench.load(file, "label", LossKind.LOGISTIC, 2)) {
        assertThat(Trainer.fit(data.set(), PROBLEM, Settings.DEFAULT).converged()).isTrue();
      }
    };
  }

  private void compare(String name, Meter.Work small, Meter.Work large) throws Exception {
    Meter[] meters = new Meter[2];
    double smallHeap =
        Bench.peakMegabytes(() -> meters[0] = Meter.of(bench.spark().sparkContext(), small));
    double largeHeap =
        Bench.peakMegabytes(() -> meters[1] = Meter.of(bench.spark().sparkContext(), large));
    double[] seconds = Bench.medians(3, small, large);
    Bench.row(
        "%s | %.2f | %.2f | %.1f | %.1f | %.1f",
        name,
        seconds[0],
        seconds[1],
        seconds[1] / seconds[0],
        (double) meters[1].cachedBytes() / meters[0].cachedBytes(),
        largeHeap / smallHeap);
  }

  /**
   * Dense rows that take 1.8 GB as blocks. The launcher runs this in a small heap and in a large
   * one.
   */
  void printBeyondMemory() throws Exception {
    measure("Dense, 5,500,000 × 40", new Measurements(40, LossKind.LOGISTIC, 1), 5_500_000, 2);
  }

  void printWide() throws Exception {
    measure(
        "Clicks, 1,000,000 × 28,000,000, 59 a row",
        new Clicks(28_000_000, 59, LossKind.LOGISTIC, 1),
        1_000_000,
        4);
  }

  private void measure(String name, Synthetic source, long rows, int partitions) throws Exception {
    Bench.header(
        "Data",
        "Heap, MB",
        "Features that occur",
        "Blocks, MB",
        "On disk, MB",
        "Rounds",
        "Fit, s",
        "Objective",
        "Gap");
    try (TrainingSet data =
        TrainingSet.load(source.blocks(bench.context(), rows, partitions), name)) {
      Fit fit = Trainer.fit(data, PROBLEM, Settings.DEFAULT);
      RDDInfo cache = bench.spark().sparkContext().getRDDStorageInfo()[0];
      Bench.row(
          "%s | %d | %,d | %.0f | %.0f | %d | %.1f | %.10f | %.0e",
          name,
          Runtime.getRuntime().maxMemory() / 1_000_000,
          data.summary().features().ids().length,
          (cache.memSize() + cache.diskSize()) / 1e6,
          cache.diskSize() / 1e6,
          fit.last().round(),
          fit.seconds(),
          fit.objective(),
          fit.last().dualityGap());
    }
  }
}
