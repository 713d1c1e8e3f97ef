package io.proxfit.ml;

import io.proxfit.InvalidInputException;
import io.proxfit.problem.StopReason;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionModel;
import org.apache.spark.sql.Dataset;

/** A family and link whose loss is not convex. No optimum can be proven there, so MLlib fits it. */
record NonconvexFit(ProxGeneralizedLinearRegression estimator, LinkedFamily pair) {
  /** The parameters of Proxfit's that do not bear on the model. */
  private static final Set<String> HARMLESS = Set.of("partitions", "seed");

  private static final int MOST_FEATURES = 4096;

  /** Says that something needs Proxfit's solver. */
  InvalidInputException refusal(String what) {
    return new InvalidInputException(
        "The loss of the %s is not convex, so only MLlib's solver fits it, which cannot take %s. Do"
            + " without that, or choose a convex pair, such as the family with its usual link.",
        pair.name(), what);
  }

  GeneralizedLinearRegressionModel fit(Dataset<?> data) {
    GeneralizedLinearRegression stock = new GeneralizedLinearRegression(estimator.uid());
    for (Param<?> param : estimator.params()) {
      if (estimator.isSet(param)
          && !stock.hasParam(param.name())
          && !HARMLESS.contains(param.name())
          && !Boolean.FALSE.equals(estimator.getOrDefault(param))) {
        throw refusal(param.name());
      }
    }
    if (data.select(estimator.getFeaturesCol()).takeAsList(1).stream()
        .anyMatch(
            row -> row.get(0) instanceof Vector features && features.size() > MOST_FEATURES)) {
      throw refusal("more than " + MOST_FEATURES + " features");
    }
    GeneralizedLinearRegressionModel model =
        estimator.copyValues(stock, ParamMap.empty()).fit(data);
    int rounds = model.summary().numIterations();
    boolean spent = rounds >= stock.getMaxIter();
    List<String> warnings = new ArrayList<>();
    if (spent) {
      warnings.add(
          "MLlib's solver used up its iterations, so the model may be off. Raise maxIter to go"
              + " on.");
    }
    warnings.add(
        "The loss of the "
            + pair.name()
            + " is not convex, so MLlib's own solver fitted it. Nothing proves that its model is"
            + " the best.");
    warnings.forEach(warning -> Training.log(estimator, warning));
    ProxSummary.attach(
        model, spent ? StopReason.MAX_ROUNDS : StopReason.TOLERANCE, rounds, warnings);
    return model;
  }
}
