package io.proxfit.solver.dap;

import static io.proxfit.option.SolverOptions.AS_PUBLISHED;
import static io.proxfit.option.SolverOptions.AVERAGE;
import static io.proxfit.option.SolverOptions.BATCH_SIZE;
import static io.proxfit.option.SolverOptions.DECAY;
import static io.proxfit.option.SolverOptions.LOCAL_STEPS;
import static io.proxfit.option.SolverOptions.MAX_STALENESS;
import static io.proxfit.option.SolverOptions.SCHEDULE;
import static io.proxfit.option.SolverOptions.SHARED_MEMORY;
import static io.proxfit.option.SolverOptions.STEP;
import static io.proxfit.option.SolverOptions.VARIANCE_REDUCTION;
import static io.proxfit.option.SolverOptions.WORKERS;

import io.proxfit.Message;
import io.proxfit.objective.Design;
import io.proxfit.objective.Objective;
import io.proxfit.objective.Smoothness;
import io.proxfit.option.Schedule;
import io.proxfit.option.Settings;
import io.proxfit.option.SolverKind;
import io.proxfit.penalty.Regularizer;
import io.proxfit.problem.Budget;
import io.proxfit.problem.DivergenceException;
import io.proxfit.sparse.FeatureGroups;
import io.proxfit.sparse.Occurrences;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The settings of a run, with every default worked out. */
final class SgdPlan {
  /**
   * By default, a lone worker's diminishing step on the whole model ends this many times shorter.
   */
  private static final double DIMINUTION = 30;

  /**
   * Steps on single rows pay while their groups have at most this many features for each nonzero.
   */
  private static final double SMALL_GROUPS = 32;

  /** A task of fewer nonzeros is shorter than its job's own overhead. */
  private static final double LEAST_ENTRIES = 250_000;

  /** More turns of all workers in a pass gain little, and each sends its features again. */
  private static final int MOST_TURNS = 4;

  /** A budget of more passes than this lets caution grow more slowly. */
  private static final double FEW_PASSES = 5;

  private final Design design;
  private final Settings settings;
  private final int workers;

  /** Whether a Δ is divided by the workers that hold its features. */
  private final boolean divided;

  private final int tasksPerPass;
  private final @Nullable Integer localSteps;
  private final StepRule rule;
  private final WholeStep whole;
  private final @Nullable FeatureSteps sparse;
  private final double rowsPerTask;
  private final double firstStep;
  private @Nullable Smoothness smoothness;

  SgdPlan(Objective objective, Settings settings) {
    this.settings = settings;
    design = objective.design();
    boolean threads = settings.has(SHARED_MEMORY);
    int cores = threads ? Runtime.getRuntime().availableProcessors() : design.data().cores();
    workers = solver() == SolverKind.PSGD ? 1 : settings.get(WORKERS, cores);
    // Workers that each cover the whole remaining distance would overshoot it together. A task on
    // Spark can, and so can one proximal step near a corner, which only a precise run notices.
    divided =
        solver() == SolverKind.DAP
            && !settings.has(AS_PUBLISHED)
            && (!threads || settings.has(VARIANCE_REDUCTION));
    double reach =
        settings.has(AS_PUBLISHED)
            ? Double.POSITIVE_INFINITY
            : FeatureGroups.reach(objective.regularizer());
    int batch = batchSize(reach);
    Integer given = settings.get(LOCAL_STEPS);
    localSteps =
        threads || (given == null && settings.has(AS_PUBLISHED)) ? Integer.valueOf(1) : given;
    // The fewer rows are under way at a time, the fewer workers hold a rare feature.
    double turns =
        Math.min(workers / 2.0, design.data().summary().entries() / LEAST_ENTRIES / workers);
    tasksPerPass = workers * (batch == 1 ? (int) Math.max(1, Math.min(turns, MOST_TURNS)) : 1);
    rowsPerTask =
        localSteps != null
            ? (double) batch * localSteps
            : Math.max(
                batch, (double) design.rows() / Math.max(tasksPerPass, design.data().partitions()));
    double steps = Budget.plannedExamples(settings, design.rows(), rowsPerTask) / batch;
    rule = rule(batch, steps, Double.isInfinite(reach));
    Regularizer regularizer = objective.regularizer();
    sparse = Double.isFinite(reach) ? featureSteps(objective, steps) : null;
    whole = new WholeStep(regularizer, relativeSteps(objective), divided ? 1.0 / workers : 1);
    firstStep =
        sparse == null
            ? rule.step()
            : batch * sparse.on(new int[0], new FeatureGroups(regularizer), batch).step(0, 0);
  }

