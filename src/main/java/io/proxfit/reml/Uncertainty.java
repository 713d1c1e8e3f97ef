package io.proxfit.reml;

import static io.proxfit.data.schema.MessageSink.format;
import static java.util.Objects.requireNonNull;

import io.proxfit.Message;
import io.proxfit.algebra.Cholesky;
import io.proxfit.algebra.Dense;
import io.proxfit.data.schema.RowFault;
import io.proxfit.engine.BlockSet;
import io.proxfit.inference.Estimate;
import io.proxfit.inference.Goodness;
import io.proxfit.inference.Inference;
import io.proxfit.inference.JointErrors;
import io.proxfit.inference.Naming;
import io.proxfit.inference.StandardErrors;
import io.proxfit.loss.Family;
import io.proxfit.loss.family.NegativeBinomialLoss;
import io.proxfit.option.Settings;
import io.proxfit.problem.Problem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.RealDistribution;
import org.jspecify.annotations.Nullable;

/**
 * What follows from the covariance φ(H + S)⁻¹ at the chosen strengths: a spline's band, and the
 * table of standard errors.
 */
final class Uncertainty {
  /** The most numbers in the vectors that are solved for at once. */
  private static final int BATCH = 4_000_000;

  private static final int NAMED = 3;

  /** From this correlation on, the estimates of two variances are one. */
  private static final double TWINS = 0.9999;

  private final WorkingModel working;
  private final Variables variables;
  private final Likelihood at;
  private final BitSet vanished;
  private final @Nullable StandardErrors kind;
  private final boolean hasScale;

  /** The variables that the fit held. */
  private final BitSet bound;

  /** By position, without the aliased ones, and with the intercept of the input. */
  private final double[] coefficients;

  /** The positions that have a covariance, and their t distributions' degrees of freedom. */
  private final int[] tested;

  private final double[][] covariance;
  private final double[] freedoms;

  Uncertainty(
      WorkingModel working, Likelihood at, BitSet vanished, double[] model, Settings settings) {
    this.working = working;
    this.at = at;
    this.vanished = vanished;
    variables = working.variables;
    kind = StandardErrors.of(settings);
    hasScale = Goodness.hasScale(requireNonNull(working.design.loss().family()));
    int intercept = working.positions.core() - 1;
    // A coefficient at a bound is no more certain for it.
    bound = (BitSet) working.held.clone();
    working.releaseBounds();
    PenalisedHessian hessian =
        bound.equals(working.held) ? at.hessian : new PenalisedHessian(working, at.strengths);
    coefficients = working.withoutAliases(model);
    coefficients[intercept] = Dense.dot(reported(intercept), coefficients);
    tested =
        IntStream.rangeClosed(0, intercept)
            .filter(v -> !working.held.get(v))
            .filter(
                v -> {
                  int run = v == intercept ? Variables.NONE : variables.run(variables.features[v]);
                  return run == Variables.NONE
                      ? kind != null
                      : variables.components.get(run).isSpline();
                })
            .toArray();
    covariance = new double[tested.length][];
    freedoms = new double[tested.length];
    double[][] functions = Arrays.stream(tested).mapToObj(this::reported).toArray(double[][]::new);
    int batch = Math.max(1, Math.min(32, BATCH / coefficients.length));
    for (int first = 0; first < tested.length; first += batch) {
      double[][] columns =
          hessian.solve(
              Arrays.stream(functions, first, Math.min(tested.length, first + batch))
                  .map(function -> Arrays.copyOf(function, coefficients.length))
                  .toArray(double[][]::new));
      for (int k = 0; k < columns.length; k++) {
        double[] column = columns[k];
        double[] line =
            Arrays.stream(tested)
                .mapToDouble(
                    v ->
                        v == intercept
                            ? Dense.dot(functions[tested.length - 1], column)
                            : column[v])
                .toArray();
        covariance[first + k] = Dense.times(at.scale, line);
        freedoms[first + k] = hasScale ? satterthwaite(column, line[first + k]) : 0;
      }
    }
  }

  /** The linear function of the core that gives a coefficient in the units of the input. */
  private double[] reported(int variable) {
    double[] function = new double[working.positions.core()];
    for (int v = 0; variable == function.length - 1 && v < variable; v++) {
      function[v] = -working.design.data().shift(variables.features[v]);
    }
    function[variable] = 1;
    return function;
  }

