package io.proxfit.reml;

import static io.proxfit.option.ModelOptions.STANDARD_ERRORS;
import static io.proxfit.option.ModelOptions.WEIGHT_KIND;
import static io.proxfit.option.SolverOptions.MAX_SECONDS;
import static io.proxfit.option.SolverOptions.TOLERANCE;
import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.algebra.Dense;
import io.proxfit.block.level.Grouping;
import io.proxfit.engine.BlockSet;
import io.proxfit.engine.JobLabel;
import io.proxfit.inference.Goodness;
import io.proxfit.inference.Inference;
import io.proxfit.inference.Naming;
import io.proxfit.local.Shipment;
import io.proxfit.loss.LossShape;
import io.proxfit.loss.family.NegativeBinomialLoss;
import io.proxfit.loss.row.PointwiseLoss;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.objective.Design;
import io.proxfit.option.Settings;
import io.proxfit.option.WeightKind;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Problem;
import io.proxfit.problem.Round;
import io.proxfit.problem.StopReason;
import io.proxfit.training.DispersionSearch;
import io.proxfit.training.Refits;
import io.proxfit.training.Trainer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the strengths, by turns with the default solver. The solver fits the model at the latest
 * strengths, and the {@link WorkingModel} around that fit says what they should be.
 */
public final class Reml {
  private static final int MAX_TURNS = 100;
  private static final int MAX_STEPS = 200;

  /** A working model that still misleads after so many turns is trusted for one step at a time. */
  private static final int BOLD_TURNS = 5;

  /**
   * The solver's tolerance while the strengths still move. The working model takes the last step.
   */
  private static final double ROUGH = 1e-3;

  /** A step of this many squared standard errors for each degree of freedom is none. */
  private static final double NO_GAIN = 1e-4;

  /** No strength falls below this part of its first value. */
  private static final double LEAST = 1e-10;

  /** This times a strength that leaves hardly any freedom stands for an infinite one. */
  private static final double VANISHING = 1e6;

  /** A sum of squares that is this much smaller than the origin's has lost digits to rounding. */
  private static final double CANCELLING = 1e4;

  private final BlockSet data;
  private final Request request;
  private final Settings settings;
  private final Variables variables;
  private final Shipment<Positions> positions;
  private final long began;
  private final List<Fit> fits = new ArrayList<>();
  private final double[] least;
  private final Reach ofDispersion = new Reach();
  private Design design;
  private double[] strengths;
  private StrengthSteps steps;
  private BitSet vanished = new BitSet();
  private int passes;

  /** What is to be fitted. The problem's own penalty and bounds are for the other features. */
  public record Request(
      Problem problem,
      List<VarianceComponent> components,
      Settings settings,
      Naming naming,
      @Nullable LinearModel warmStart,
      Consumer<Round> listener) {}

  /** The problem is the request's, with any dispersion that was estimated. */
  public record Result(
      Problem problem, Fit fit, Strengths strengths, @Nullable Inference inference) {}

  private Reml(BlockSet data, Request request, @Nullable Grouping grouping, long began) {
    this.data = data;
    this.request = request;
    this.began = began;
    settings = request.settings;
    design = design(request.problem.loss());
    variables =
        new Variables(
            data.summary(),
            request.problem,
            request.components,
            design.coordinates().inputFeatures(),
            grouping,
            settings.has(STANDARD_ERRORS));
    positions = data.ship(variables.positions, (long) Integer.BYTES * design.features());
    // At first a coefficient moves its rows by about one unit of their noise, or of the margin.
    double unit =
        Goodness.hasScale(requireNonNull(design.loss().family()))
            ? design.usualCurvature() / observations()
            : 1 / data.summary().weight();
    double usable = unit > 0 && Double.isFinite(unit) ? unit : 1 / observations();
    strengths =
        request.components.stream()
            .mapToDouble(each -> usable * variables.meanSquare(each))
            .toArray();
    least = Dense.times(LEAST, strengths);
    steps = new StrengthSteps(least);
  }

  /** For a loss that is a family, under the default solver. */
  public static Result fit(BlockSet data, Request request) {
    if (data.summary().targets() > 1) {
      throw new InvalidInputException(
          "Splines and random effects take one label, but {formula} has %d. Fit each on its own.",
          data.summary().targets());
    }
    long began = System.nanoTime();
    Grouping grouping = Variables.grouping(data, request.components);
    return grouping == null
        ? new Reml(data, request, null, began).run()
        : data.regrouped(grouping, sorted -> new Reml(sorted, request, grouping, began).run());
  }

