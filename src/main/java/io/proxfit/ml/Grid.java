package io.proxfit.ml;

import io.proxfit.cluster.TrainingSet;
import io.proxfit.option.ModelOptions;
import io.proxfit.option.Settings;
import io.proxfit.option.SolverKind;
import io.proxfit.option.SolverOptions;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.Model;
import org.apache.spark.sql.Dataset;
import org.jspecify.annotations.Nullable;

/**
 * Fits of several settings to the same rows. They cache those once, and each starts from the
 * nearest that has converged. Every fit still goes through its estimator's own {@code fit}, and
 * finds the grid on its thread. Not public API.
 */
public final class Grid {
  /** The fits that are kept to start from. */
  private static final int REMEMBERED = 8;

  private static final ThreadLocal<Grid> CURRENT = new ThreadLocal<>();

  /** For each estimator that is being tuned, the grid of its latest fold. */
  private static final Map<Estimator<?>, Grid> FOLDS = new WeakHashMap<>();

  private final Dataset<?> data;
  private final ReentrantLock busy = new ReentrantLock();
  private final Deque<Earlier> fits = new ArrayDeque<>();
  private @Nullable Object cachedFor;
  private @Nullable TrainingSet rows;

  private record Earlier(Problem problem, Settings settings, LinearModel model) {}

  private Grid(Dataset<?> data) {
    this.data = data;
  }

  static @Nullable Grid current() {
    return CURRENT.get();
  }

  /** The estimators' models, in their order. They are fitted from the strongest penalty down. */
  public static List<Model<?>> fit(List<Estimator<?>> estimators, Dataset<?> data) {
    Model<?>[] models = new Model<?>[estimators.size()];
    Grid grid = new Grid(data);
    try {
      IntStream.range(0, models.length)
          .boxed()
          .sorted(Comparator.comparingDouble(e -> -strength((ProxParams<?>) estimators.get(e))))
          .forEachOrdered(e -> models[e] = grid.during(() -> estimators.get(e).fit(data)));
    } finally {
      grid.release();
    }
    return List.of(models);
  }

  private static double strength(ProxParams<?> estimator) {
    Parameters given = new Parameters(estimator);
    return given.shared("regParam", Double.class)
        + given.settings().only(ModelOptions.PENALTIES).given().values().stream()
            .mapToDouble(value -> value instanceof Double strength ? strength : 0)
            .sum();
  }

  /**
   * One setting's fit, which shares a grid if Spark's CrossValidator or TrainValidationSplit asks
   * for it on a fold. They do not tell when a fold ends, but their next fit is on other rows, and
   * that releases it. So their last fit, on all rows, must keep nothing.
   */
  static <M> M tuning(Estimator<?> estimator, Dataset<?> data, Supplier<M> fit) {
    Grid grid;
    Grid before;
    boolean onFold = isOnFold();
    synchronized (FOLDS) {
      before = FOLDS.remove(estimator);
      grid = before != null && before.data == data ? before : onFold ? new Grid(data) : null;
      if (grid != null) {
        FOLDS.put(estimator, grid);
      }
    }
    if (before != null && before != grid) {
      before.release();
    }
    // Fits that run side by side each cache their own rows.
    if (grid == null || !grid.busy.tryLock()) {
      return fit.get();
    }
    boolean ended = false;
    try {
      M model = grid.during(fit);
      ended = true;
      return model;
    } finally {
      if (!ended) {
        grid.release();
      }
      grid.busy.unlock();
    }
  }

  /** The tuners fit a fold's settings in futures, and all rows on their own thread. */
  private static boolean isOnFold() {
    return StackWalker.getInstance()
        .walk(
            frames ->
                frames
                    .map(StackWalker.StackFrame::getClassName)
                    .dropWhile(name -> !isTuner(name))
                    .dropWhile(name -> isTuner(name) || name.startsWith("scala.runtime."))
                    .findFirst())
        .filter(name -> name.startsWith("scala.concurrent.Future"))
        .isPresent();
  }

  private static boolean isTuner(String className) {
    return className.startsWith("org.apache.spark.ml.tuning.");
  }

  private <M> M during(Supplier<M> fit) {
    CURRENT.set(this);
    try {
      return fit.get();
    } finally {
      CURRENT.remove();
    }
  }

  /** The cached rows, loaded anew unless the fit before had an equal {@code key}. */
  TrainingSet rows(Object key, Supplier<TrainingSet> load) {
    if (rows == null || !key.equals(cachedFor)) {
      release();
      rows = load.get();
      cachedFor = key;
    }
    return rows;
  }

  /**
   * Only a fit that converged under the same budget is a start that cannot change what a setting
   * gives.
   */
  void remember(Problem problem, Settings settings, Fit fit) {
    if (fit.converged() && settings.solver() == SolverKind.EMSO_NEWTON) {
      fits.addFirst(new Earlier(problem, solving(settings), fit.model()));
      if (fits.size() > REMEMBERED) {
        fits.removeLast();
      }
    }
  }

  /**
   * The model of the most similar penalty, if any. Without a penalty the optimum may be no single
   * model.
   */
  @Nullable LinearModel neighbour(Problem problem, Settings settings) {
    return fits.stream()
        .filter(
            other ->
                !problem.penalties().isAbsent()
                    && other.settings.equals(solving(settings))
                    && other.problem.loss().name().equals(problem.loss().name())
                    && other.problem.standardize() == problem.standardize()
                    && Arrays.equals(other.problem.classes(), problem.classes()))
        .min(
            Comparator.comparingDouble(
                other -> distance(other.problem.penalties(), problem.penalties())))
        .map(Earlier::model)
        .orElse(null);
  }

  private static Settings solving(Settings settings) {
    return settings.only(SolverOptions.RUNS, SolverOptions.BUDGETS, SolverOptions.TUNING);
  }

  private static double distance(Penalties a, Penalties b) {
    return distance(a.l2(), b.l2())
        + 2 * distance(a.l1(), b.l1())
        + 2 * distance(a.strength(), b.strength());
  }

  /** From 0 for equal strengths to 1 where only one is given. */
  private static double distance(double a, double b) {
    return a == b ? 0 : Math.abs(a - b) / (a + b);
  }

  private void release() {
    busy.lock();
    try {
      if (rows != null) {
        rows.close();
      }
      rows = null;
      fits.clear();
    } finally {
      busy.unlock();
    }
  }
}
