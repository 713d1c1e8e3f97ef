package io.proxfit.training;

import static io.proxfit.option.SolverOptions.AS_PUBLISHED;
import static io.proxfit.option.SolverOptions.BATCH_SIZE;
import static io.proxfit.option.SolverOptions.CHECKPOINT;

import io.proxfit.InvalidInputException;
import io.proxfit.engine.BlockSet;
import io.proxfit.engine.JobLabel;
import io.proxfit.local.Fold;
import io.proxfit.objective.Design;
import io.proxfit.objective.Objective;
import io.proxfit.option.Settings;
import io.proxfit.option.SolverKind;
import io.proxfit.problem.Budget;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.problem.Round;
import io.proxfit.solver.FitMonitor;
import io.proxfit.solver.Solution;
import io.proxfit.solver.dap.ProximalSgd;
import io.proxfit.solver.emso.MiniBatchSolver;
import io.proxfit.solver.mllib.MllibSolver;
import io.proxfit.solver.newton.EmsoNewton;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The one path from cached rows to a fitted model. */
public final class Trainer {
  private Trainer() {}

  /** Fits from a cold start, silently. */
  public static Fit fit(BlockSet data, Problem problem, Settings settings) {
    return fit(data, problem, settings, null, round -> {});
  }

  /** Fits from {@code warmStart} if there is one, and tells the listener of each round. */
  public static Fit fit(
      BlockSet data,
      Problem problem,
      Settings settings,
      @Nullable LinearModel warmStart,
      Consumer<Round> listener) {
    try (Design design = design(data, problem, settings, null)) {
      return fit(design, problem.penalties(), settings, warmStart, listener);
    }
  }

  /** The data in the coordinates that suit a solver. Refuses a loss that it cannot take. */
  public static Design design(
      BlockSet data, Problem problem, Settings settings, @Nullable Fold fold) {
    SolverKind solver = settings.solver();
    if (problem.loss().hasCorner() && (solver.isProximalSgd() || solver == SolverKind.EMSO_CD)) {
      throw new InvalidInputException(
          "{solver} %s needs a smooth loss, and {loss hinge} has a corner. Use {loss"
              + " squared-hinge}, or the default solver.",
          solver.label());
    }
    Long batch = settings.get(BATCH_SIZE);
    if (solver == SolverKind.MLLIB && batch != null && batch < data.summary().rows()) {
      throw new InvalidInputException(
          "{batch-size} has no effect on mllib, which takes all rows in every round. Leave it out,"
              + " or change {solver}.");
    }
    if (settings.has(CHECKPOINT)) {
      data.digest();
    }
    if (problem.intercept()) {
      // Newton's method needs only its precision kept; gradient steps need centred features.
      // The EMSO paper's solvers take unscaled data as it is, short of the extreme.
      boolean gradientSteps =
          solver.isProximalSgd() || (solver.isStochastic() && problem.standardize());
      data.centre(gradientSteps ? 0.5 : solver.isStochastic() ? 10 : 300);
    }
    return new Design(data, problem, fold);
  }

  /** Fits on a design that may serve several fits. */
  public static Fit fit(
      Design design,
      Penalties penalties,
      Settings settings,
      @Nullable LinearModel warmStart,
      Consumer<Round> listener) {
    SolverKind solver = settings.solver();
    Objective objective = Objective.of(design, penalties);
    CheckpointFolder folder =
        !settings.has(CHECKPOINT)
            ? null
            : new CheckpointFolder(settings.value(CHECKPOINT), design, penalties, settings);
    Checkpoint saved = folder == null ? null : folder.latest();
    List<Round> history = new ArrayList<>(saved == null ? List.of() : saved.history());
    FitMonitor monitor =
        new FitMonitor(
            Budget.of(settings),
            design,
            history,
            listener,
            model -> {
              if (folder != null && folder.isDue()) {
                folder.save(history, design.coordinates().toInput(model, penalties));
              }
            });
    LinearModel given = saved != null ? saved.model() : warmStart;
    Solution solution;
    try (JobLabel name = design.nameJobs(solver.label())) {
      double[] start = start(objective, settings, given);
      double[] first = saved == null ? start : start(objective, settings, warmStart);
      solution =
          switch (solver) {
            case EMSO_NEWTON ->
                new EmsoNewton(objective, settings, monitor).solve(start, given != null);
            case EMSO_CD, EMSO_GD, SGD ->
                new MiniBatchSolver(objective, settings, monitor, start, first).solve();
            case DAP, TAP, PSGD -> new ProximalSgd(objective, settings, monitor).solve(start);
            case MLLIB -> new MllibSolver(objective, settings, monitor, given != null).solve();
          };
    }
    LinearModel model = design.coordinates().toInput(solution.model(), penalties);
    Map<String, Object> details = new LinkedHashMap<>(solution.details());
    if (saved != null) {
      details.put("resumedFromRound", saved.last().round());
    }
    if (folder != null) {
      folder.save(history, model);
      if (!folder.damaged().isEmpty()) {
        details.put("damagedCheckpoints", folder.damaged());
      }
    }
    return new Fit(
        solver,
        model,
        design.classes(),
        solution.reason(),
        solution.separating(),
        List.copyOf(history),
        monitor.seconds(),
        details);
  }

  private static double[] start(
      Objective objective, Settings settings, @Nullable LinearModel given) {
    Design design = objective.design();
    SolverKind solver = settings.solver();
    boolean fromZero =
        solver == SolverKind.SGD
            || (settings.has(AS_PUBLISHED) && solver.isStochastic() && !solver.isProximalSgd());
    double[] start =
        given != null
            ? design.coordinates().fromInput(given)
            : fromZero ? new double[design.size() + design.outputs()] : design.constantModel();
    if (!design.intercept()) {
      Arrays.fill(start, design.size(), start.length, 0);
    }
    return objective.clamp(start);
  }
}
