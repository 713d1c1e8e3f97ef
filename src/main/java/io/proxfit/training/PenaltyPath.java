package io.proxfit.training;

import io.proxfit.InvalidInputException;
import io.proxfit.algebra.Dense;
import io.proxfit.cluster.JobName;
import io.proxfit.cluster.Lanes;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.local.Fold;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Objective;
import io.proxfit.penalty.Conjugate;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.penalty.Regularizer;
import io.proxfit.problem.Budget;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.problem.Require;
import io.proxfit.problem.Settings;
import io.proxfit.problem.SolverKind;
import io.proxfit.problem.Tuning;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Fits at falling strengths of the penalty, each from the one before, and optionally scored by
 * cross-validation. The terms that make a model sparse fall together, and L2 stays as it is.
 *
 * @param chosen the point of least held-out loss, or the last if there was no cross-validation
 */
public record PenaltyPath(List<Point> points, int chosen) {
  /** L2 zeroes nothing, so a path of L2 alone starts this far above where L1 would. */
  private static final double L2_HEADROOM = 1000;

  /**
   * Fits share jobs up to this many coefficients, and nonzeros for each core. Beyond them a job's
   * own cost is a small part of it, and each fit's memory would add up.
   */
  private static final int LIGHT_SIZE = 500;

  private static final double LIGHT_PASS = 5e6;

  /** Ten folds and the whole. */
  private static final int MAX_LANES = 11;

  /**
   * One strength.
   *
   * @param heldOutLoss the mean over the folds, with its standard error; null without folds
   */
  public record Point(
      double strength,
      Penalties penalties,
      Fit fit,
      @Nullable Double heldOutLoss,
      @Nullable Double standardError) {}

  public Point best() {
    return points.get(chosen);
  }

  /**
   * Fits {@code count} strengths, evenly spaced in their logarithm. They end at the strength that
   * the problem states; if it has no penalty, the path is of L1. {@code folds} is 0 for none.
   */
  public static PenaltyPath fit(
      TrainingSet data,
      Problem problem,
      Settings settings,
      int count,
      int folds,
      Consumer<String> progress) {
    Require.positive("--path", count);
    if (folds < 0 || folds == 1 || folds > data.summary().rows()) {
      throw new InvalidInputException(
          "--folds is %d. Give a number from 2 to the number of rows, %d.",
          folds, data.summary().rows());
    }
    if (settings.solver() == SolverKind.MLLIB) {
      throw new InvalidInputException(
          "--solver mllib cannot take --path, which needs warm starts. Use the default solver.");
    }
    Ray ray = new Ray(problem.penalties());
    double[] strengths;
    int lanes;
    try (Design design = Trainer.design(data, problem, settings, null)) {
      strengths = strengths(design, ray, count);
      lanes = lanes(design, settings);
    }
    if (folds > 0) {
      data.fixOrder();
    }
    List<Fit> fits = new ArrayList<>();
    Course course = new Course(data, problem, ray, strengths);
    List<Supplier<double[]>> parts = new ArrayList<>();
    parts.add(
        () -> {
          try (Design design = new Design(data, problem, null)) {
            course.follow(
                design,
                settings,
                fit -> {
                  fits.add(fit);
                  progress.accept("strength " + fits.size() + " of " + count);
                });
          }
          return new double[0];
        });
    for (int fold = 0; fold < folds; fold++) {
      Fold training = new Fold(fold, folds, false, settings.seed());
      parts.add(
          () -> {
            progress.accept("fold " + (training.index() + 1) + " of " + folds);
            return course.heldOutLosses(training, settings);
          });
    }
    List<double[]> byFold = Lanes.run(data.jobs(), parts, lanes).subList(1, 1 + folds);
    double[][] losses = new double[count][];
    Arrays.setAll(losses, index -> byFold.stream().mapToDouble(all -> all[index]).toArray());
    List<Point> points =
        IntStream.range(0, count)
            .mapToObj(index -> point(strengths[index], ray, fits.get(index), losses[index]))
            .toList();
    return new PenaltyPath(
        points,
        folds == 0
            ? count - 1
            : IntStream.range(0, count)
                .boxed()
                .min(Comparator.comparingDouble(index -> Dense.sum(losses[index])))
                .orElseThrow());
  }

  private static Point point(double strength, Ray ray, Fit fit, double[] losses) {
    if (losses.length == 0) {
      return new Point(strength, ray.at(strength), fit, null, null);
    }
    double mean = Dense.sum(losses) / losses.length;
    double scatter = Arrays.stream(losses).map(loss -> (loss - mean) * (loss - mean)).sum();
    return new Point(
        strength,
        ray.at(strength),
        fit,
        mean,
        Math.sqrt(scatter / (losses.length - 1) / losses.length));
  }

  /** How many of the folds and the whole fit run side by side. */
  private static int lanes(Design design, Settings settings) {
    double pass =
        (double) design.data().summary().entries() * design.outputs() / design.data().cores();
    boolean light = design.size() <= LIGHT_SIZE && pass <= LIGHT_PASS;
    return light && settings.solver() == SolverKind.EMSO_NEWTON ? MAX_LANES : 1;
  }

