package io.proxfit.inference;

import static java.util.Objects.requireNonNull;

import io.proxfit.algebra.Dense;
import io.proxfit.cluster.Jobs;
import io.proxfit.engine.BlockSet;
import io.proxfit.engine.JobLabel;
import io.proxfit.local.CurvatureSample;
import io.proxfit.local.Shipment;
import io.proxfit.local.Sum;
import io.proxfit.loss.Family;
import io.proxfit.loss.Loss;
import io.proxfit.loss.row.PointwiseLoss;
import io.proxfit.objective.Coordinates;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Hessian;
import io.proxfit.objective.Objective;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Problem;
import io.proxfit.solver.newton.quadratic.InverseHessian;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The expected information of all rows at a fitted model, plus any L2 term, and its inverse. */
public final class Information implements AutoCloseable {
  final Design design;
  final Evaluation at;
  final InverseHessian inverse;
  final Aliases aliases;

  /** The aliases among the columns themselves, which L2 would hide. That may take jobs. */
  final Supplier<Aliases> ofColumns;

  Information(BlockSet data, Problem problem, LinearModel model) {
    this(data, problem, model, false, feature -> false);
  }

  /** Three jobs, and one or two more where columns are nearly collinear. */
  Information(
      BlockSet data,
      Problem problem,
      LinearModel model,
      boolean separated,
      IntPredicate baselines) {
    design =
        new Design(
            data,
            problem.with(
                new PointwiseLoss(
                    new ExpectedCurvature(requireNonNull(problem.loss().family()), separated))),
            null);
    try (JobLabel name = design.nameJobs("information")) {
      Objective objective = Objective.of(design, problem.penalties());
      int p = design.features();
      double[] extra = new double[p + 1];
      Arrays.setAll(extra, j -> j < p ? objective.regularizer().net().l2(j) : 0);
      at = objective.evaluate(design.coordinates().fromInput(model));
      double[][] matrix = matrixAt(at);
      inverse = new InverseHessian(at, matrix, extra);
      // Rows that tell nothing cannot show which columns differ, so all count at the model 0.
      Evaluation even = separated ? objective.evaluate(new double[p + 1]) : at;
      double[][] whole = separated ? matrixAt(even) : matrix;
      int[] features = design.coordinates().inputFeatures();
      IntPredicate first = j -> baselines.test(features[j]);
      Aliases found =
          Aliases.of(separated ? new InverseHessian(even, whole, extra) : inverse, first);
      aliases = found;
      ofColumns =
          () ->
              Dense.sum(extra) > 0
                  ? Aliases.of(new InverseHessian(even, whole, new double[p + 1]), first)
                  : found;
    } catch (Exception e) {
      design.close();
      throw Jobs.explain(e);
    }
  }

  private static double[][] matrixAt(Evaluation at) {
    int p = at.objective().design().features();
    return Hessian.at(at, IntStream.range(0, p).toArray(), p, CurvatureSample.ALL).withIntercepts();
  }

  /**
   * The diagonal of the inverse for the summed loss, in the units of the input and with any
   * intercept last, as MLlib's summaries take it. Null if the penalty is not smooth, a feature is
   * constant or aliased, or there are more than {@code limit}.
   */
  public static double @Nullable [] diagonal(
      BlockSet data, Problem problem, LinearModel model, int limit) {
    if (model.width() > limit
        || model.features().length < model.width()
        || problem.loss().family() == null
        || problem.penalties().selectingOption() != null) {
      return null;
    }
    try (Information information = new Information(data, problem, model)) {
      InverseHessian inverse = information.inverse;
      if (!inverse.idleDirections().isEmpty() || !inverse.undeterminedDirections().isEmpty()) {
        return null;
      }
      return Dense.times(1 / data.summary().weight(), information.variances(inverse::form));
    }
  }

  /**
   * The rows' mean information at a model; for a loss that is no family, their curvature. One job.
   */
  public static double mean(Design design, LinearModel model) {
    Family family = design.loss().family();
    Loss loss =
        family != null
            ? new ExpectedCurvature(family, false)
            : requireNonNull(design.loss().pointwise());
    try (Shipment<double[]> shipped = design.ship(design.coordinates().fromInput(model))) {
      return design.sum(
              "information",
              shard -> {
                double[] margins = shard.margins(shipped)[0];
                double[] labels = shard.labels();
                double[] weights = shard.weights();
                double sum = 0;
                for (int i = 0; i < labels.length; i++) {
                  sum += weights[i] * loss.curvature(margins[i], labels[i]);
                }
                return Sum.of(sum);
              },
              1)
          .scalars()[0];
    }
  }

  /** The variables that change, as they are reported, along any of some directions. */
  IntPredicate movedBy(Collection<double[]> directions) {
    List<IntPredicate> each =
        directions.stream()
            .map(direction -> Aliases.moves(aliases.leaveOut(direction), inverse.cellSizes()))
            .toList();
    return v -> each.stream().anyMatch(moves -> moves.test(v));
  }

  /** The features that the solvers see, and any intercept. */
  int variables() {
    return design.features() + (design.intercept() ? 1 : 0);
  }

  /**
   * The variance of each variable as it is reported, from that of a linear function of the solvers'
   * variables. It is NaN for one that the rows do not determine.
   */
  double[] variances(ToDoubleFunction<double[]> ofFunction) {
    IntPredicate undetermined = movedBy(inverse.undeterminedDirections());
    return IntStream.range(0, variables())
        .parallel()
        .mapToDouble(
            v ->
                undetermined.test(v)
                    ? Double.NaN
                    : ofFunction.applyAsDouble(aliases.throughLeavingOut(reported(v))))
        .toArray();
  }

  /**
   * The lower triangle of the covariance of some variables as they are reported. That of two linear
   * functions is the product of one's {@code left} image with the {@code right} image of the
   * other's.
   */
  double[] covariance(
      int[] variables, UnaryOperator<double[]> left, UnaryOperator<double[]> right) {
    double[][] lefts =
        Arrays.stream(variables)
            .parallel()
            .mapToObj(v -> left.apply(aliases.throughLeavingOut(reported(v))))
            .toArray(double[][]::new);
    double[] triangle = new double[variables.length * (variables.length + 1) / 2];
    IntStream.range(0, variables.length)
        .parallel()
        .forEach(
            a -> {
              double[] image = right.apply(lefts[a]);
              IntStream.rangeClosed(0, a)
                  .forEach(b -> triangle[a * (a + 1) / 2 + b] = Dense.dot(image, lefts[b]));
            });
    return triangle;
  }

  /** The linear function that gives a coefficient in the units of the input. */
  private double[] reported(int variable) {
    Coordinates coordinates = design.coordinates();
    int p = design.features();
    double[] function = new double[p + 1];
    function[variable] = variable < p ? coordinates.scale(variable) : 1;
    for (int j = 0; variable == p && j < p; j++) {
      function[j] = -coordinates.scale(j) * design.data().shift(coordinates.inputFeature(j));
    }
    return function;
  }

  @Override
  public void close() {
    design.close();
  }
}
