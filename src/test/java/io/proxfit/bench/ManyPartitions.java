package io.proxfit.bench;

import io.proxfit.block.Block;
import io.proxfit.block.BlockBuilder;
import io.proxfit.block.RowFeed;
import io.proxfit.block.SortedSets;
import io.proxfit.cluster.Jobs;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.local.Seeds;
import io.proxfit.loss.LogisticLoss;
import io.proxfit.option.LossKind;
import io.proxfit.option.Settings;
import io.proxfit.option.SolverKind;
import io.proxfit.problem.Fit;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.problem.Round;
import io.proxfit.synthetic.Clicks;
import io.proxfit.synthetic.Synthetic;
import io.proxfit.testing.Meter;
import io.proxfit.training.Trainer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.stream.IntStream;

/** Generated clicks on many partitions: rounds, bytes, and the time against MLlib's. */
record ManyPartitions(Bench bench) {
  private static final int ROWS = 500_000;
  private static final Clicks CLICKS = new Clicks(1_000_000, 20, LossKind.LOGISTIC, 7);
  private static final double CLOSE = 1e-4;

  /** Enough for MLlib to come that close. */
  private static final int ITERATIONS = 24;

  void print() throws Exception {
    Bench.header(
        "Partitions", "Rounds", "Jobs", "Seconds", "MB", "MB a job", "The same by the model");
    for (int partitions : new int[] {2, 32, 256}) {
      try (TrainingSet data =
          TrainingSet.load(CLICKS.blocks(bench.context(), ROWS, partitions), "clicks")) {
        printRounds(String.valueOf(partitions), data);
      }
    }
    try (TrainingSet data = shuffled(32)) {
      printRounds("32, with the features in random order", data);
    }
    printRace();
  }

  private TrainingSet shuffled(int partitions) {
    return TrainingSet.load(
        bench
            .context()
            .parallelize(IntStream.range(0, partitions).boxed().toList(), partitions)
            .flatMap(partition -> shuffledRows(partition, partitions).blocks(partition, 1)),
        "clicks");
  }

  private static RowFeed shuffledRows(int partition, int partitions) {
    PrimitiveIterator.OfInt rows =
        IntStream.range(0, ROWS).filter(i -> i % partitions == partition).iterator();
    return builder -> rows.hasNext() && addShuffled(CLICKS.row(rows.nextInt()), builder);
  }

  private static boolean addShuffled(Synthetic.Sample row, BlockBuilder builder) {
    for (int feature : row.features()) {
      builder.add(Seeds.permuted(feature, CLICKS.width(), 1), 1);
    }
    builder.label(0, row.label());
    builder.endRow(1, 0);
    return true;
  }

  private static Problem problem(double l2) {
    return Problem.of(new LogisticLoss(), Penalties.elasticNet(l2, 0), true, false);
  }

  private void printRounds(String name, TrainingSet data) throws Exception {
    List<Fit> fits = new ArrayList<>();
    Meter meter =
        Meter.of(
            bench.context().sc(),
            () -> fits.add(Trainer.fit(data, problem(4e-6), Settings.DEFAULT)));
    long features = data.summary().features().ids().length;
    long answers =
        Jobs.collect("features", data.blocks(), ManyPartitions::held).stream()
            .mapToLong(held -> Math.min(12L * held, 8 * features))
            .sum();
    boolean tree = 8 * features * data.partitions() > 32 << 20;
    long merged = tree ? (long) Math.sqrt(data.partitions()) : 0;
    Fit fit = fits.get(0);
    Bench.row(
        "%s | %d%s | %d | %.1f | %.0f | %.1f | %.1f",
        name,
        fit.last().round(),
        fit.converged() ? "" : ", not converged",
        meter.jobs(),
        fit.seconds(),
        meter.bytes() / 1e6,
        meter.bytes() / 1e6 / meter.jobs(),
        (8 * features * (1 + merged) + answers) / 1e6);
  }

  private static int held(Iterator<Block> blocks) {
    int[] features = new int[0];
    while (blocks.hasNext()) {
      features = SortedSets.union(features, blocks.next().features());
    }
    return features.length;
  }

  private void printRace() {
    Clicks clicks = new Clicks(4_000_000, 39, LossKind.LOGISTIC, 7);
    try (TrainingSet data =
        TrainingSet.load(clicks.blocks(bench.context(), 2_000_000, 32), "clicks")) {
      Fit own = Trainer.fit(data, problem(1e-6), Settings.DEFAULT);
      Fit peer = Trainer.fit(data, problem(1e-6), Settings.of(SolverKind.MLLIB, 0, ITERATIONS));
      Round first = firstClose(own, own.objective());
      Round second = firstClose(peer, own.objective());
      Bench.header(
          "Proxfit to 1e-4, s",
          "Rounds",
          "MLlib, s",
          "Iterations",
          "Ratio",
          "Proxfit to its proof of 1e-6, s",
          "Rounds");
      Bench.row(
          "%.1f | %d | %.1f | %d | %.1f | %.1f | %d",
          first.seconds(),
          first.round(),
          second.seconds(),
          second.round(),
          second.seconds() / first.seconds(),
          own.seconds(),
          own.last().round());
    }
  }

  private static Round firstClose(Fit fit, double optimum) {
    return fit.history().stream()
        .filter(round -> round.objective() <= optimum * (1 + CLOSE))
        .findFirst()
        .orElseThrow();
  }
}
