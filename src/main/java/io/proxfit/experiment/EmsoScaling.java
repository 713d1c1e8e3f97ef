package io.proxfit.experiment;

import io.proxfit.report.Chart;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.ToDoubleFunction;

/** Figure 5 and table 3 of the EMSO paper: EMSO-CD against L-BFGS, as workers are added. */
final class EmsoScaling {
  static final List<Integer> WORKERS = List.of(5, 10, 20);

  private static final int ITERATIONS = 20;

  /** The fewest of EMSO-CD. */
  private static final int ROUNDS = 12;

  private EmsoScaling() {}

  static String note(EmsoTrials trials) {
    return EmsoBench.note(trials).replaceFirst("\\d+ workers", "5 to 20 workers");
  }

  /** From each method's runs, one for each number of workers. */
  static <T> Chart speedup(
      String title, String note, Map<String, List<T>> runs, ToDoubleFunction<T> seconds) {
    List<Chart.Series> series = new ArrayList<>();
    runs.forEach(
        (name, own) ->
            series.add(
                Chart.Series.of(
                    name,
                    List.of(0, 1, 2),
                    WORKERS::get,
                    k -> seconds.applyAsDouble(own.get(0)) / seconds.applyAsDouble(own.get(k)))));
    return new Chart(
        title,
        note,
        Chart.Axis.linear("workers"),
        Chart.Axis.linear("speed-up over 5 workers"),
        series);
  }

  static Figure figure(EmsoBench bench) {
    Map<String, List<Chart.Series>> curves = new LinkedHashMap<>();
    String note = "";
    for (int count : WORKERS) {
      EmsoTrials trials = bench.on(count);
      double optimum = bench.optimum(trials);
      BiConsumer<String, EmsoTrials.Run> add =
          (name, run) ->
              curves
                  .computeIfAbsent(name, unused -> new ArrayList<>())
                  .add(Curves.of(name + ", " + count, run, optimum));
      long batch = Collections.max(bench.longerBatches(trials, 0.25));
      for (EmsoMethod method : List.of(EmsoMethod.CD, EmsoMethod.DEFAULT_CD)) {
        add.accept(
            method.label(),
            trials.best(method, batch, Math.max(ROUNDS, bench.rounds(trials, batch))));
      }
      add.accept("L-BFGS", trials.lbfgs(ITERATIONS));
      note = note(trials);
    }
    List<Chart.Series> all = curves.values().stream().flatMap(List::stream).toList();
    // The closest that every run gets, rounded up.
    double goal =
        Math.ceil(1000 * all.stream().mapToDouble(Curves::closest).max().orElseThrow()) / 1000;
    List<Chart> charts = new ArrayList<>();
    for (int k = 0; k < WORKERS.size(); k++) {
      int index = k;
      charts.add(
          Curves.chart(
              WORKERS.get(k) + " workers",
              note,
              curves.values().stream().map(of -> of.get(index)).toList()));
    }
    Chart speedup =
        speedup("Speed-up to within " + goal, note, curves, curve -> Curves.secondsTo(curve, goal));
    charts.add(speedup);
    return new Figure(
        charts, List.of(Curves.times(all, goal), Curves.times(all, 0.02), Figure.listing(speedup)));
  }
}
