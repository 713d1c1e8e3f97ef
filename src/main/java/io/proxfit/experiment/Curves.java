package io.proxfit.experiment;

import static io.proxfit.data.schema.MessageSink.format;

import io.proxfit.report.Chart;
import java.util.List;
import java.util.stream.Collectors;

/** Runs as curves of the distance to the optimum against time. */
final class Curves {
  private Curves() {}

  static Chart.Series of(String name, EmsoTrials.Run run, double optimum) {
    return Chart.Series.of(
        name,
        run.fit().history().subList(1, run.fit().history().size()),
        run::seconds,
        round -> round.objective() / optimum - 1);
  }

  static Chart chart(String title, String note, List<Chart.Series> curves) {
    return new Chart(
        title,
        note,
        Chart.Axis.log("seconds"),
        Chart.Axis.log("relative distance to the optimum"),
        curves);
  }

  static double closest(Chart.Series curve) {
    return curve.points().stream().mapToDouble(point -> point[1]).min().orElseThrow();
  }

  /** When a curve first comes this close, interpolating in logarithms; NaN if it never does. */
  static double secondsTo(Chart.Series curve, double distance) {
    double[] before = curve.points().get(0);
    for (double[] point : curve.points()) {
      if (point[1] <= distance) {
        return before[1] <= distance
            ? point[0]
            : before[0]
                + (point[0] - before[0])
                    * Math.log(before[1] / distance)
                    / Math.log(before[1] / Math.max(point[1], 1e-16));
      }
      before = point;
    }
    return Double.NaN;
  }

  static String times(List<Chart.Series> curves, double distance) {
    return curves.stream()
        .map(
            curve ->
                curve.name()
                    + (Double.isNaN(secondsTo(curve, distance))
                        ? " never"
                        : format(" %.2f s", secondsTo(curve, distance))))
        .collect(Collectors.joining(", ", "To within " + distance + ": ", "."));
  }
}
