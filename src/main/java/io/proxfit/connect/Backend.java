package io.proxfit.connect;

import java.util.Map;
import java.util.Optional;
import org.apache.spark.ml.classification.LinearSVC;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.sql.connect.plugin.MLBackendPlugin;

/** Name this class in {@code spark.connect.ml.backend.classes} to have Proxfit run stock code. */
public final class Backend implements MLBackendPlugin {
  private static final Map<String, Class<?>> STAND_INS =
      Map.of(
          LogisticRegression.class.getName(),
          StandIns.Logistic.class,
          LinearRegression.class.getName(),
          StandIns.Linear.class,
          LinearSVC.class.getName(),
          StandIns.Svc.class,
          GeneralizedLinearRegression.class.getName(),
          StandIns.Generalized.class);

  @Override
  public Optional<String> transform(String className) {
    return Optional.ofNullable(STAND_INS.get(className)).map(Class::getName);
  }
}