  /**
   * Satterthwaite's degrees of freedom, 2/Var(log v̂), for the variance v of a coefficient with
   * this column of the inverse. The random effects' variances count as estimated, and so does φ.
   */
  private double satterthwaite(double[] column, double variance) {
    int count = at.strengths.length;
    double[] slopes = new double[count];
    for (int v = 0; v < column.length; v++) {
      if (variables.owners[v] != Variables.NONE) {
        slopes[variables.owners[v]] += at.hessian.penalties[v] * column[v] * column[v] / variance;
      }
    }
    double[] extra = new double[count];
    double smooth = 0;
    for (int j = 0; j < count; j++) {
      boolean spline = variables.components.get(j).isSpline();
      slopes[j] -= at.roughness[j] / at.residualFreedom;
      extra[j] = spline || vanished.get(j) ? -at.information[j][j] : 0;
      smooth += spline ? at.freedoms[j] : 0;
    }
    double[] solved = slopes.clone();
    new Cholesky(at.information, extra).solve(solved, 1);
    return Math.max(1, 1 / (Dense.dot(slopes, solved) + 1 / (at.residualFreedom - smooth)));
  }

  Strengths strengths(boolean unsettled) {
    List<Strengths.Chosen> chosen = new ArrayList<>();
    List<Message> warnings = new ArrayList<>();
    if (unsettled) {
      warnings.add(
          Message.of(
              "The strengths of the splines and random effects did not settle. That happens where"
                  + " the terms of {formula} can fit the rows almost exactly, or say the same."
                  + " Leave one out."));
    }
    for (VarianceComponent component : variables.components) {
      int j = chosen.size();
      double variance = vanished.get(j) ? 0 : at.scale / at.strengths[j];
      double freedom = vanished.get(j) ? 0 : at.freedoms[j];
      chosen.add(
          component.isSpline()
              ? spline(component, variance, freedom)
              : new Strengths.Chosen(component, variance, freedom, new double[0], new double[0][]));
      IntStream.range(0, j)
          .filter(k -> !component.isSpline() && isTwin(j, k))
          .forEach(
              k ->
                  warnings.add(
                      Message.of(
                          "The random effects %s and %s say the same, so the rows determine only"
                              + " the sum of their variances. Leave one out of {formula}.",
                          RowFault.quoted(variables.components.get(k).name()),
                          RowFault.quoted(component.name()))));
      if (vanished.get(j) && !component.isSpline()) {
        warnings.add(
            Message.of(
                "The variance of the random effect %s is estimated as zero: its levels differ no"
                    + " more than chance and the other terms explain. Each has the effect 0, so the"
                    + " term can be left out of {formula}.",
                RowFault.quoted(component.name())));
      }
    }
    return new Strengths(chosen, hasScale ? scale() : Double.NaN, warnings);
  }

  private boolean isTwin(int j, int k) {
    double[][] information = at.information;
    return !vanished.get(j)
        && !vanished.get(k)
        && information[j][k] > TWINS * Math.sqrt(information[j][j] * information[k][k]);
  }

  private double scale() {
    return at.scale * working.design.data().summary().weight();
  }

  private Strengths.Chosen spline(VarianceComponent component, double variance, double freedom) {
    int start = component.start();
    double[] own = new double[component.size()];
    double[][] block = new double[own.length][own.length];
    int[] lines =
        IntStream.range(0, tested.length)
            .filter(a -> component.holds(variables.features[tested[a]]))
            .toArray();
    for (int a : lines) {
      int index = variables.features[tested[a]] - start;
      own[index] = coefficients[tested[a]];
      Arrays.stream(lines)
          .forEach(b -> block[index][variables.features[tested[b]] - start] = covariance[a][b]);
    }
    boolean sloped =
        Arrays.stream(lines)
            .anyMatch(a -> variables.features[tested[a]] == start && !bound.get(tested[a]));
    return new Strengths.Chosen(component, variance, freedom + (sloped ? 1 : 0), own, block);
  }