  /** Steps are on single rows by default, unless the user gave a setting that counts steps. */
  private int batchSize(double reach) {
    double perRow = (double) design.data().summary().entries() / design.rows();
    // Variance reduction takes the noise out of small batches, which leaves more steps in a pass.
    long least = settings.has(VARIANCE_REDUCTION) ? 8 : 32;
    boolean byRows =
        design.rows() > least
            && Double.isFinite(reach)
            && Math.min(reach, design.features() / perRow) <= SMALL_GROUPS
            && solver() != SolverKind.TAP
            && !settings.has(STEP)
            && !settings.has(DECAY)
            && !settings.has(LOCAL_STEPS);
    long usual =
        byRows || settings.has(SHARED_MEMORY)
            ? 1
            : Math.max(least, design.rows() / (100L * (divided ? workers : 1)));
    long wanted = settings.get(BATCH_SIZE, usual);
    return (int) Math.min(Math.min(wanted, design.rows()), Integer.MAX_VALUE);
  }

  private Smoothness smoothness() {
    if (smoothness == null) {
      smoothness = Smoothness.of(design);
    }
    return smoothness;
  }

  private boolean isNoisy(int batch) {
    return !settings.has(VARIANCE_REDUCTION) && batch < design.rows();
  }

  private boolean isConstant(int batch) {
    return !settings.has(SCHEDULE) ? !isNoisy(batch) : settings.get(SCHEDULE) == Schedule.CONSTANT;
  }

  /** The steps that are taken at one model, without a division that makes up for it. */
  private int overlap() {
    return divided ? 1 : workers;
  }

  /** Its step is 0 where each feature has its own. */
  private StepRule rule(int batch, double steps, boolean onWhole) {
    // On Spark, more workers already mean shorter steps, and so less noise to wait out.
    double diminution =
        settings.has(SHARED_MEMORY) ? DIMINUTION : Math.max(2, DIMINUTION / workers);
    double step = settings.get(STEP, 0.0);
    if (step == 0 && onWhole) {
      step = 1 / (smoothness().ofBatch(batch) + (overlap() - 1) * smoothness().whole());
      // Under noise, the best constant step falls as 1/√T.
      step /= isConstant(batch) && isNoisy(batch) ? Math.sqrt(1 + steps / 1000) : 1;
    }
    return new StepRule(
        design.loss(),
        design.intercept(),
        design.rows(),
        batch,
        step,
        isConstant(batch)
            ? Double.POSITIVE_INFINITY
            : settings.get(DECAY, Math.max(10, steps / diminution)),
        settings.seed(),
        settings.has(AS_PUBLISHED));
  }

  private FeatureSteps featureSteps(Objective objective, double steps) {
    Occurrences known = new Occurrences(objective);
    int batch = rule.batchSize();
    boolean alone = batch == 1 && overlap() == 1 && solver() != SolverKind.TAP;
    double passes = steps * batch / design.rows();
    double pace = (double) batch / design.rows() / Math.sqrt(Math.max(1, passes / FEW_PASSES));
    boolean own = rule.step() == 0 && isNoisy(batch) && !settings.has(DECAY);
    return new FeatureSteps(
        design.ship(known, known.bytes()),
        rule.step() / batch,
        curvatures(alone || rule.step() > 0 ? 0 : smoothness().whole()),
        new FeatureSteps.Schedule(
            isNoisy(batch) || rule.step() > 0
                ? null
                : design.ship(SteadyCaution.of(design, known, mostCurvature())),
            isConstant(batch) ? pace * steps / 2 : 0,
            own && !isConstant(batch) ? pace : 0,
            own ? Double.POSITIVE_INFINITY : rule.decay()),
        divided ? workers - 1 : 0,
        rowsPerTask / design.rows(),
        overlap());
  }

