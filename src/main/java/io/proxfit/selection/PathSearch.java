package io.proxfit.selection;

import static io.proxfit.option.ModelOptions.CHOOSE_BY;
import static io.proxfit.option.ModelOptions.FOLDS;
import static io.proxfit.option.ModelOptions.FOLD_COLUMN;
import static io.proxfit.option.ModelOptions.L1_SHARE;
import static io.proxfit.option.ModelOptions.ONE_STANDARD_ERROR;
import static io.proxfit.option.ModelOptions.PATH;
import static io.proxfit.option.ModelOptions.STANDARD_ERRORS;
import static io.proxfit.option.ModelOptions.VALIDATION;
import static io.proxfit.option.SolverOptions.CHECKPOINT;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.inference.StandardErrors;
import io.proxfit.local.Fold;
import io.proxfit.objective.Design;
import io.proxfit.option.Criterion;
import io.proxfit.option.Settings;
import io.proxfit.option.SolverKind;
import io.proxfit.penalty.Penalty;
import io.proxfit.problem.Fit;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.training.DispersionSearch;
import io.proxfit.training.Trainer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Fits a path, on all rows and without each fold, and scores its models.
 *
 * @param validation the separate rows, if there are any
 * @param classNames those of the problem's classes, in their order
 */
public record PathSearch(
    TrainingSet data,
    Settings settings,
    @Nullable HeldOutRows validation,
    List<String> classNames,
    Consumer<String> progress) {

  /**
   * A path without a given end goes further while its penalty costs this part of the held-out loss.
   */
  private static final double NOTICEABLE = 0.01;

  /** Three times four digits are all that a fit resolves. */
  private static final int MAX_DEPTH = 3;

  /**
   * The strengths end at the one that the problem states; if it has no penalty, the path is of L1.
   */
  public PenaltyPath fit(Problem stated) {
    requireSuited(stated, settings);
    Problem problem = withDispersion(stated);
    boolean open = rays(problem, settings).get(0).stated() == 0;
    PenaltyPath path = fit(problem, 1);
    for (int depth = 2; open && depth <= MAX_DEPTH && path.gainBeyond() > NOTICEABLE; depth++) {
      progress.accept("the best strength lies beyond the path, which now goes further");
      PenaltyPath deeper =
          new PathSearch(data, settings.forPart("depth-" + depth), validation, classNames, progress)
              .fit(problem, depth);
      if (deeper.cost(deeper.best()) >= path.cost(path.best())) {
        break;
      }
      path = deeper;
    }
    return open || !path.endsAtItsChoice()
        ? path
        : path.warning(
            Message.of(
                "The chosen strength %.6g is the end of the path, so a weaker penalty may be"
                    + " better. End the path at a lower strength.",
                path.best().strength()));
  }

  /** Refuses a path that does not suit a problem, whatever its data. */
  public static void requireSuited(Problem problem, Settings settings) {
    Penalty coupled = problem.penalties().coupled();
    if (coupled != null && settings.has(L1_SHARE)) {
      throw new InvalidInputException(
          "{l1-share} divides a strength between L1 and L2, so it cannot go with %s. Drop one.",
          Penalties.option(coupled));
    }
    List<Ray> rays = rays(problem, settings);
    if (rays.size() > 1 && Stream.of(FOLDS, FOLD_COLUMN, VALIDATION).noneMatch(settings::has)) {
      throw new InvalidInputException(
          "{l1-share} has several values, and nothing to choose among them by. Give {folds},"
              + " {fold-column} or {validation}.");
    }
    settings.get(CHOOSE_BY, Criterion.LOSS).requireSuited(problem.loss());
    if (settings.has(STANDARD_ERRORS) && !rays.stream().allMatch(Ray::isL2)) {
      throw StandardErrors.selects(Message.of("a {path} that is not of L2 alone"));
    }
  }

  private static List<Ray> rays(Problem problem, Settings settings) {
    Penalties given = problem.penalties();
    return settings.has(L1_SHARE)
        ? Arrays.stream(settings.value(L1_SHARE))
            .distinct()
            .mapToObj(share -> new Ray(given, share))
            .toList()
        : List.of(new Ray(given, null));
  }

  private PenaltyPath fit(Problem problem, int depth) {
    Criterion criterion = settings.get(CHOOSE_BY, Criterion.usual(problem.loss()));
    List<Message> warnings = new ArrayList<>();
    List<PathPart> parts = new ArrayList<>();
    List<Course> courses;
    boolean inTasks;
    try (Design design = Trainer.design(data, problem, settings, null)) {
      Folds folds =
          settings.has(FOLDS) || settings.has(FOLD_COLUMN)
              ? Folds.of(design, settings, criterion, classNames)
              : null;
      if (validation != null) {
        validation.requireSuited(problem.loss(), criterion);
      }
      courses = courses(design, depth);
      // A task cannot save checkpoints, or reach other rows.
      inTasks =
          data.isSmall(design.outputs())
              && settings.solver() == SolverKind.EMSO_NEWTON
              && !settings.has(CHECKPOINT)
              && validation == null;
      parts.add(new PathPart(problem, courses, settings, criterion, null));
      for (int index = 0; folds != null && index < folds.dealing().count(); index++) {
        parts.add(
            new PathPart(
                problem, courses, settings, criterion, new Fold(index, folds.dealing(), false)));
      }
      warnings.addAll(folds == null ? List.of() : folds.warnings());
    }
    List<PathPart.Result> results =
        inTasks
            ? inTasks(parts)
            : parts.stream().map(part -> part.run(data, validation, progress)).toList();
    List<Fit> fits = results.get(0).fits();
    List<PathPart.Result> scored =
        results.stream().filter(part -> !part.scores().isEmpty()).toList();
    long unfinished = scored.stream().mapToLong(PathPart.Result::unfinished).sum();
    if (unfinished > 0) {
      warnings.add(
          Message.of(
              "%d of the fits that were scored stopped short of the tolerance, so the choice may be"
                  + " off. Raise the budget, or end the path at a stronger penalty.",
              unfinished));
    }
    List<PenaltyPath.Point> points = points(courses, fits, scored);
    return scored.isEmpty()
        ? new PenaltyPath(problem, points, points.size() - 1, null, warnings)
        : new PenaltyPath(
            problem,
            points,
            PenaltyPath.choose(points, criterion, settings.has(ONE_STANDARD_ERROR)),
            criterion,
            warnings);
  }

  /** Losses at different α cannot be compared, so it is estimated once, at the weakest strength. */
  private Problem withDispersion(Problem problem) {
    if (!DispersionSearch.isNeeded(problem)) {
      return problem;
    }
    Penalties weakest;
    try (Design design = Trainer.design(data, problem, settings, null)) {
      weakest = courses(design, 1).get(0).weakest();
    }
    progress.accept("estimating the dispersion");
    return problem.with(
        DispersionSearch.fit(
                data, problem.with(weakest), settings.forPart("dispersion"), null, round -> {})
            .problem()
            .loss());
  }

  private List<Course> courses(Design design, int depth) {
    return rays(design.problem(), settings).stream()
        .map(ray -> new Course(ray, ray.strengths(design, settings.value(PATH), depth)))
        .toList();
  }

  /** One job, with a task for all rows and one for each fold. */
  private List<PathPart.Result> inTasks(List<PathPart> parts) {
    progress.accept("the whole path" + (parts.size() > 1 ? " and its folds" : "") + " in one job");
    return data.inTasks("path", parts.stream().map(PathPart::asTask).toList());
  }

  private List<PenaltyPath.Point> points(
      List<Course> courses, List<Fit> fits, List<PathPart.Result> scored) {
    return IntStream.range(0, fits.size())
        .mapToObj(
            index -> {
              Course course = courses.get(index / settings.value(PATH));
              double strength = course.strengths()[index % settings.value(PATH)];
              List<HeldOutRows.Score> scores =
                  scored.stream().map(part -> part.scores().get(index)).toList();
              return new PenaltyPath.Point(
                  strength,
                  course.ray().share(),
                  course.ray().at(strength),
                  fits.get(index),
                  scores.isEmpty() ? null : PenaltyPath.Mean.of(scores, HeldOutRows.Score::loss),
                  scores.isEmpty() ? null : PenaltyPath.Mean.of(scores, HeldOutRows.Score::score));
            })
        .toList();
  }
}
