package io.proxfit.internals;

import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.ml.classification.BinaryLogisticRegressionTrainingSummary;
import org.apache.spark.ml.classification.BinaryLogisticRegressionTrainingSummaryImpl;
import org.apache.spark.ml.classification.LinearSVCModel;
import org.apache.spark.ml.classification.LinearSVCTrainingSummary;
import org.apache.spark.ml.classification.LinearSVCTrainingSummaryImpl;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.classification.LogisticRegressionTrainingSummary;
import org.apache.spark.ml.classification.LogisticRegressionTrainingSummaryImpl;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionModel;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionTrainingSummary;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.ml.regression.LinearRegressionTrainingSummary;
import org.apache.spark.sql.Dataset;
import scala.Option;

/**
 * Gives models MLlib's training summaries. Their constructors are private to Spark and change, and
 * each method throws a {@link LinkageError} under a Spark that it does not know. {@code scorer} is
 * the model with every output column that a summary needs.
 */
public final class TrainingSummaries {
  private TrainingSummaries() {}

  public static void attach(
      LinearRegressionModel model,
      LinearRegressionModel scorer,
      Dataset<?> data,
      double[] inverseHessian,
      double[] history) {
    LinearRegressionTrainingSummary summary;
    try {
      summary =
          new LinearRegressionTrainingSummary(
              scorer.transform(data),
              scorer.getPredictionCol(),
              scorer.getLabelCol(),
              scorer.getFeaturesCol(),
              scorer,
              inverseHessian,
              history);
    } catch (NoSuchMethodError sparkFourOne) {
      summary = withoutModel(scorer, data, inverseHessian, history);
    }
    model.setSummary(Option.apply(summary));
  }

  /** From Spark 4.1 on, the summary takes what it needs of the model in place of the model. */
  private static LinearRegressionTrainingSummary withoutModel(
      LinearRegressionModel scorer, Dataset<?> data, double[] inverseHessian, double[] history) {
    return make(
        constructor(
            LinearRegressionTrainingSummary.class,
            4,
            int.class,
            boolean.class,
            double[].class,
            double[].class,
            double[].class),
        scorer.transform(data),
        scorer.getPredictionCol(),
        scorer.getLabelCol(),
        scorer.getFeaturesCol(),
        weightCol(scorer),
        scorer.numFeatures(),
        scorer.getFitIntercept(),
        inverseHessian,
        history,
        estimates(scorer));
  }

  static String weightCol(LinearRegressionModel model) {
    return model.isSet(model.weightCol()) ? model.getWeightCol() : "";
  }

  /** The coefficients, and then any intercept. */
  static double[] estimates(LinearRegressionModel model) {
    double[] coefficients = model.coefficients().toArray();
    return model.getFitIntercept() ? ArrayUtils.add(coefficients, model.intercept()) : coefficients;
  }

  public static void attach(
      LinearSVCModel model,
      LinearSVCModel scorer,
      Dataset<?> data,
      String weight,
      double[] history) {
    Constructor<LinearSVCTrainingSummaryImpl> maker =
        constructor(LinearSVCTrainingSummaryImpl.class, 4, double[].class);
    model.setSummary(
        Option.apply(
            LazySummary.of(
                LinearSVCTrainingSummary.class,
                () ->
                    make(
                        maker,
                        scorer.transform(data),
                        scorer.getRawPredictionCol(),
                        scorer.getPredictionCol(),
                        scorer.getLabelCol(),
                        weight,
                        history))));
  }

  public static void attach(
      GeneralizedLinearRegressionModel model,
      Dataset<?> data,
      double[] inverseHessian,
      int iterations,
      String solver) {
    model.setSummary(
        Option.apply(
            new GeneralizedLinearRegressionTrainingSummary(
                data, model, inverseHessian, iterations, solver)));
  }

  public static void attach(
      LogisticRegressionModel model,
      LogisticRegressionModel scorer,
      Dataset<?> data,
      String weight,
      double[] history) {
    boolean binary = model.numClasses() <= 2;
    Class<? extends LogisticRegressionTrainingSummary> view =
        binary
            ? BinaryLogisticRegressionTrainingSummary.class
            : LogisticRegressionTrainingSummary.class;
    Class<? extends LogisticRegressionTrainingSummary> type =
        binary
            ? BinaryLogisticRegressionTrainingSummaryImpl.class
            : LogisticRegressionTrainingSummaryImpl.class;
    // The summary is made when it is first used, but a missing constructor has to show now.
    Constructor<? extends LogisticRegressionTrainingSummary> maker =
        constructor(type, 5, double[].class);
    model.setSummary(
        Option.apply(
            LazySummary.of(
                view,
                () ->
                    make(
                        maker,
                        scorer.transform(data),
                        scorer.getProbabilityCol(),
                        scorer.getPredictionCol(),
                        scorer.getLabelCol(),
                        scorer.getFeaturesCol(),
                        weight,
                        history))));
  }

  /** The one that takes the predictions, the names of some columns, and then the rest. */
  private static <T> Constructor<T> constructor(Class<T> type, int columns, Class<?>... rest) {
    List<Class<?>> parameters = new ArrayList<>(List.of(Dataset.class));
    parameters.addAll(Collections.nCopies(columns, String.class));
    parameters.addAll(List.of(rest));
    try {
      return type.getConstructor(parameters.toArray(Class<?>[]::new));
    } catch (NoSuchMethodException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  private static <T> T make(Constructor<T> constructor, Object... arguments) {
    try {
      return constructor.newInstance(arguments);
    } catch (InvocationTargetException e) {
      throw e.getCause() instanceof RuntimeException unchecked
          ? unchecked
          : new IllegalStateException(e);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }
}
