package io.proxfit.solver.mllib;

import static java.util.Objects.requireNonNullElse;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.algebra.Dense;
import io.proxfit.block.Moments;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.local.CoordinateFrame;
import io.proxfit.local.RowTable;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.loss.HingeLoss;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.LogisticLoss;
import io.proxfit.loss.Loss;
import io.proxfit.loss.SquaredLoss;
import io.proxfit.objective.CoordinateCheck;
import io.proxfit.objective.Design;
import io.proxfit.objective.DualityGap;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Objective;
import io.proxfit.option.Settings;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.penalty.Structure;
import io.proxfit.problem.Budget;
import io.proxfit.problem.Round;
import io.proxfit.problem.StopReason;
import io.proxfit.solver.FitMonitor;
import io.proxfit.solver.Solution;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.classification.LinearSVC;
import org.apache.spark.ml.classification.LinearSVCModel;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * MLlib's L-BFGS, or OWL-QN under L1. It gets the rows in the solvers' coordinates with its own
 * standardisation of the penalty turned off, which makes its objective F.
 */
public final class MllibSolver {
  /** MLlib stops on the gain of one iteration, which is far less than the distance that remains. */
  private static final double GAIN_PER_DISTANCE = 1e-4;

  private final Objective objective;
  private final Design design;
  private final FitMonitor monitor;
  private final ElasticNet net;
  private final int iterations;

  /** MLlib's model, and its objective before each iteration and after the last. */
  private record Result(Matrix coefficients, double[] intercepts, double[] history) {}

  /** Refuses what MLlib cannot do. */
  public MllibSolver(Objective objective, Settings settings, FitMonitor monitor, boolean warm) {
    this.objective = objective;
    this.monitor = monitor;
    design = objective.design();
    net = objective.regularizer().net();
    Budget budget = Budget.of(settings);
    iterations =
        (int)
            Math.min(
                requireNonNullElse(budget.maxRounds(), Integer.MAX_VALUE),
                budget.maxPasses() != null ? Math.ceil(budget.maxPasses()) : Integer.MAX_VALUE);
    Structure structure = objective.regularizer().structure();
    Loss loss = design.loss().pointwise();
    Moments labels = design.data().summary().labels();
    refuse(structure != null, "the %s penalty", structure == null ? "" : structure.name());
    refuse(
        loss != null
            && !(loss instanceof LogisticLoss
                || loss instanceof SquaredLoss
                || loss instanceof HingeLoss),
        "the %s loss",
        design.loss().name());
    refuse(loss instanceof HingeLoss && net.l1() > 0, "{l1} under the hinge loss");
    refuse(loss != null && design.outputs() > 1, "several targets");
    refuse(net.lower() != null || net.upper() != null, "{lower} or {upper}");
    refuse(design.problem().penalties().factors() != null, "{penalty-factors}");
    refuse(net.factors() != null, "a constant feature without an intercept");
    refuse(labels.means()[1] != 0 || labels.scatters()[1] != 0, "{offset}");
    refuse(budget.maxSeconds() != null, "{max-seconds}");
    refuse(warm, "a warm start");
    refuse(design.features() == 0, "data in which no feature varies");
  }

  private static void refuse(boolean present, String what, Object... arguments) {
    if (present) {
      throw new InvalidInputException(
          "{solver} mllib cannot take %s. Use the default solver.", Message.of(what, arguments));
    }
  }

  /** Runs MLlib. It does not time its iterations, so the history spreads its time evenly. */
  public Solution solve() {
    Result result = run(rows());
    double seconds = monitor.seconds();
    double[] model = new double[design.size() + design.outputs()];
    System.arraycopy(result.coefficients.transpose().toArray(), 0, model, 0, design.size());
    System.arraycopy(result.intercepts, 0, model, design.size(), design.outputs());
    int rounds = Math.max(0, result.history.length - 1);
    for (int round = 0; round < rounds; round++) {
      monitor.record(
          new Round(
              round, round * design.rows(), seconds * round / rounds, result.history[round], null));
    }
    DualityGap certificate = new DualityGap(objective);
    try (Evaluation at =
        monitor.offTheClock(
            () -> {
              Evaluation end = objective.evaluate(model);
              certificate.learn(end, Double.POSITIVE_INFINITY);
              return end;
            })) {
      monitor.record(rounds, rounds * design.rows(), at, certificate);
      return new Solution(model, verdict(at, certificate, rounds < iterations), Map.of());
    }
  }

