package io.proxfit.option;

import static io.proxfit.option.Range.NOT_NEGATIVE;
import static io.proxfit.option.Range.POSITIVE;

import io.proxfit.InvalidInputException;

/** The options that say how to minimise. Proxfit chooses those that have no default. */
public final class SolverOptions {
  public static final Topic RUNS = new Topic("The solver and its start");
  public static final Option<SolverKind> SOLVER =
      RUNS.of(SolverKind.class, "solver NAME", "The solver.")
          .orElse(SolverKind.EMSO_NEWTON)
          .paramNamed("algorithm")
          .inCheckpoint();
  public static final Option<String> CHECKPOINT =
      RUNS.text("checkpoint DIR", "Save progress here, and resume from it when run again.")
          .paramNamed("checkpointDir")
          .onlyWith(SOLVER, kind -> kind != SolverKind.MLLIB);
  public static final Option<String> WARM_START =
      RUNS.text("warm-start MODEL", "Start from this model's coefficients.")
          .param("initialCoefficients", ParamType.MATRIX)
          .inFormula("warmStart");
  public static final Option<String> UPDATE =
      RUNS.text(
              "update MODEL",
              "Learn from new rows, with this model as the prior and with its settings.")
          .excludes(WARM_START)
          .onlyWith(SOLVER, kind -> kind != SolverKind.MLLIB);
  public static final Option<Double> FORGET =
      RUNS.number("forget F", Range.between(0, 1), "First discount the earlier rows by this share.")
          .orElse(0.0)
          .needs(UPDATE);
  public static final Option<String> INITIAL_INTERCEPTS =
      RUNS.param("initialIntercepts", ParamType.VECTOR, "And from these intercepts.")
          .needs(WARM_START);

  public static final Topic BUDGETS = new Topic("When to stop");
  public static final Option<Double> TOLERANCE =
      BUDGETS
          .number("tolerance E", NOT_NEGATIVE, "Stop this close to the optimum, relatively.")
          .orElse(1e-6)
          .mllib("tol");
  public static final Option<Integer> MAX_ROUNDS =
      BUDGETS.count("max-rounds N", NOT_NEGATIVE, "A budget in rounds.").mllib("maxIter");
  public static final Option<Double> MAX_PASSES =
      BUDGETS.number("max-passes N", POSITIVE, "A budget in passes over the data.").param();
  public static final Option<Double> MAX_SECONDS =
      BUDGETS.number("max-seconds N", POSITIVE, "A budget in seconds of fitting.").param();

  public static final Topic TUNING = new Topic("Tuning a solver");
  public static final Option<Integer> PARTITIONS =
      TUNING.count("partitions K", POSITIVE, "The number of workers' shares.").param();
  public static final Option<Long> SEED =
      TUNING
          .of(Long.class, "seed N", "The seed of all random choices.")
          .orElse(1L)
          .param()
          .inCheckpoint();
  public static final Option<Long> BATCH_SIZE =
      TUNING
          .of(Long.class, "batch-size B", "The rows of a round; for dap, tap and psgd, of a step.")
          .within(POSITIVE)
          .param()
          .inCheckpoint();
  public static final Option<Double> GAMMA =
      TUNING
          .number("gamma X", NOT_NEGATIVE, "The weight of EMSO's conservative term.")
          .param()
          .inCheckpoint()
          .onlyWith(SOLVER, SolverKind::isEmso);
  public static final Option<Integer> LOCAL_PASSES =
      TUNING
          .count("local-passes N", POSITIVE, "The passes of local work in a round.")
          .param()
          .inCheckpoint()
          .onlyWith(SOLVER, SolverKind::isEmso);
  public static final Option<Double> STEP =
      TUNING
          .number("step X", POSITIVE, "The step size.")
          .paramNamed("stepSize")
          .inCheckpoint()
          .onlyWith(SOLVER, SolverKind::isStochastic);
  public static final Option<Double> DECAY =
      TUNING
          .number("decay N", POSITIVE, "The steps after which the step size begins to fall.")
          .param()
          .inCheckpoint()
          .onlyWith(SOLVER, kind -> kind == SolverKind.SGD || kind.isProximalSgd());
  public static final Option<Boolean> AS_PUBLISHED =
      TUNING
          .toggle("as-published", "Keep to the papers' own rules, without Proxfit's changes.")
          .param()
          .inCheckpoint()
          .onlyWith(SOLVER, SolverKind::isStochastic);
  public static final Option<Integer> WORKERS =
      ofDap(TUNING.count("workers N", POSITIVE, "The asynchronous workers; psgd has one."));
  public static final Option<Integer> MAX_STALENESS =
      TUNING
          .count(
              "max-staleness N",
              NOT_NEGATIVE,
              "Drop an update that more others overtook; by default, 20 for each worker.")
          .param()
          .onlyWith(SOLVER, SolverKind::isAsynchronous);
  public static final Option<Schedule> SCHEDULE =
      ofDap(TUNING.of(Schedule.class, "schedule NAME", "How the step size changes."))
          .inCheckpoint();
  public static final Option<Boolean> AVERAGE =
      ofDap(TUNING.toggle("average", "Return the running average.")).inCheckpoint();
  public static final Option<Boolean> VARIANCE_REDUCTION =
      ofDap(TUNING.toggle("variance-reduction", "Correct steps with a periodic full gradient."))
          .inCheckpoint();
  public static final Option<Boolean> SHARED_MEMORY =
      ofDap(TUNING.toggle("shared-memory", "Run in threads of the driver, a row at a time."));
  public static final Option<Integer> LOCAL_STEPS =
      ofDap(TUNING.count("local-steps N", POSITIVE, "The steps in one Spark task."))
          .excludes(SHARED_MEMORY);

  private SolverOptions() {}

  private static <T> Option<T> ofDap(Option<T> option) {
    return option.param().onlyWith(SOLVER, SolverKind::isProximalSgd);
  }

  /** Refuses those whose effect depends on more than a rule can say. */
  static void requireUsed(Settings settings) {
    if (settings.solver() == SolverKind.PSGD && settings.get(WORKERS, 1) > 1) {
      throw new InvalidInputException(
          "{workers} has no effect under {solver psgd}, which has one. Leave it out, or set"
              + " {solver} to dap or tap.");
    }
    Schedule usual = settings.has(VARIANCE_REDUCTION) ? Schedule.CONSTANT : Schedule.DIMINISHING;
    if (settings.has(DECAY) && settings.get(SCHEDULE, usual) == Schedule.CONSTANT) {
      throw new InvalidInputException(
          "{decay} has no effect on a constant step. Leave it out, or set {schedule} to"
              + " diminishing.");
    }
  }
}
