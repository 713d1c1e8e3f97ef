package io.proxfit.experiment;

import de.bwaldvogel.liblinear.Feature;
import de.bwaldvogel.liblinear.FeatureNode;
import de.bwaldvogel.liblinear.Linear;
import de.bwaldvogel.liblinear.Parameter;
import de.bwaldvogel.liblinear.SolverType;
import io.proxfit.algebra.Dense;
import io.proxfit.block.Rows;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.local.RowTable;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Objective;
import io.proxfit.option.Settings;
import io.proxfit.problem.Problem;
import io.proxfit.training.Trainer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * LIBLINEAR's trust-region Newton method. It is a solver for one machine, so it gets the rows on
 * the driver.
 */
final class Liblinear {
  private static final int BYTES_PER_ENTRY = 56;

  private Liblinear() {}

  /**
   * Points (seconds, objective), from a run at each of several tolerances until one takes more than
   * {@code patience} seconds; none if the rows do not fit.
   */
  static List<double[]> curve(TrainingSet data, Problem problem, double patience) {
    if (data.summary().entries() * BYTES_PER_ENTRY > Runtime.getRuntime().maxMemory()) {
      return List.of();
    }
    try (Design design = Trainer.design(data, problem, Settings.DEFAULT, null)) {
      de.bwaldvogel.liblinear.Problem rows = rows(design);
      Objective objective = Objective.of(design, problem.penalties());
      Linear.disableDebugOutput();
      List<double[]> points = new ArrayList<>();
      // The first run warms the JVM.
      for (double tolerance : new double[] {0.3, 0.3, 1e-1, 1e-2, 1e-3, 1e-4}) {
        long start = System.nanoTime();
        de.bwaldvogel.liblinear.Model model =
            Linear.train(
                rows,
                new Parameter(
                    SolverType.L2R_LR, 1 / (problem.penalties().l2() * rows.l), tolerance));
        double seconds = (System.nanoTime() - start) / 1e9;
        try (Evaluation at =
            objective.evaluate(
                Arrays.copyOf(
                    Dense.times(model.getLabels()[0], model.getFeatureWeights()), rows.n + 1))) {
          points.add(new double[] {seconds, at.exactValue()});
        }
        if (seconds > patience && points.size() > 3) {
          break;
        }
      }
      return points.subList(1, points.size());
    }
  }

  private static de.bwaldvogel.liblinear.Problem rows(Design design) {
    List<Feature[]> features = new ArrayList<>();
    DoubleStream.Builder labels = DoubleStream.builder();
    for (RowTable table : TrainingSet.behind(design.data()).gather(design.frame())) {
      Rows rows = table.rows();
      for (int i = 0; i < table.count(); i++) {
        features.add(
            IntStream.range(rows.starts()[i], rows.starts()[i + 1])
                .mapToObj(e -> new FeatureNode(rows.indices()[e] + 1, rows.values()[e]))
                .toArray(Feature[]::new));
        labels.add(table.labels()[0][i]);
      }
    }
    de.bwaldvogel.liblinear.Problem problem = new de.bwaldvogel.liblinear.Problem();
    problem.l = features.size();
    problem.n = design.features();
    problem.bias = -1;
    problem.x = features.toArray(Feature[][]::new);
    problem.y = labels.build().toArray();
    return problem;
  }
}