  /** The strengths, to be fitted on all rows or on those of a fold. */
  private record Course(TrainingSet data, Problem problem, Ray ray, double[] strengths) {
    void follow(Design design, Settings settings, Consumer<Fit> sink) {
      LinearModel before = null;
      LinearModel latest = null;
      for (int index = 0; index < strengths.length; index++) {
        LinearModel guess =
            before == null || latest == null || ray.given.coupled() != null
                ? latest
                : extrapolate(before, latest);
        try (JobName name = design.nameJobs("strength " + (index + 1))) {
          Fit fit =
              Trainer.fit(
                  design,
                  ray.at(strengths[index]),
                  settings.forPart("strength-" + (index + 1)),
                  guess,
                  round -> {});
          before = latest;
          latest = fit.model();
          sink.accept(fit);
        }
      }
    }

    /** The loss at each strength on the rows that a fold's training leaves out. */
    double[] heldOutLosses(Fold fold, Settings settings) {
      int number = fold.index() + 1;
      DoubleStream.Builder losses = DoubleStream.builder();
      try (JobName name = new JobName(data.blocks().context(), "fold " + number);
          Design training = new Design(data, problem, fold);
          Design held =
              new Design(data, problem, new Fold(fold.index(), fold.count(), true, fold.seed()))) {
        List<double[]> models = new ArrayList<>();
        int batch = held.size() <= LIGHT_SIZE ? strengths.length : 1;
        follow(
            training,
            settings.forPart("fold-" + number + "-of-" + fold.count()),
            fit -> {
              models.add(held.coordinates().fromInput(fit.model()));
              if (models.size() == batch) {
                Arrays.stream(held.meanLosses(models)).forEach(losses);
                models.clear();
              }
            });
      }
      return losses.build().toArray();
    }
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

  private static double[] strengths(Design design, Ray ray, int count) {
    double largest = zeroingStrength(design, ray) * (ray.isL2() ? L2_HEADROOM : 1);
    double stated = ray.stated();
    if (!(largest > 0 && Double.isFinite(largest))) {
      throw new InvalidInputException(
          "--path finds no strength to start from: no penalised feature bears on the label. Fit one"
              + " model instead.");
    }
    if (stated >= largest && count > 1) {
      throw new InvalidInputException(
          "--path runs from the strength %.6g down to the one that you give, but %s is not below"
              + " that. Give a smaller one.",
          largest, stated);
    }
    double ratio = stated > 0 ? stated / largest : design.rows() < design.features() ? 1e-2 : 1e-4;
    return IntStream.range(0, count)
        .mapToDouble(
            index ->
                index == count - 1 && stated > 0
                    ? stated
                    : largest * Math.pow(ratio, index / Math.max(1.0, count - 1)))
        .toArray();
  }

  /** The dual norm of the gradient at the best model that has no penalised part. */
  private static double zeroingStrength(Design design, Ray ray) {
    Penalties unit = ray.isL2() ? ray.given.withStrengths(0, 1, 0) : ray.at(1);
    Regularizer regularizer = design.coordinates().regularizer(unit);
    if (!new Conjugate(regularizer).isHomogeneous()) {
      throw new InvalidInputException(
          "--path needs a penalty that is a norm, to know where to start. Let isNorm() return true"
              + " if it is one, or fit one model.");
    }
    ElasticNet net = regularizer.net();
    // A bound at zero keeps a coefficient there; any other leaves it to the penalty.
    ElasticNet cone =
        new ElasticNet(0, net.l1(), net.factors(), cone(net.lower(), -1), cone(net.upper(), 1));
    Conjugate conjugate =
        new Conjugate(
            new Regularizer(
                design.features(),
                design.outputs(),
                cone,
                regularizer.structure(),
                unit.strength()));
    Settings precise =
        Settings.of(SolverKind.EMSO_NEWTON, new Budget(1e-12, 50, null, null), Tuning.DEFAULT);
    Objective objective = new Objective(design, regularizer, 0);
    double[] model = objective.clamp(design.constantModel());
    double strength = 0;
    for (int attempt = 0; attempt < 20; attempt++) {
      double needed;
      try (Evaluation at = objective.evaluate(model)) {
        needed = conjugate.gauge(Dense.times(-1, at.reducedGradient()));
      }
      if (needed <= strength / 2 || needed == 0) {
        return needed * (1 + 1e-9);
      }
      strength = 10 * needed;
      model =
          design
              .coordinates()
              .fromInput(
                  Trainer.fit(
                          design,
                          unit.withStrengths(
                              unit.l2(), unit.l1() * strength, unit.strength() * strength),
                          precise,
                          null,
                          round -> {})
                      .model());
    }
    return strength;
  }

  private static double @Nullable [] cone(double @Nullable [] bounds, double side) {
    return bounds == null
        ? null
        : Arrays.stream(bounds)
            .map(bound -> bound * side <= 0 ? 0 : side * Double.POSITIVE_INFINITY)
            .toArray();
  }

  /**
   * The penalties along the path. The strength is that of the structured term, else L1, else L2.
   */
  private record Ray(Penalties given) {
    boolean isL2() {
      return given.coupled() == null && given.l1() == 0 && given.l2() > 0;
    }

    double stated() {
      return given.coupled() != null ? given.strength() : isL2() ? given.l2() : given.l1();
    }

    Penalties at(double strength) {
      if (given.coupled() != null) {
        return given.withStrengths(
            given.l2(),
            given.strength() > 0 ? given.l1() * strength / given.strength() : 0,
            strength);
      }
      return isL2()
          ? given.withStrengths(strength, 0, 0)
          : given.withStrengths(given.l2(), strength, 0);
    }
  }
}
