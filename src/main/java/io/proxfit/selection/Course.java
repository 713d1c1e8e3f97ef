package io.proxfit.selection;

import io.proxfit.algebra.Dense;
import io.proxfit.engine.JobLabel;
import io.proxfit.objective.Design;
import io.proxfit.option.Settings;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Penalties;
import io.proxfit.training.Trainer;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.Consumer;

/** The fits at falling strengths of one ray, each from those before it. */
record Course(Ray ray, double[] strengths) implements Serializable {
  /** On all rows or on those of a fold, as the design has them. */
  void follow(Design design, Settings settings, Consumer<Fit> sink) {
    Settings own = ray.share() == null ? settings : settings.forPart("share-" + ray.share());
    LinearModel before = null;
    LinearModel latest = null;
    for (int index = 0; index < strengths.length; index++) {
      LinearModel guess =
          before == null || latest == null || ray.given().coupled() != null
              ? latest
              : extrapolate(before, latest);
      try (JobLabel name = design.nameJobs("strength " + (index + 1))) {
        Fit fit =
            Trainer.fit(
                design,
                ray.at(strengths[index]),
                own.forPart("strength-" + (index + 1)),
                guess,
                round -> {});
        before = latest;
        latest = fit.model();
        sink.accept(fit);
      }
    }
  }

  Penalties weakest() {
    return ray.at(strengths[strengths.length - 1]);
  }

  /** One more step like the last, stopping any coefficient that would change its sign. */
  private static LinearModel extrapolate(LinearModel before, LinearModel latest) {
    double[][] values = new double[latest.outputs()][latest.features().length];
    for (int k = 0; k < values.length; k++) {
      double[] earlier = before.values()[k];
      double[] later = latest.values()[k];
      Arrays.setAll(
          values[k],
          j -> (2 * later[j] - earlier[j]) * later[j] > 0 ? 2 * later[j] - earlier[j] : 0);
    }
    return new LinearModel(
        latest.width(),
        latest.features(),
        values,
        Dense.minus(Dense.times(2, latest.intercepts()), before.intercepts()));
  }
}