  /** MLlib stops when F hardly falls, which an outlier can cause far from the optimum. */
  private StopReason verdict(Evaluation at, DualityGap certificate, boolean stopped) {
    double tolerance = monitor.tolerance();
    if (certificate.provesModel(at, tolerance)) {
      return StopReason.TOLERANCE;
    }
    if (!stopped) {
      return StopReason.MAX_ROUNDS;
    }
    return CoordinateCheck.largestOrdinaryMove(at, new BitSet())
            <= CoordinateCheck.allowed(tolerance)
        ? StopReason.TOLERANCE
        : StopReason.STALLED;
  }

  private Result run(Dataset<Row> rows) {
    double tolerance = GAIN_PER_DISTANCE * monitor.tolerance();
    Loss loss = design.loss().pointwise();
    if (loss instanceof HingeLoss) {
      LinearSVCModel model =
          new LinearSVC()
              .setRegParam(net.l2())
              .setStandardization(false)
              .setWeightCol("weight")
              .setFitIntercept(design.intercept())
              .setMaxIter(iterations)
              .setTol(tolerance)
              .fit(rows);
      return single(model.coefficients(), model.intercept(), model.summary().objectiveHistory());
    }
    if (loss instanceof SquaredLoss) {
      // MLlib works on labels of unit deviation, and leaves its L2 term divided by that deviation.
      double deviation =
          design.data().summary().labelDeviation(0) / Math.sqrt(design.data().summary().freedom());
      double l2 = net.l2() * (deviation > 0 ? deviation : 1);
      LinearRegressionModel model =
          new LinearRegression()
              .setSolver("l-bfgs")
              .setRegParam(net.l1() + l2)
              .setElasticNetParam(mix(l2))
              .setStandardization(false)
              .setWeightCol("weight")
              .setFitIntercept(design.intercept())
              .setMaxIter(iterations)
              .setTol(tolerance)
              .fit(rows);
      return single(
          model.coefficients(),
          model.intercept(),
          Dense.times(deviation * deviation, model.summary().objectiveHistory()));
    }
    LogisticRegressionModel model =
        new LogisticRegression()
            .setFamily(loss == null ? "multinomial" : "binomial")
            .setRegParam(net.l1() + net.l2())
            .setElasticNetParam(mix(net.l2()))
            .setStandardization(false)
            .setWeightCol("weight")
            .setFitIntercept(design.intercept())
            .setMaxIter(iterations)
            .setTol(tolerance)
            .fit(rows);
    return new Result(
        model.coefficientMatrix(),
        model.interceptVector().toArray(),
        model.summary().objectiveHistory());
  }

  private double mix(double l2) {
    return net.l1() > 0 ? net.l1() / (net.l1() + l2) : 0;
  }

  private static Result single(Vector coefficients, double intercept, double[] history) {
    return new Result(
        Matrices.dense(1, coefficients.size(), coefficients.toArray()),
        new double[] {intercept},
        history);
  }

  private Dataset<Row> rows() {
    Shipment<CoordinateFrame> frame = design.frame();
    boolean binary = design.loss().labels() == LabelKind.BINARY;
    double weight = design.data().summary().weight();
    JavaRDD<Row> rows =
        TrainingSet.behind(design.data())
            .blocks()
            .flatMap(
                block -> {
                  RowTable table = Shard.of(block, frame).table();
                  int[] starts = table.rows().starts();
                  return IntStream.range(0, table.count())
                      .mapToObj(
                          i ->
                              RowFactory.create(
                                  binary ? (table.labels()[0][i] + 1) / 2 : table.labels()[0][i],
                                  weight * table.weights()[i],
                                  Vectors.sparse(
                                          table.features(),
                                          Arrays.copyOfRange(
                                              table.rows().indices(), starts[i], starts[i + 1]),
                                          Arrays.copyOfRange(
                                              table.rows().values(), starts[i], starts[i + 1]))
                                      .compressed()))
                      .iterator();
                });
    StructType schema =
        new StructType()
            .add("label", DataTypes.DoubleType)
            .add("weight", DataTypes.DoubleType)
            .add("features", SQLDataTypes.VectorType());
    return SparkSession.builder().getOrCreate().createDataFrame(rows, schema);
  }
}
