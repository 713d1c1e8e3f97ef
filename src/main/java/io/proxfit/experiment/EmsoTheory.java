package io.proxfit.experiment;

import static io.proxfit.data.schema.MessageSink.format;
import static io.proxfit.option.SolverOptions.LOCAL_PASSES;
import static io.proxfit.option.SolverOptions.MAX_ROUNDS;
import static io.proxfit.option.SolverOptions.SEED;

import io.proxfit.algebra.Dense;
import io.proxfit.block.Block;
import io.proxfit.cluster.Jobs;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.local.CoordinateFrame;
import io.proxfit.local.RowTable;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.loss.LogisticLoss;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.objective.Design;
import io.proxfit.objective.Objective;
import io.proxfit.option.LossKind;
import io.proxfit.option.Settings;
import io.proxfit.penalty.Regularizer;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.report.Chart;
import io.proxfit.solver.emso.ConservativeProblem;
import io.proxfit.solver.emso.MiniBatch;
import io.proxfit.synthetic.Measurements;
import io.proxfit.synthetic.Synthetic;
import io.proxfit.training.Trainer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Lemma 2 and theorem 1 of the EMSO paper. */
record EmsoTheory(ExperimentContext setting) {
  private static final int DRAWS = 200;
  private static final int SEEDS = 4;

  Figure figure() {
    Synthetic dense = new Measurements(20, LossKind.LOGISTIC, setting.seed());
    Problem problem = Problem.of(new LogisticLoss(), Penalties.elasticNet(0, 0), false, false);
    try (TrainingSet data =
        setting.data(
            LossKind.LOGISTIC,
            1,
            () -> dense.blocks(setting.context(), setting.scaled(20_000, 2000), 1))) {
      Chart variance = variance(data, problem);
      Chart rate = rate(data, problem);
      return new Figure(
          List.of(variance, rate),
          List.of(
              Figure.listing(variance),
              rate.series().stream()
                  .filter(series -> !series.dashed())
                  .map(series -> format("%.2f with %s", Figure.slope(series), series.name()))
                  .collect(
                      Collectors.joining(
                          " and ",
                          "The distance falls with the power ",
                          " of bT; the theorem promises −0.5."))));
    }
  }

  private Chart variance(TrainingSet data, Problem problem) {
    try (Design design = Trainer.design(data, problem, Settings.DEFAULT, null)) {
      Shipment<CoordinateFrame> frame = design.frame();
      Regularizer none = Objective.of(design, problem.penalties()).regularizer();
      RowLoss loss = problem.loss();
      long seed = setting.seed();
      List<double[]> rows =
          Jobs.collect(
                  "measurement",
                  data.blocks(),
                  blocks -> measure(blocks.next(), frame, loss, none, seed))
              .get(0);
      return new Chart(
          "Lemma 2: variance of a batch's gradient",
          "At zero, over " + DRAWS + " batches",
          Chart.Axis.log("batch size"),
          Chart.Axis.log("variance"),
          List.of(
              Chart.Series.of("measured", rows, row -> row[0], row -> row[1]),
              Chart.Series.of("(n − b)/(n − 1) · B²/b", rows, row -> row[0], row -> row[2])
                  .asReference()));
    }
  }

  /** For each batch size b of one block: b, the measured variance, and the lemma's. */
  private static List<double[]> measure(
      Block block, Shipment<CoordinateFrame> frame, RowLoss loss, Regularizer none, long seed) {
    Shard shard = Shard.of(block, frame);
    RowTable all = shard.table();
    int n = all.count();
    double[] zero = new double[all.features() + 1];
    Function<MiniBatch, double[]> gradient =
        batch ->
            new ConservativeProblem(
                    batch.share(List.of(shard)).overAll(all.features()),
                    loss,
                    none,
                    false,
                    zero,
                    zero)
                .gradient();
    double[] mean = gradient.apply(new MiniBatch(1, seed, 0, true));
    // At zero, a row's gradient is ±x/2.
    double spread =
        IntStream.range(0, n).mapToDouble(i -> all.rows().squaredNorm(i) / 4).sum() / n
            - Dense.dot(mean, mean);
    return DoubleStream.of(0.0005, 0.005, 0.05, 0.5, 0.9)
        .map(share -> Math.ceil(share * n))
        .mapToObj(
            b ->
                new double[] {
                  b,
                  IntStream.range(0, DRAWS)
                          .mapToDouble(
                              draw -> {
                                MiniBatch batch = new MiniBatch(b / n, seed, draw, true);
                                double[] error = Dense.minus(gradient.apply(batch), mean);
                                return Dense.dot(error, error);
                              })
                          .sum()
                      / DRAWS,
                  (n - b) / (n - 1) * spread / b
                })
        .toList();
  }

  private double objective(TrainingSet data, Problem problem, Settings settings) {
    return LongStream.range(setting.seed(), setting.seed() + SEEDS)
            .mapToDouble(seed -> Trainer.fit(data, problem, settings.with(SEED, seed)).objective())
            .sum()
        / SEEDS;
  }

  /** The default γ is the theorem's, proportional to √(T/b). */
  private Chart rate(TrainingSet data, Problem problem) {
    double optimum = Trainer.fit(data, problem, Settings.DEFAULT).objective();
    List<Integer> rounds = Stream.of(4, 16, 64, 256).limit(setting.scale() < 1 ? 2 : 4).toList();
    List<Chart.Series> series = new ArrayList<>();
    for (long batch : new long[] {30, 300}) {
      Settings settings = EmsoMethod.CD.settings(batch).with(LOCAL_PASSES, 10);
      series.add(
          Chart.Series.of(
              "b = " + batch,
              rounds,
              t -> (double) batch * t,
              t -> objective(data, problem, settings.with(MAX_ROUNDS, t)) - optimum));
    }
    series.add(Figure.reference("1/√(bT)", series.get(0), examples -> 1 / Math.sqrt(examples)));
    return new Chart(
        "Theorem 1: the rate",
        "emso-cd's last iterate, mean of " + SEEDS + " runs",
        Chart.Axis.log("examples bT"),
        Chart.Axis.log("distance to the optimum"),
        series);
  }
}
