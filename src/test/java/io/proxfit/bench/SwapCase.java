package io.proxfit.bench;

import io.proxfit.ml.ProxLinearRegression;
import io.proxfit.ml.ProxLinearSVC;
import io.proxfit.ml.ProxLogisticRegression;
import java.util.List;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.classification.LinearSVC;
import org.apache.spark.ml.classification.LinearSVCModel;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.ml.stat.Summarizer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import scala.collection.JavaConverters;

/** A problem as a user of MLlib states it, with MLlib's objective worked out from its formula. */
record SwapCase(Kind kind, String data, double regParam, double elasticNetParam) {
  /** Up to this width MLlib solves least squares exactly, and takes population deviations. */
  private static final int NORMAL_EQUATIONS = 4096;

  enum Kind {
    LOGISTIC,
    LINEAR,
    SVC
  }

  String name() {
    String estimator = List.of("Logistic", "Linear", "SVC").get(kind.ordinal());
    String mix = kind == Kind.SVC ? "" : ", " + elasticNetParam;
    return estimator + ", " + data.replaceFirst("\\.\\w+$", "") + ", " + regParam + mix;
  }

  Estimator<?> mllib() {
    return set(
        switch (kind) {
          case LOGISTIC -> new LogisticRegression();
          case LINEAR -> new LinearRegression();
          case SVC -> new LinearSVC();
        });
  }

  Estimator<?> proxfit(int partitions) {
    return set(
        switch (kind) {
          case LOGISTIC -> new ProxLogisticRegression().setPartitions(partitions);
          case LINEAR -> new ProxLinearRegression().setPartitions(partitions);
          case SVC -> new ProxLinearSVC().setPartitions(partitions);
        });
  }

  private Estimator<?> set(Estimator<?> estimator) {
    estimator.set(estimator.getParam("regParam"), regParam);
    if (kind != Kind.SVC) {
      estimator.set(estimator.getParam("elasticNetParam"), elasticNetParam);
    }
    return estimator;
  }

  double objective(Transformer model, Dataset<Row> data) {
    List<Row> rows = data.select("label", "features").collectAsList();
    Row spreads =
        data.select(Summarizer.std(data.col("features")), functions.stddev("label")).first();
    double[] deviations = spreads.<Vector>getAs(0).toArray();
    boolean population = kind == Kind.LINEAR && deviations.length <= NORMAL_EQUATIONS;
    double correction = population ? Math.sqrt(1 - 1.0 / rows.size()) : 1;
    double l2 = regParam * (1 - elasticNetParam);
    l2 /= kind == Kind.LINEAR ? correction * spreads.getDouble(1) : 1;
    double penalty = 0;
    for (Vector output : coefficients(model)) {
      double[] w = output.toArray();
      for (int j = 0; j < w.length; j++) {
        double u = w[j] * deviations[j] * correction;
        penalty += l2 * u * u / 2 + regParam * elasticNetParam * Math.abs(u);
      }
    }
    return penalty
        + rows.stream()
                .mapToDouble(row -> loss(model, row.getAs(1), row.<Number>getAs(0).doubleValue()))
                .sum()
            / rows.size();
  }

  private static List<Vector> coefficients(Transformer model) {
    if (model instanceof LogisticRegressionModel logistic) {
      return JavaConverters.seqAsJavaList(logistic.coefficientMatrix().rowIter().toList());
    }
    return List.of(
        model instanceof LinearSVCModel svc
            ? svc.coefficients()
            : ((LinearRegressionModel) model).coefficients());
  }

  private static double loss(Transformer model, Vector x, double label) {
    if (model instanceof LinearSVCModel svc) {
      return Math.max(0, 1 - svc.predictRaw(x).apply((int) label));
    }
    if (model instanceof LogisticRegressionModel logistic) {
      return -Math.log(logistic.predictProbability(x).apply((int) label));
    }
    return Math.pow(((LinearRegressionModel) model).predict(x) - label, 2) / 2;
  }
}
