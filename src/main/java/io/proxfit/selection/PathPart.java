package io.proxfit.selection;

import io.proxfit.engine.BlockSet;
import io.proxfit.engine.JobLabel;
import io.proxfit.engine.Task;
import io.proxfit.local.Fold;
import io.proxfit.objective.Design;
import io.proxfit.option.Criterion;
import io.proxfit.option.Settings;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Problem;
import io.proxfit.problem.StopReason;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The fits of a path on all rows, or on those outside one fold, and their scores.
 *
 * @param training null for all rows
 */
record PathPart(
    Problem problem,
    List<Course> courses,
    Settings settings,
    Criterion criterion,
    @Nullable Fold training)
    implements Serializable {
  /** Models of up to so many coefficients wait for each other, to be scored in one job. */
  private static final int LIGHT_SIZE = 500;

  /**
   * What a part gives.
   *
   * @param fits none for a fold
   * @param unfinished how many stopped short
   */
  record Result(List<Fit> fits, List<HeldOutRows.Score> scores, long unfinished)
      implements Serializable {}

  Task<BlockSet, Result> asTask() {
    return rows -> run(rows, null, step -> {});
  }

  /** {@code validation} scores the fits on all rows, if there is any. */
  Result run(BlockSet data, @Nullable HeldOutRows validation, Consumer<String> progress) {
    if (training == null) {
      List<Fit> fits = new ArrayList<>();
      int count = courses.stream().mapToInt(course -> course.strengths().length).sum();
      try (Design design = new Design(data, problem, null)) {
        Result scored =
            follow(
                design,
                settings,
                validation,
                fit -> {
                  fits.add(fit);
                  progress.accept("strength " + fits.size() + " of " + count);
                });
        return new Result(fits, scored.scores, scored.unfinished);
      }
    }
    int number = training.index() + 1;
    int count = training.dealing().count();
    progress.accept("fold " + number + " of " + count);
    try (JobLabel name = data.nameJobs("fold " + number);
        Design design = new Design(data, problem, training)) {
      return follow(
          design,
          settings.forPart("fold-" + number + "-of-" + count),
          new HeldOutRows(data, design.classes(), training.otherSide()),
          fit -> {});
    }
  }

  private Result follow(
      Design design, Settings own, @Nullable HeldOutRows heldOut, Consumer<Fit> sink) {
    List<HeldOutRows.Score> scores = new ArrayList<>();
    List<StopReason> reasons = new ArrayList<>();
    List<LinearModel> waiting = new ArrayList<>();
    for (Course course : courses) {
      int batch = design.size() <= LIGHT_SIZE ? course.strengths().length : 1;
      course.follow(
          design,
          own,
          fit -> {
            sink.accept(fit);
            reasons.add(fit.stopReason());
            if (heldOut != null
                && waiting.add(heldOut.serving().apply(fit))
                && waiting.size() == batch) {
              scores.addAll(heldOut.score(design, waiting, criterion));
              waiting.clear();
            }
          });
    }
    // The stochastic solvers are meant to end on their budget.
    return new Result(
        List.of(),
        scores,
        settings.solver().isStochastic()
            ? 0
            : reasons.stream().filter(reason -> reason != StopReason.TOLERANCE).count());
  }
}
