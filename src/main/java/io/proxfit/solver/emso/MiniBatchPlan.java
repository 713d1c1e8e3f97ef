package io.proxfit.solver.emso;

import static io.proxfit.option.SolverOptions.AS_PUBLISHED;
import static io.proxfit.option.SolverOptions.BATCH_SIZE;
import static io.proxfit.option.SolverOptions.DECAY;
import static io.proxfit.option.SolverOptions.GAMMA;
import static io.proxfit.option.SolverOptions.LOCAL_PASSES;
import static io.proxfit.option.SolverOptions.STEP;
import static java.util.Objects.requireNonNullElse;

import io.proxfit.Message;
import io.proxfit.cluster.FeatureRanges;
import io.proxfit.cluster.Jobs;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.local.Seeds;
import io.proxfit.local.Shipment;
import io.proxfit.objective.Design;
import io.proxfit.objective.Objective;
import io.proxfit.objective.Smoothness;
import io.proxfit.option.Settings;
import io.proxfit.option.SolverKind;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.penalty.Regularizer;
import io.proxfit.problem.Budget;
import io.proxfit.problem.DivergenceException;
import io.proxfit.sparse.Holders;
import io.proxfit.sparse.Occurrences;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.SparkContext;
import org.jspecify.annotations.Nullable;

/** The settings of emso-cd, emso-gd or sgd, with every default worked out. */
final class MiniBatchPlan {
  /** The paper's L, for each kind of local work. */
  private static final int GRADIENT_STEPS = 5;

  private static final int COORDINATE_PASSES = 2;

  /** A batch may be this much off its size, if a pass then has a whole number of them. */
  private static final double LEEWAY = 0.005;

  /** The driver deals out and merges this many coefficients in the time of two further stages. */
  private static final double DRIVERS_LOAD = 1.5e6;

  /** A slice does as much in the time that its two tasks take to start and end. */
  private static final double TASK_LOAD = 30_000;

  /** Fewer workers gain less on the driver than the shuffles cost. */
  private static final int LEAST_SLICES = 4;

  private final Objective objective;
  private final Design design;
  private final Settings settings;
  private final long batchSize;

  /** The rounds of a pass. They need not be a whole number. */
  private final double roundsPerPass;

  private final double decay;
  private final Holders holders;
  private final Shipment<Regularizer> penalty;

  /** What the {@link HolderAverage} needs; null under the other rules. */
  private final @Nullable Shipment<Occurrences> occurrences;

  /** The γ of the first round, unless each feature has its own. */
  private final double firstGamma;

  /** Whether a share works on the features that it holds, and not on all. */
  private final boolean sparse;

  /** The least and the most that L2 and a share's loss curve φ. */
  private final double convexity;

  private final double lipschitz;
  private @Nullable Smoothness smoothness;

  /**
   * How a partition works on its subproblem: with the paper's η and L.
   *
   * @param borne whether the subproblem has each feature's own γ and penalty, which η leaves out
   * @param smoothness what gives each share its own η in that case, unless the user gave one
   */
  record LocalWork(
      boolean byCoordinates,
      double step,
      int passes,
      long seed,
      boolean borne,
      @Nullable Smoothness smoothness)
      implements Serializable {
    /** EMSO-GD's η for each entry of w. */
    double[] gradientSteps(ConservativeProblem problem) {
      double own = smoothness == null ? step : 1 / smoothness.ofBatch(problem.share().count());
      double[] steps = new double[problem.start().length];
      Regularizer terms = problem.regularizer();
      for (int i = 0; i < steps.length; i++) {
        double pull = problem.gammas()[i] + (i < terms.size() ? terms.net().l2(i) : 0);
        steps[i] = borne ? own / (1 + own * pull) : own;
      }
      return steps;
    }
  }

  /** {@code first} is the start of the whole fit, even if this run resumes it. */
  MiniBatchPlan(Objective objective, Settings settings, double[] first) {
    this.objective = objective;
    this.settings = settings;
    design = objective.design();
    Regularizer regularizer = objective.regularizer();
    batchSize =
        Math.min(design.rows(), settings.get(BATCH_SIZE, Math.max(1000, design.rows() / 10)));
    double exact = (double) design.rows() / batchSize;
    boolean tiles =
        !settings.has(AS_PUBLISHED) && Math.abs(Math.rint(exact) - exact) < LEEWAY * exact;
    roundsPerPass = tiles ? Math.rint(exact) : exact;
    double rounds = Budget.plannedExamples(settings, design.rows(), (double) batchSize) / batchSize;
    decay = settings.get(DECAY, Math.max(1, rounds / 10));
    ElasticNet net = regularizer.net();
    boolean separable = regularizer.structure() == null;
    Occurrences known =
        separable && !isSgd() && !settings.has(AS_PUBLISHED) ? new Occurrences(objective) : null;
    occurrences = known == null ? null : design.ship(known, known.bytes());
    firstGamma =
        settings.has(GAMMA) || isSgd() || known != null
            ? settings.get(GAMMA, 0.0)
            : TheoremGamma.of(objective, first, smoothness(), rounds / batchSize);
    double[] factors = requireNonNullElse(net.factors(), new double[0]);
    convexity = net.l2() * Arrays.stream(factors).min().orElse(1);
    double share = (double) batchSize / design.data().partitions();
    lipschitz =
        byCoordinates() || settings.has(STEP)
            ? 0
            : smoothness().ofBatch(isSgd() ? batchSize : share)
                + net.l2() * Arrays.stream(factors).max().orElse(1);
    holders = new Holders(design, share);
    sparse = known != null || (separable && net.isUniform() && !overshoots(rounds));
    penalty = design.ship(regularizer, separable && net.isUniform() ? 0 : 16L * design.size());
  }

