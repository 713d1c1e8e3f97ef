package io.proxfit.report;

import static io.proxfit.data.schema.MessageSink.format;

import io.proxfit.data.schema.MessageSink;
import io.proxfit.problem.Fit;
import io.proxfit.problem.Round;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Several solvers' fits of one problem, measured against its optimum. */
public record Standings(double optimum, double tolerance, List<Entry> entries) {
  /** One solver's fit, and how its time was spent. */
  public record Entry(Fit fit, Workload.Split split) {
    String name() {
      return fit.solver().label();
    }
  }

  /** The relative distances that are tabled: powers of ten down to the tolerance. */
  List<Double> accuracies() {
    double finest = Math.max(tolerance, 1e-12);
    return DoubleStream.concat(
            IntStream.range(1, 12)
                .mapToDouble(k -> Double.parseDouble("1e-" + k))
                .filter(level -> level > finest),
            DoubleStream.of(finest))
        .boxed()
        .toList();
  }

  double distance(Round round) {
    return (round.objective() - optimum) / Math.max(Math.abs(optimum), Double.MIN_NORMAL);
  }

  private Optional<Round> reached(Entry entry, double accuracy) {
    return entry.fit.history().stream().filter(round -> distance(round) <= accuracy).findFirst();
  }

  /** Who came first to the finest accuracy that anyone reached. */
  public String verdict() {
    List<Double> levels = new ArrayList<>(accuracies());
    Collections.reverse(levels);
    for (double level : levels) {
      ToDoubleFunction<Entry> seconds =
          entry -> reached(entry, level).map(Round::seconds).orElse(Double.POSITIVE_INFINITY);
      List<Entry> order = entries.stream().sorted(Comparator.comparingDouble(seconds)).toList();
      double best = seconds.applyAsDouble(order.get(0));
      if (Double.isFinite(best)) {
        StringBuilder text =
            new StringBuilder(
                format(
                    "%s came within %.0e of the optimum first, in %.2f s",
                    order.get(0).name(), level, best));
        for (Entry entry : order.subList(1, order.size())) {
          double ratio = seconds.applyAsDouble(entry) / Math.max(best, 1e-3);
          Round last = entry.fit.last();
          text.append("; " + entry.name())
              .append(
                  Double.isFinite(ratio)
                      ? format(" took %.1f times as long", ratio)
                      : format(" ended %.0e away after %.2f s", distance(last), last.seconds()));
        }
        return text + ".";
      }
    }
    return "No solver came within a tenth of the optimum. Raise the budget.";
  }

  /** A header, and then for each accuracy each solver's seconds and rounds. */
  List<List<String>> cells() {
    List<List<String>> cells = new ArrayList<>();
    cells.add(row("Within", Entry::name));
    for (double level : accuracies()) {
      cells.add(
          row(
              format("%.0e", level),
              entry -> reached(entry, level).map(Standings::cost).orElse("not reached")));
    }
    return cells;
  }

  private List<String> row(String first, Function<Entry, String> cell) {
    return Stream.concat(Stream.of(first), entries.stream().map(cell)).toList();
  }

  private static String cost(Round round) {
    return format("%.2f s, %s", round.seconds(), MessageSink.count(round.round(), "round"));
  }

  /** The table for a terminal. */
  public String table() {
    return cells().stream()
        .map(
            row ->
                String.format("%-8s", row.get(0))
                    + row.stream()
                        .skip(1)
                        .map(cell -> String.format("%24s", cell))
                        .collect(Collectors.joining())
                    + "\n")
        .collect(Collectors.joining());
  }

  /** The JSON report. */
  public Map<String, @Nullable Object> figures() {
    Map<String, @Nullable Object> figures = new LinkedHashMap<>();
    figures.put("verdict", verdict());
    figures.put("optimum", optimum);
    figures.put("solvers", entries.stream().map(this::figures).toList());
    return figures;
  }

  private Map<String, Object> figures(Entry entry) {
    List<Map<String, Object>> reached = new ArrayList<>();
    for (double level : accuracies()) {
      reached(entry, level)
          .map(
              round ->
                  Map.of("accuracy", level, "seconds", round.seconds(), "rounds", round.round()))
          .ifPresent(line -> reached.add(new TreeMap<>(line)));
    }
    Map<String, Object> figures =
        new TreeMap<>(Map.of("solver", entry.name(), "seconds", entry.split, "reached", reached));
    figures.put("objective", entry.fit.objective());
    figures.put("rounds", entry.fit.last().round());
    figures.put("converged", entry.fit.converged());
    figures.put("fitSeconds", entry.fit.seconds());
    figures.put("history", entry.fit.history());
    return figures;
  }
}
