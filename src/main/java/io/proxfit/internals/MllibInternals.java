package io.proxfit.internals;

import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.classification.LinearSVCModel;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.feature.OneHotEncoderModel;
import org.apache.spark.ml.feature.StringIndexerModel;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionModel;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsReader$;
import org.apache.spark.sql.SparkSession;
import scala.Option;

/** MLlib's models, whose constructors are for MLlib's own estimators, and its saved parameters. */
public final class MllibInternals {
  private MllibInternals() {}

  /**
   * The estimator that was saved as a {@code type} with its parameters alone. Spark's own reader
   * looks the class up by name, and does not always find those of a jar that was added later.
   */
  public static <T extends Params> T loadParams(
      String path, Class<? super T> type, Function<String, T> withUid) {
    DefaultParamsReader.Metadata saved =
        DefaultParamsReader$.MODULE$.loadMetadata(
            path, SparkSession.builder().getOrCreate().sparkContext(), "");
    if (!saved.className().equals(type.getName())) {
      throw new InvalidInputException(
          "%s holds a saved %s, and not a %s. Load it with that class.",
          path, saved.className(), type.getName());
    }
    T estimator = withUid.apply(saved.uid());
    saved.getAndSetParams(estimator, Option.empty());
    return estimator;
  }

  /** Hands a warning to the Spark Connect client that asked for this fit, where Spark can. */
  public static void warnClient(String warning) {
    try {
      Class<?> holder = Class.forName("org.apache.spark.ml.EstimatorUtils$");
      Object buffers =
          holder.getMethod("warningMessagesBuffer").invoke(holder.getField("MODULE$").get(null));
      Object buffer = ((ThreadLocal<?>) buffers).get();
      if (buffer != null) {
        buffer.getClass().getMethod("addOne", Object.class).invoke(buffer, warning);
      }
    } catch (ReflectiveOperationException beforeSparkFourOne) {
      // The server's log has the warning.
    }
  }

  public static boolean hasSummary(Transformer model) {
    return model instanceof org.apache.spark.ml.util.HasTrainingSummary<?> own && own.hasSummary();
  }

  public static LinearRegressionModel linearModel(String uid, Vector w, double intercept) {
    return new LinearRegressionModel(uid, w, intercept);
  }

  public static LinearSVCModel svcModel(String uid, Vector w, double intercept) {
    return new LinearSVCModel(uid, w, intercept);
  }

  public static GeneralizedLinearRegressionModel generalisedModel(
      String uid, Vector w, double intercept) {
    return new GeneralizedLinearRegressionModel(uid, w, intercept);
  }

  public static LogisticRegressionModel logisticModel(
      String uid, Matrix w, Vector intercepts, int classes, boolean multinomial) {
    return new LogisticRegressionModel(uid, w, intercepts, classes, multinomial);
  }

  public static PipelineModel pipelineModel(String uid, List<Transformer> stages) {
    return new PipelineModel(uid, stages);
  }

  /** A stock stage, from the row of data that Spark saves for it. */
  public static Transformer stage(
      Class<? extends Transformer> type, String uid, Map<String, Object> row) {
    Function<String, Object> cell = name -> requireNonNull(row.get(name));
    try {
      return switch (type.getSimpleName()) {
        case "StringIndexerModel" ->
            new StringIndexerModel(uid, (String[][]) cell.apply("labelsArray"));
        case "OneHotEncoderModel" ->
            new OneHotEncoderModel(uid, (int[]) cell.apply("categorySizes"));
        case "LogisticRegressionModel" ->
            logisticModel(
                uid,
                (Matrix) cell.apply("coefficientMatrix"),
                (Vector) cell.apply("interceptVector"),
                (Integer) cell.apply("numClasses"),
                (Boolean) cell.apply("isMultinomial"));
        default ->
            row.isEmpty()
                ? type.getConstructor(String.class).newInstance(uid)
                : type.getConstructor(String.class, Vector.class, double.class)
                    .newInstance(uid, cell.apply("coefficients"), cell.apply("intercept"));
      };
    } catch (ReflectiveOperationException changed) {
      throw new IllegalStateException(
          "This Spark makes a "
              + type.getSimpleName()
              + " in a way that Proxfit does not know. Upgrade Proxfit.",
          changed);
    }
  }
}
