package io.proxfit.experiment;

import static io.proxfit.data.schema.MessageSink.format;

import io.proxfit.data.schema.MessageSink;
import io.proxfit.report.Chart;
import io.proxfit.report.Workload;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** Figure 3 of the EMSO paper, and what else tells the cost of a round. */
record EmsoSynchronisation(EmsoBench bench) {
  /** The solver's own choice of slices. */
  private static final int OWN = -1;

  private record Point(long batch, Workload.Split time) {}

  Figure figure() {
    EmsoTrials trials = bench.on(EmsoFigures.NODES);
    // A round's cost depends on its own rows alone, so the last batch may be all of them.
    List<Long> all = bench.longerBatches(trials, 1);
    List<Long> usual = bench.longerBatches(trials, 0.25);
    Map<String, List<Point>> times = new LinkedHashMap<>();
    for (EmsoMethod method : EmsoMethod.ALL) {
      times.put(method.label(), byBatch(trials, method, method.published() ? usual : all, OWN));
    }
    times.put("The same, on the driver", byBatch(trials, EmsoMethod.DEFAULT_CD, lastTwo(usual), 0));
    String note = EmsoBench.note(trials);
    return EmsoFigures.listed(
        new Chart(
            "Share of a round in synchronisation",
            note,
            EmsoFigures.BATCH,
            Chart.Axis.linear("share"),
            series(times, time -> 1 - time.compute() / time.total())),
        new Chart(
            "Time of a round",
            note,
            EmsoFigures.BATCH,
            Chart.Axis.log("milliseconds"),
            series(times, time -> 1000 * time.total())),
        speedup(lastTwo(all)),
        check(lastTwo(usual)));
  }

  private static List<Long> lastTwo(List<Long> batches) {
    return batches.subList(Math.max(0, batches.size() - 2), batches.size());
  }

  /** Enough to tell their cost. The paper's draws take longer, and so need fewer. */
  private static int rounds(EmsoMethod method, long batch) {
    return (batch > 100_000 ? 4 : 20) * (method.published() ? 1 : 2);
  }

  private static Workload.Split round(
      EmsoTrials trials, EmsoMethod method, long batch, int slices) {
    int rounds = rounds(method, batch);
    Workload.Split all = trials.rounds(method, batch, rounds, slices).time();
    return new Workload.Split(
        all.compute() / rounds, all.synchronisation() / rounds, all.driver() / rounds);
  }

  private static List<Point> byBatch(
      EmsoTrials trials, EmsoMethod method, List<Long> batches, int slices) {
    return batches.stream()
        .map(batch -> new Point(batch, round(trials, method, batch, slices)))
        .toList();
  }

  private static List<Chart.Series> series(
      Map<String, List<Point>> times, ToDoubleFunction<Workload.Split> value) {
    return times.entrySet().stream()
        .map(
            method ->
                Chart.Series.of(
                    method.getKey(),
                    method.getValue(),
                    Point::batch,
                    point -> value.applyAsDouble(point.time)))
        .toList();
  }

  private Chart speedup(List<Long> batches) {
    Map<String, List<Workload.Split>> points = new LinkedHashMap<>();
    String note = "";
    for (int workers : EmsoScaling.WORKERS) {
      EmsoTrials trials = bench.on(workers);
      note = EmsoScaling.note(trials);
      for (long batch : batches) {
        points
            .computeIfAbsent(format("%,d rows", batch), unused -> new ArrayList<>())
            .add(round(trials, EmsoMethod.DEFAULT_CD, batch, OWN));
      }
    }
    return EmsoScaling.speedup(
        "Speed-up of a round of " + EmsoMethod.DEFAULT_CD.label(),
        note,
        points,
        Workload.Split::total);
  }

  /** With the model on the driver, and in a slice for each worker. */
  private Chart check(List<Long> batches) {
    List<Chart.Series> series = new ArrayList<>();
    for (int workers = 1; workers <= 2; workers++) {
      EmsoTrials trials = bench.on(workers);
      for (int slices : new int[] {0, workers}) {
        series.add(
            Chart.Series.of(
                MessageSink.count(workers, "worker") + (slices == 0 ? ", driver" : ", slices"),
                batches,
                batch -> batch,
                batch -> {
                  EmsoTrials.Timing run =
                      trials.rounds(
                          EmsoMethod.DEFAULT_CD, batch, rounds(EmsoMethod.CD, batch), slices);
                  return run.virtual().total() / run.real().total();
                }));
      }
    }
    return new Chart(
        "The simulation against real runs",
        EmsoMethod.DEFAULT_CD.label() + "; 1 is agreement",
        EmsoFigures.BATCH,
        Chart.Axis.linear("simulated over real time"),
        series);
  }
}
