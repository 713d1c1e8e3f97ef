package io.proxfit.build;

import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.reflect.MethodUtils;
import org.apache.spark.ml.classification.LinearSVC;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.ml.regression.LinearRegression;

/** One of Proxfit's estimators, and the one of MLlib's that it extends. */
record Counterpart(String name, Class<?> mllib) {
  static final List<Counterpart> ALL =
      List.of(
          new Counterpart("ProxLogisticRegression", LogisticRegression.class),
          new Counterpart("ProxLinearSVC", LinearSVC.class),
          new Counterpart("ProxLinearRegression", LinearRegression.class),
          new Counterpart("ProxPoissonRegression", GeneralizedLinearRegression.class),
          new Counterpart("ProxGeneralizedLinearRegression", GeneralizedLinearRegression.class));

  /** The type of each parameter that MLlib's has a setter for. */
  Map<String, Class<?>> mllibParams() {
    Map<String, Class<?>> types = new TreeMap<>();
    for (Method setter : mllib.getMethods()) {
      String param = StringUtils.uncapitalize(setter.getName().replaceFirst("^set", ""));
      Method getter = MethodUtils.getAccessibleMethod(mllib, param);
      if (setter.getName().startsWith("set")
          && getter != null
          && Param.class.isAssignableFrom(getter.getReturnType())) {
        types.put(param, setter.getParameterTypes()[0]);
      }
    }
    return types;
  }

  /** The parameters that Proxfit gives to this estimator, and not to all. */
  Stream<Declared> ownParams() {
    return Declared.where(estimators -> estimators != null && estimators.contains(name));
  }
}