  private double mostCurvature() {
    return design.loss().maxCurvature(design.data().summary().largestLabel());
  }

  /** A class's slope is bounded, so its margin may move further than that of an exponential. */
  private FeatureSteps.Curvatures curvatures(double ofMean) {
    double usual = design.usualCurvature();
    return new FeatureSteps.Curvatures(
        usual, mostCurvature() / usual, ofMean, design.loss().classifies() ? 8 : 1.5);
  }

  /** Where the whole model takes each step, a feature of little curvature can take a longer one. */
  private double @Nullable [] relativeSteps(Objective objective) {
    Regularizer regularizer = objective.regularizer();
    if (sparse != null || settings.has(AS_PUBLISHED) || settings.has(STEP)) {
      return null;
    }
    Occurrences known = new Occurrences(objective);
    FeatureSteps.Curvatures bounds = curvatures(smoothness().whole());
    double ofRows = smoothness().ofBatch(rule.batchSize()) - bounds.whole();
    double[] metric = new double[design.size() + design.outputs()];
    for (int i = 0; i < metric.length; i++) {
      int feature = i < design.size() ? i % design.features() : known.intercept();
      metric[i] = overlap() * FeatureSteps.smoothness(known, feature, bounds) + ofRows;
    }
    regularizer.level(metric);
    Arrays.setAll(metric, i -> (overlap() * bounds.whole() + ofRows) / metric[i]);
    return metric;
  }

  SolverKind solver() {
    return settings.solver();
  }

  StepRule rule() {
    return rule;
  }

  /** The proximal step of a worker or master that has the whole model. */
  WholeStep whole() {
    return whole;
  }

  /** Null if messages cover the whole model. */
  @Nullable FeatureSteps sparse() {
    return sparse;
  }

  int workers() {
    return workers;
  }

  int maxStaleness() {
    return settings.get(MAX_STALENESS, 20 * workers);
  }

  /**
   * Whether a rise of F shortens the steps. Under variance reduction a task follows the full
   * gradient even where its own rows have no curvature, as on sorted data, and no bound foresees
   * that.
   */
  boolean backtracks() {
    return settings.has(VARIANCE_REDUCTION) && !settings.has(STEP) && !settings.has(AS_PUBLISHED);
  }

  boolean average() {
    return settings.has(AVERAGE);
  }

  /** Those of a task on a partition of mean size; null for the default. */
  @Nullable Integer localSteps() {
    return localSteps;
  }

  /** The fewest that a pass has by default. */
  int tasksPerPass() {
    return tasksPerPass;
  }

  double rowsPerTask() {
    return rowsPerTask;
  }

  /** Where each feature has its own step, the intercept's stands for them. */
  double firstStep() {
    return firstStep;
  }

  /** The part of a step's length that is safe on a batch of only this many rows. */
  double safeShare(long rows) {
    return smoothness == null
        ? 1
        : smoothness.ofBatch(rule.batchSize()) / smoothness.ofBatch((double) rows);
  }

  /** The step of tap's master on a whole gradient that stands for all of an assignment's steps. */
  double masterStep(Assignment assignment) {
    Assignment.Work work = assignment.work();
    double step = rule.step(assignment.firstStep());
    double stable =
        smoothness == null ? Double.POSITIVE_INFINITY : 1 / (workers * smoothness.whole());
    double longest = Math.min(step * work.mostSteps(), Math.max(step, stable));
    return longest * work.share() * work.steps() / work.mostSteps();
  }

  DivergenceException divergence() {
    return new DivergenceException(
        solver(),
        Message.of(
            "Lower {step}, which was %.3g" + (workers > 1 ? ", or {workers}." : "."), firstStep));
  }
}
