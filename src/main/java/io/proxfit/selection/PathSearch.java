package io.proxfit.selection;

import static java.util.Objects.requireNonNullElse;

import io.proxfit.cluster.JobName;
import io.proxfit.cluster.Lanes;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.local.Fold;
import io.proxfit.objective.Design;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.problem.Settings;
import io.proxfit.problem.SolverKind;
import io.proxfit.problem.StopReason;
import io.proxfit.training.DispersionSearch;
import io.proxfit.training.Trainer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Fits a path, on all rows and without each fold, and scores its models.
 *
 * @param validation the separate rows, if the choice has any
 * @param classNames those of the problem's classes, in their order
 */
public record PathSearch(
    TrainingSet data,
    Choice choice,
    Settings settings,
    @Nullable HeldOutRows validation,
    List<String> classNames,
    Consumer<String> progress) {
  /**
   * Fits share jobs up to this many coefficients, and nonzeros for each core. Beyond them a job's
   * own cost is a small part of it, and each fit's memory would add up.
   */
  private static final int LIGHT_SIZE = 500;

  private static final double LIGHT_PASS = 5e6;

  /** Ten folds and the whole. */
  private static final int MAX_LANES = 11;

  /**
   * A path without a given end goes further while its penalty costs this part of the held-out loss.
   */
  private static final double NOTICEABLE = 0.01;

  /** Three times four digits are all that a fit resolves. */
  private static final int MAX_DEPTH = 3;

  /** What fits on some rows give: their scores, and how many stopped short. */
  private record Scored(List<HeldOutRows.Score> scores, long unfinished) {}

  /**
   * The strengths end at the one that the problem states; if it has no penalty, the path is of L1.
   */
  public PenaltyPath fit(Problem stated) {
    choice.requireSuited(stated, settings, false);
    Problem problem = withDispersion(stated);
    boolean open = choice.rays(problem.penalties()).get(0).stated() == 0;
    PenaltyPath path = fit(problem, 1);
    for (int depth = 2; open && depth <= MAX_DEPTH && path.gainBeyond() > NOTICEABLE; depth++) {
      progress.accept("the best strength lies beyond the path, which now goes further");
      PenaltyPath deeper =
          new PathSearch(
                  data,
                  choice,
                  settings.forPart("depth-" + depth),
                  validation,
                  classNames,
                  progress)
              .fit(problem, depth);
      if (deeper.cost(deeper.best()) >= path.cost(path.best())) {
        break;
      }
      path = deeper;
    }
    return open || !path.endsAtItsChoice()
        ? path
        : path.warning(
            String.format(
                Locale.ROOT,
                "The chosen strength %.6g is the end of the path, so a weaker penalty may be"
                    + " better. End the path at a lower strength.",
                path.best().strength()));
  }

  private PenaltyPath fit(Problem problem, int depth) {
    Criterion criterion = requireNonNullElse(choice.criterion(), Criterion.usual(problem.loss()));
    List<String> warnings = new ArrayList<>();
    List<Fit> fits = new ArrayList<>();
    List<Supplier<Scored>> parts = new ArrayList<>();
    List<Course> courses;
    int lanes;
    try (Design design = Trainer.design(data, problem, settings, null)) {
      Folds folds =
          choice.hasFolds()
              ? Folds.of(design, choice, criterion, settings.seed(), classNames)
              : null;
      if (validation != null) {
        validation.requireSuited(problem.loss(), criterion);
      }
      courses = courses(design, depth);
      lanes = lanes(design);
      parts.add(() -> onAllRows(problem, courses, criterion, fits));
      for (int index = 0; folds != null && index < folds.dealing().count(); index++) {
        Fold training = new Fold(index, folds.dealing(), false);
        parts.add(() -> onFold(problem, courses, criterion, training));
      }
      warnings.addAll(folds == null ? List.of() : folds.warnings());
    }
    List<Scored> scored =
        Lanes.run(data.jobs(), parts, lanes).stream()
            .filter(part -> !part.scores.isEmpty())
            .toList();
    long unfinished = scored.stream().mapToLong(Scored::unfinished).sum();
    if (unfinished > 0) {
      warnings.add(
          unfinished
              + " of the fits that were scored stopped short of the tolerance, so the choice may be"
              + " off. Raise the budget, or end the path at a stronger penalty.");
    }
    List<PenaltyPath.Point> points = points(courses, fits, scored);
    return scored.isEmpty()
        ? new PenaltyPath(problem, points, points.size() - 1, null, warnings)
        : new PenaltyPath(
            problem,
            points,
            PenaltyPath.choose(points, criterion, choice.oneStandardError()),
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
    return choice.rays(design.problem().penalties()).stream()
        .map(ray -> new Course(ray, ray.strengths(design, choice.count(), depth)))
        .toList();
  }

  /** How many of the folds and the whole fit run side by side. */
  private int lanes(Design design) {
    double pass = (double) data.summary().entries() * design.outputs() / data.cores();
    boolean light = design.size() <= LIGHT_SIZE && pass <= LIGHT_PASS;
    return light && settings.solver() == SolverKind.EMSO_NEWTON ? MAX_LANES : 1;
  }

  private Scored onAllRows(
      Problem problem, List<Course> courses, Criterion criterion, List<Fit> fits) {
    try (Design design = new Design(data, problem, null)) {
      return follow(
          design,
          courses,
          settings,
          validation,
          criterion,
          fit -> {
            fits.add(fit);
            progress.accept("strength " + fits.size() + " of " + courses.size() * choice.count());
          });
    }
  }

  private Scored onFold(Problem problem, List<Course> courses, Criterion criterion, Fold training) {
    int number = training.index() + 1;
    int count = training.dealing().count();
    progress.accept("fold " + number + " of " + count);
    try (JobName name = new JobName(data.blocks().context(), "fold " + number);
        Design design = new Design(data, problem, training)) {
      return follow(
          design,
          courses,
          settings.forPart("fold-" + number + "-of-" + count),
          new HeldOutRows(data, design.classes(), training.otherSide()),
          criterion,
          fit -> {});
    }
  }

  private Scored follow(
      Design design,
      List<Course> courses,
      Settings own,
      @Nullable HeldOutRows heldOut,
      Criterion criterion,
      Consumer<Fit> sink) {
    List<HeldOutRows.Score> scores = new ArrayList<>();
    List<StopReason> reasons = new ArrayList<>();
    List<LinearModel> waiting = new ArrayList<>();
    int batch = design.size() <= LIGHT_SIZE ? choice.count() : 1;
    for (Course course : courses) {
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
    return new Scored(
        scores,
        settings.solver().isStochastic()
            ? 0
            : reasons.stream().filter(reason -> reason != StopReason.TOLERANCE).count());
  }

  private List<PenaltyPath.Point> points(
      List<Course> courses, List<Fit> fits, List<Scored> scored) {
    return IntStream.range(0, fits.size())
        .mapToObj(
            index -> {
              Course course = courses.get(index / choice.count());
              double strength = course.strengths()[index % choice.count()];
              List<HeldOutRows.Score> scores =
                  scored.stream().map(part -> part.scores.get(index)).toList();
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
