package io.proxfit.system;

import io.proxfit.ml.ProxGeneralizedLinearRegression;
import io.proxfit.ml.ProxLinearRegression;
import io.proxfit.ml.ProxLinearSVC;
import io.proxfit.ml.ProxLogisticRegression;
import io.proxfit.ml.ProxPoissonRegression;
import io.proxfit.ml.ProxSummary;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.classification.LinearSVCModel;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.ml.util.HasTrainingSummary;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/**
 * A program for any Spark. It prints "case, figure, Proxfit's numbers, MLlib's numbers" with tabs
 * between them, for the predictions and for every number and table of the summary. With an
 * argument, MLlib is left out.
 */
public final class EveryEstimator {
  /** These are by round in Proxfit and by iteration in MLlib. */
  private static final List<String> OF_THE_RUN =
      List.of("objectiveHistory", "totalIterations", "numIterations", "hashCode");

  private EveryEstimator() {}

  public static void main(String[] arguments) throws Exception {
    SparkSession spark = SparkSession.builder().getOrCreate();
    Dataset<Row> data = data(spark);
    boolean alone = arguments.length > 0;
    for (Map.Entry<String, List<Estimator<?>>> pair : cases().entrySet()) {
      Model<?> model = pair.getValue().get(0).fit(data);
      Map<String, String> ours = figures(model, data);
      Map<String, String> theirs;
      if (alone) {
        theirs = ours;
      } else if (model instanceof LinearSVCModel svc) {
        // MLlib's own fit stalls short of the optimum, so it only evaluates this one.
        theirs = figures(svc.evaluate(data));
      } else {
        theirs = figures(pair.getValue().get(1).fit(data), data);
      }
      theirs.forEach(
          (name, stock) ->
              System.out.println(String.join("\t", pair.getKey(), name, ours.get(name), stock)));
      ProxSummary.of(model).warnings().forEach(text -> System.out.println("warning: " + text));
    }
    spark.stop();
  }

  private static Map<String, List<Estimator<?>>> cases() {
    Map<String, List<Estimator<?>>> cases = new TreeMap<>();
    cases.put("binomial", List.of(new ProxLogisticRegression(), new LogisticRegression()));
    cases.put("multinomial", List.of(new ProxLogisticRegression(), new LogisticRegression()));
    cases.put("linear", List.of(new ProxLinearRegression(), new LinearRegression()));
    cases.put(
        "poisson",
        List.of(
            new ProxPoissonRegression(), new GeneralizedLinearRegression().setFamily("poisson")));
    cases.put(
        "gamma",
        List.of(
            new ProxGeneralizedLinearRegression().setFamily("gamma").setLink("log"),
            new GeneralizedLinearRegression().setFamily("gamma").setLink("log")));
    cases.put("svc", List.of(new ProxLinearSVC().setRegParam(1)));
    cases.forEach(
        (name, pair) -> {
          for (Estimator<?> each : pair) {
            each.set(each.getParam("labelCol"), name.equals("svc") ? "binomial" : name);
            each.set(each.getParam("weightCol"), "weight");
            each.set(each.getParam("tol"), 1e-9);
          }
        });
    return cases;
  }

  private static Dataset<Row> data(SparkSession spark) {
    Random random = new Random(1);
    List<Row> rows =
        Stream.generate(
                () -> {
                  double x = random.nextGaussian();
                  double y = x + random.nextGaussian();
                  return RowFactory.create(
                      y > 0 ? 1.0 : 0.0,
                      Math.signum(Math.rint(y)) + 1,
                      y,
                      Math.floor(Math.exp(y / 2)),
                      Math.exp(y / 2),
                      1.0 + random.nextInt(2),
                      Vectors.dense(x, random.nextDouble()));
                })
            .limit(60)
            .toList();
    return spark.createDataFrame(
        rows,
        StructType.fromDDL(
                "binomial DOUBLE, multinomial DOUBLE, linear DOUBLE, poisson DOUBLE, gamma DOUBLE,"
                    + " weight DOUBLE")
            .add("features", SQLDataTypes.VectorType()));
  }

  private static Map<String, String> figures(Model<?> model, Dataset<Row> data) throws Exception {
    HasTrainingSummary<?> summarised = (HasTrainingSummary<?>) model;
    Map<String, String> figures =
        summarised.hasSummary() ? figures(summarised.summary()) : new TreeMap<>();
    figures.put("prediction", numbers(model.transform(data).select("prediction")));
    return figures;
  }

  private static Map<String, String> figures(Object summary) throws Exception {
    Map<String, String> figures = new TreeMap<>();
    for (Method method : summary.getClass().getMethods()) {
      Class<?> type = method.getReturnType();
      if (method.getParameterCount() == 0
          && method.getName().matches("[a-zA-Z0-9]+")
          && !OF_THE_RUN.contains(method.getName())
          && (List.of(double.class, long.class, int.class, double[].class).contains(type)
              || type == Dataset.class)) {
        try {
          figures.put(method.getName(), numbers(method.invoke(summary)));
        } catch (InvocationTargetException e) {
          throw new IllegalStateException(method.toString(), e.getCause());
        }
      }
    }
    return figures;
  }

  private static String numbers(Object value) {
    if (value instanceof Dataset<?> table) {
      return table.toDF().collectAsList().toString();
    }
    return value instanceof double[] array ? Arrays.toString(array) : value.toString();
  }
}