  private Design design(RowLoss loss) {
    Problem given = request.problem;
    return Trainer.design(
        data,
        new Problem(loss, given.penalties(), given.intercept(), false, given.classes()),
        settings,
        null);
  }

  private double observations() {
    return settings.get(WEIGHT_KIND) == WeightKind.FREQUENCY
        ? data.summary().weight()
        : (double) data.summary().rows();
  }

  private boolean isExact() {
    return design.loss().shape() == LossShape.QUADRATIC && !variables.hasBounds();
  }

  private double seconds() {
    return (System.nanoTime() - began) / 1e9;
  }

  /** The solver's model at the present strengths. */
  private double[] solve(@Nullable LinearModel start, double tolerance) {
    Settings own = settings.with(TOLERANCE, Math.max(tolerance, settings.value(TOLERANCE)));
    Fit fit = Trainer.fit(design, variables.posed(strengths), own, start, request.listener);
    // Only the last is needed whole.
    fits.replaceAll(Fit::withoutModel);
    fits.add(fit);
    return design.coordinates().fromInput(fit.model());
  }

  private double[] solve(double[] start, double tolerance) {
    return solve(design.coordinates().toInput(start, variables.posed(strengths)), tolerance);
  }

  private Result run() {
    try (JobLabel name = data.nameJobs("REML")) {
      // A quadratic loss is its own working model, wherever that is made.
      double[] model = isExact() ? design.constantModel() : solve(request.warmStart, ROUGH);
      for (int turn = 0; ; turn++) {
        try (WorkingModel working =
            new WorkingModel(
                design, variables, positions, model, request.naming.baselines(), () -> passes++)) {
          Turn found = search(working, turn);
          StopReason spent = spent(turn);
          // Where the terms can separate the rows, Laplace's criterion may rise for ever.
          boolean runaway =
              design.loss().shape() != LossShape.QUADRATIC
                  && IntStream.range(0, least.length).anyMatch(j -> strengths[j] <= least[j]);
          if (runaway || found.settled || spent != null) {
            return end(
                working,
                found,
                runaway ? StopReason.STALLED : found.settled ? null : spent,
                turn + 1);
          }
          model = found.near || isBetter(working, found.model) ? found.model : model;
          if (found.dispersion != null) {
            design.close();
            design = design(new PointwiseLoss(new NegativeBinomialLoss(found.dispersion, true)));
          }
          if (variables.hasBounds() || !found.near) {
            model = solve(model, variables.hasBounds() ? 0 : ROUGH);
          }
        }
      }
    } finally {
      positions.close();
      design.close();
    }
  }

  /**
   * Whether a model is better than the origin at the present strengths. Far away, a step may not
   * be.
   */
  private boolean isBetter(WorkingModel working, double[] model) {
    double[] penalties = Dense.times(data.summary().weight(), variables.penalties(strengths));
    double[] placed = variables.positions.place(model);
    return working.deviance(placed) + Dense.dot(Dense.times(placed, placed), penalties)
        <= working.goodness.deviance()
            + Dense.dot(Dense.times(working.origin, working.origin), penalties);
  }

  private @Nullable StopReason spent(int turn) {
    StopReason latest = fits.isEmpty() ? null : fits.get(fits.size() - 1).stopReason();
    return latest == StopReason.MAX_ROUNDS || latest == StopReason.MAX_PASSES
        ? latest
        : seconds() >= settings.get(MAX_SECONDS, Double.POSITIVE_INFINITY)
            ? StopReason.MAX_SECONDS
            : turn + 1 == MAX_TURNS ? StopReason.STALLED : null;
  }

  /**
   * What a working model asks for, beside the strengths.
   *
   * @param near whether its model is close enough to do without the solver
   * @param dispersion a new α, if the negative binomial's is estimated and has moved
   */
  private record Turn(
      Likelihood at,
      double[] skew,
      double[] model,
      boolean settled,
      boolean near,
      @Nullable Double dispersion) {}