  /**
   * The coefficients are the mode, and leave the log determinant's change with them out. The step
   * that would take it in estimates their bias, which is worth a word where it outweighs an error.
   */
  private Optional<Message> bias(double[] skew, Naming naming) {
    if (variables.components.stream().allMatch(VarianceComponent::isSpline)
        || Arrays.stream(skew).allMatch(slope -> slope == 0)) {
      return Optional.empty();
    }
    double[] step = Dense.times(-at.scale / 2, at.hessian.solve(skew)[0]);
    IntToDoubleFunction shift = a -> Dense.dot(reported(tested[a]), step);
    IntToDoubleFunction inErrors =
        a -> Math.abs(shift.applyAsDouble(a)) / Math.sqrt(covariance[a][a]);
    List<String> biased =
        IntStream.range(0, tested.length)
            .filter(
                a ->
                    inErrors.applyAsDouble(a) > 1
                        && variables.run(variables.features[tested[a]]) == Variables.NONE)
            .boxed()
            .sorted(Comparator.comparingDouble(a -> -inErrors.applyAsDouble(a)))
            .limit(NAMED)
            .map(
                a ->
                    format(
                        "%s is about %.4g, not %.4g",
                        RowFault.quoted(
                            variables.features[tested[a]] < 0
                                ? "(intercept)"
                                : naming.names().apply(variables.features[tested[a]])),
                        coefficients[tested[a]] + shift.applyAsDouble(a),
                        coefficients[tested[a]]))
            .toList();
    return biased.isEmpty()
        ? Optional.empty()
        : Optional.of(
            Message.of(
                "The levels have so few rows or events that the fixed effects are biased by more"
                    + " than their standard errors, so their intervals do not hold. With the random"
                    + " effects integrated out, %s.",
                String.join("; ", biased)));
  }

  /** Null unless standard errors were asked for. A level's effect is a prediction, and has none. */
  @Nullable Inference inference(Problem problem, Naming naming, double[] skew) {
    if (kind == null) {
      return null;
    }
    BlockSet data = working.design.data();
    Family family = requireNonNull(problem.loss().family());
    List<Estimate> table = new ArrayList<>();
    BitSet aliases = new BitSet();
    working.aliased().forEach(aliases::set);
    for (int v = 0; v < coefficients.length; v++) {
      int a = Arrays.binarySearch(tested, v);
      // The intercept has no feature, and neither has an Estimate of it.
      int feature = variables.features[v];
      if (a >= 0) {
        RealDistribution distribution = JointErrors.distribution(freedoms[a]);
        table.add(
            Estimate.of(
                feature,
                coefficients[v],
                covariance[a][a] > 0 ? Math.sqrt(covariance[a][a]) : Double.NaN,
                distribution,
                distribution.inverseCumulativeProbability(0.975)));
      } else if (feature != Variables.NONE && !aliases.get(v)) {
        table.add(Estimate.alone(feature, coefficients[v]));
      }
    }
    table.sort(Estimate.order(naming.ranks()));
    List<String> aliased =
        aliases.stream()
            .map(v -> variables.features[v])
            .filter(naming.baselines().negate())
            .mapToObj(naming.names())
            .toList();
    List<Message> warnings = new ArrayList<>(kind.warnings(data, family));
    if (!aliased.isEmpty()) {
      warnings.add(Inference.aliasWarning(aliased, false));
    }
    bias(skew, naming).ifPresent(warnings::add);
    long freedom = Math.round(kind.observations(data.summary()) - at.freedom());
    long testFreedom = Math.round(Arrays.stream(freedoms).min().orElse(0));
    return new Inference(
        kind,
        table,
        aliased.size() < aliases.cardinality(),
        working.deviance(at.mode),
        Inference.nullDeviance(data, problem, family),
        freedom,
        testFreedom,
        family instanceof NegativeBinomialLoss counts
            ? counts.dispersion()
            : hasScale ? scale() : Double.NaN,
        Double.NaN,
        aliased,
        warnings,
        new JointErrors(
            Arrays.stream(tested)
                .map(v -> variables.features[v])
                .filter(feature -> feature >= 0)
                .toArray(),
            problem.intercept(),
            IntStream.range(0, tested.length)
                .boxed()
                .flatMapToDouble(a -> Arrays.stream(covariance[a], 0, a + 1))
                .toArray(),
            testFreedom));
  }
}
