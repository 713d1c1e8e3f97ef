package io.proxfit.experiment;

import static io.proxfit.data.schema.MessageSink.format;
import static io.proxfit.option.SolverOptions.BATCH_SIZE;

import io.proxfit.data.schema.MessageSink;
import io.proxfit.problem.Round;
import io.proxfit.report.Chart;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** Figures 1, 2 and 4 of the EMSO paper. */
record EmsoFigures(EmsoBench bench) {
  static final int NODES = 12;
  static final Chart.Axis BATCH = Chart.Axis.log("batch size");
  private static final Chart.Axis OBJECTIVE = Chart.Axis.linear("objective");

  private List<Chart.Series> byBatch(EmsoTrials trials, ToDoubleFunction<EmsoTrials.Run> value) {
    return EmsoMethod.ALL.stream()
        .map(
            method ->
                Chart.Series.of(
                    method.label(),
                    bench.batches(trials),
                    batch -> batch,
                    batch -> value.applyAsDouble(bench.best(trials, method, batch))))
        .toList();
  }

  private Chart atFixedExamples(EmsoTrials trials) {
    long batch = bench.batches(trials).get(0);
    return new Chart(
        format("Objective after %,d examples", batch * bench.rounds(trials, batch)),
        MessageSink.count(trials.data.partitions(), "partition"),
        BATCH,
        OBJECTIVE,
        byBatch(trials, run -> run.fit().objective()));
  }

  static Figure listed(Chart... charts) {
    return new Figure(List.of(charts), Arrays.stream(charts).map(Figure::listing).toList());
  }

  Figure batchSize() {
    return listed(atFixedExamples(bench.on(1)));
  }

  /** The time that EMSO-CD takes for the fixed number of examples, in the largest batches. */
  private double yardstick(EmsoTrials trials) {
    return bench.best(trials, EmsoMethod.CD, Collections.max(bench.batches(trials))).time().total();
  }

  /** The objective at a run's last look within some time. */
  private static double objectiveBy(EmsoTrials.Run run, double seconds) {
    return run.fit().history().stream()
        .filter(round -> round.round() == 0 || run.seconds(round) <= seconds)
        .mapToDouble(Round::objective)
        .min()
        .orElseThrow();
  }

  Figure time() {
    EmsoTrials trials = bench.on(1);
    double optimum = bench.optimum(trials);
    double seconds = 2 * yardstick(trials);
    List<Chart.Series> curves = new ArrayList<>();
    for (EmsoMethod method : EmsoMethod.ALL) {
      EmsoTrials.Run best =
          bench.batches(trials).stream()
              .map(batch -> bench.best(trials, method, batch))
              .min(Comparator.comparingDouble(run -> objectiveBy(run, seconds)))
              .orElseThrow();
      curves.add(
          Curves.of(
              method.label() + " (" + best.settings().value(BATCH_SIZE) + ")",
              best.time().total() < seconds ? trials.lasting(best, seconds) : best,
              optimum));
    }
    curves.add(Curves.of("L-BFGS", trials.lbfgs(50), optimum));
    List<double[]> liblinear = Liblinear.curve(trials.data, trials.problem, 2 * seconds);
    if (liblinear.isEmpty()) {
      bench.setting.voice().warn("LIBLINEAR is left out: the rows do not fit in the driver.");
    } else {
      curves.add(
          Chart.Series.of(
              "LIBLINEAR", liblinear, point -> point[0], point -> point[1] / optimum - 1));
    }
    return new Figure(
        List.of(
            Curves.chart(
                "Distance against time",
                EmsoBench.note(trials) + "; batch sizes in brackets",
                curves)),
        List.of(
            Curves.times(curves, 0.1), Curves.times(curves, 0.02), Curves.times(curves, 0.001)));
  }

  Figure distributed() {
    EmsoTrials trials = bench.on(NODES);
    Chart examples = atFixedExamples(trials);
    double seconds = yardstick(trials);
    return listed(
        examples,
        new Chart(
            format("Objective after %.3g seconds", seconds),
            EmsoBench.note(trials),
            BATCH,
            OBJECTIVE,
            byBatch(trials, run -> trials.lasting(run, seconds).fit().objective())));
  }
}