  /** Takes one step, or all of them where the working model is exact or they cost no pass. */
  private Turn search(WorkingModel working, int turn) {
    boolean quadratic = design.loss().shape() == LossShape.QUADRATIC;
    boolean onward =
        !variables.hasBounds()
            && (quadratic || (variables.positions.isDense() && turn < BOLD_TURNS));
    // The first strengths are arbitrary, and so would be what the curvature's change adds there.
    boolean skewed = !quadratic && (turn > 0 || !onward);

    Likelihood at =
        new Likelihood(working, strengths, least, skewed, observations(), settings.seed());
    PenalisedHessian.Spread first = at.spread;
    double[] step = steps.next(at, first.skew());
    for (int taken = 0; onward && step != null && taken < MAX_STEPS && isPrecise(at); taken++) {
      take(step);
      at = new Likelihood(working, strengths, least, false, observations(), settings.seed());
      step = steps.next(at, first.skew());
    }
    vanished = steps.vanished;
    steps = onward ? new StrengthSteps(least) : steps;
    double[] model = at.mode.clone();
    double distance = at.gain;
    if (step != null) {
      take(step);
      for (int j = 0; j < step.length; j++) {
        // To first order in the strength or in the variance, whichever falls.
        double reach = Math.copySign(Math.expm1(-Math.abs(step[j])), step[j]);
        Dense.add(reach, at.drifts[j], model);
        distance += reach * reach * at.roughness[j];
      }
    }
    Double dispersion = dispersion(working, first);
    // Columns that only seem aliased to the working model are told apart by the solver.
    boolean unchecked =
        fits.isEmpty()
            && working
                .aliased()
                .map(v -> variables.features[v])
                .anyMatch(request.naming.baselines().negate());
    boolean exact = isExact() && isPrecise(at);
    return new Turn(
        at,
        first.skew(),
        variables.positions.model(model),
        step == null
            && !unchecked
            && dispersion == null
            && (exact || ((quadratic || skewed) && at.gain <= NO_GAIN * (1 + at.freedom()))),
        !unchecked
            && distance * at.scale * data.summary().weight()
                <= 10 * ROUGH * working.goodness.deviance(),
        dispersion);
  }

  private static boolean isPrecise(Likelihood at) {
    return at.gain <= CANCELLING * at.residualFreedom;
  }

  private void take(double[] step) {
    double[] from = strengths;
    strengths =
        IntStream.range(0, from.length).mapToDouble(j -> from[j] * Math.exp(-step[j])).toArray();
  }

  private @Nullable Double dispersion(WorkingModel working, PenalisedHessian.Spread spread) {
    if (!(design.loss().pointwise() instanceof NegativeBinomialLoss counts
        && counts.isEstimated())) {
      return null;
    }
    double next =
        DispersionSearch.maximise(
            counts.dispersion(),
            design,
            design
                .coordinates()
                .toInput(variables.positions.model(working.origin), variables.posed(strengths)),
            -spread.inDispersion() / 2 / data.summary().weight());
    double step = Math.log(next / counts.dispersion());
    // A count's variance is μ(1 + αμ). Where α hardly adds to that, it could creep on for ever.
    boolean creeps =
        Math.abs(step) < 1
            && Math.abs(next - counts.dispersion()) * data.summary().largestLabel()
                < Reach.TOLERANCE;
    return ofDispersion.settles(step) || creeps
        ? null
        : counts.dispersion() * Math.exp(ofDispersion.take(step));
  }

  /** The solver has the last word on the model, and its verdict stands if the strengths settled. */
  private Result end(WorkingModel working, Turn found, @Nullable StopReason unsettled, int turns) {
    strengths = found.at.strengths.clone();
    vanished.stream().forEach(j -> strengths[j] *= VANISHING);
    double[] start = variables.without(vanished, variables.positions.model(found.at.mode));
    double[] model = variables.without(vanished, solve(start, 0));
    Problem problem = request.problem.with(design.loss());
    Uncertainty errors =
        new Uncertainty(working, found.at, vanished, variables.positions.place(model), settings);
    Strengths chosen = errors.strengths(unsettled == StopReason.STALLED);
    Inference inference = errors.inference(problem, request.naming, found.skew);
    Fit all = Refits.joined(fits, true, seconds());
    Map<String, Object> details = new LinkedHashMap<>(all.details());
    details.put("remlTurns", turns);
    details.put("remlPasses", passes);
    return new Result(
        problem,
        new Fit(
            all.solver(),
            design.coordinates().toInput(model, variables.posed(strengths)),
            all.classes(),
            unsettled == null || all.stopReason() == StopReason.SEPARABLE
                ? all.stopReason()
                : unsettled,
            all.separating(),
            all.history().stream()
                .map(
                    line ->
                        new Round(
                            line.round() + passes,
                            line.examples() + passes * data.summary().rows(),
                            line.seconds() + all.seconds() - all.last().seconds(),
                            line.objective(),
                            line.dualityGap()))
                .toList(),
            all.seconds(),
            details),
        chosen,
        inference);
  }
}