  private Smoothness smoothness() {
    if (smoothness == null) {
      smoothness = Smoothness.of(design);
    }
    return smoothness;
  }

  /** Whether given settings can take an absent feature further than any proximal step does. */
  private boolean overshoots(double rounds) {
    Double step = settings.get(STEP);
    if (byCoordinates()) {
      return gamma(0) == 0 || (step != null && step > 1);
    }
    double l2 = objective.regularizer().net().l2();
    return step != null && step * (isSgd() ? l2 : gamma(0) + l2 * (rounds + 1)) >= 1;
  }

  private boolean isSgd() {
    return settings.solver() == SolverKind.SGD;
  }

  private boolean byCoordinates() {
    return settings.solver() == SolverKind.EMSO_CD;
  }

  /** Whether the shares' changes are added, which leaves no coefficient exactly at a corner. */
  boolean addsChanges() {
    return occurrences != null;
  }

  /** The model on the driver, unless the shares hold too much for it and workers can share that. */
  RoundModel place(double[] start) {
    return place(start, FeatureRanges.asked(context()));
  }

  /** The same in this many slices, unless that is negative. */
  RoundModel place(double[] start, int asked) {
    int slices = asked;
    if (slices < 0) {
      int shares = design.data().partitions();
      double load = holders.held() * design.outputs() * shares;
      // A round copies each slice, so the batch must hold a fair part of the model.
      boolean heavy = load > DRIVERS_LOAD && 10 * load > design.size() && shares >= LEAST_SLICES;
      slices =
          heavy && !Jobs.passesByReference(context())
              ? (int) Math.min(shares, Math.sqrt(load / TASK_LOAD))
              : 0;
    }
    return sparse && slices > 0
        ? new SlicedModel(objective, start, holders.ranges(slices))
        : new DriverModel(objective, start, sparse ? holders.held() : design.features());
  }

  private SparkContext context() {
    return TrainingSet.behind(design.data()).blocks().context();
  }

  MiniBatchMethod method(RoundModel model) {
    return isSgd() ? new MiniBatchSgd(this, model) : new Emso(this, model);
  }

  /** What the tasks of round t are told. */
  Dealer dealer(int t) {
    double fraction = 1 / roundsPerPass;
    return new Dealer(
        design.frame(),
        new MiniBatch(fraction, settings.seed(), t, settings.has(AS_PUBLISHED)),
        sparse,
        design.loss(),
        penalty,
        design.intercept(),
        gamma(t),
        occurrences != null
            ? new HolderAverage(occurrences, fraction, passes(t), settings.get(GAMMA))
            : isSgd()
                ? new MiniBatchSgd.Descent(sgdStep(t), idleStep(t))
                : new PlainAverage(idleStep(t)));
  }

  /** The passes that some rounds make. */
  double passes(long rounds) {
    return rounds / roundsPerPass;
  }

  /** Theorem 1's γₜ, which grows by the strong convexity in each round. */
  private double gamma(int t) {
    return firstGamma + convexity * t;
  }

  LocalWork work(int t) {
    return new LocalWork(
        byCoordinates(),
        settings.get(STEP, byCoordinates() ? 1 : 1 / (lipschitz + gamma(t))),
        settings.get(LOCAL_PASSES, usualPasses()),
        Seeds.mix(settings.seed(), t, 0),
        addsChanges(),
        addsChanges() ? smoothness : null);
  }

  /** On sparse data a second pass fits a share's own noise, so that the average gains less. */
  private int usualPasses() {
    if (!byCoordinates()) {
      return GRADIENT_STEPS;
    }
    return addsChanges() && !holders.holdAll() ? 1 : COORDINATE_PASSES;
  }

  /** ηₜ = η√(α/(t + α)). */
  private double sgdStep(int t) {
    return settings.get(STEP, 1 / lipschitz) * Math.sqrt(decay / (t + decay));
  }

  /**
   * The proximal step that equals what round t does to a feature which a share lacks. Its local
   * steps add up to a gradient step g on the penalty, and that is a proximal one of g/(1 − gλ₂).
   */
  private double idleStep(int t) {
    if (!sparse) {
      return 0;
    }
    double l2 = objective.regularizer().net().l2();
    double length = 0;
    if (isSgd()) {
      length = sgdStep(t);
    } else {
      LocalWork work = work(t);
      double curvature = gamma(t) + l2;
      double step = byCoordinates() ? work.step() / curvature : work.step();
      for (int pass = 0; pass < work.passes(); pass++) {
        length += step * (1 - curvature * length);
      }
    }
    return length / (1 - length * l2);
  }

  /** Where each feature has its own γ, the intercept's stands for them. */
  Map<String, Object> details() {
    double gamma = firstGamma;
    if (occurrences != null && !settings.has(GAMMA)) {
      gamma = occurrences.value().caution(design.features(), 0) / batchSize;
    }
    Map<String, Object> details =
        new TreeMap<>(isSgd() ? Map.of("decay", decay) : Map.of("gamma", gamma));
    details.put("batchSize", batchSize);
    return details;
  }

  DivergenceException divergence() {
    return new DivergenceException(
        settings.solver(),
        Message.of(isSgd() ? "Lower {step}." : "Lower {step}, or raise {gamma}."));
  }
}
