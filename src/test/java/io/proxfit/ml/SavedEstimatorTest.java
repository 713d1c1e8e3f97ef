package io.proxfit.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.proxfit.loss.SquaredHingeLoss;
import io.proxfit.testing.SparkTest;
import java.io.File;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.param.Param;
import org.junit.jupiter.api.Test;

/**
 * The fixture is a pipeline of the four estimators as 0.1.0 saved it. The first has a value for
 * each of Proxfit's parameters but a custom penalty.
 */
class SavedEstimatorTest extends SparkTest {
  private static final String VERSION_ONE = "src/test/resources/formats/estimator-1";

  @Test
  void versionOneOpensWithEveryValue() throws IOException {
    PipelineStage[] stages = Pipeline.load(VERSION_ONE).getStages();
    assertThat(Arrays.stream(stages).map(stage -> stage.getClass().getSimpleName()))
        .containsExactly(
            "ProxLogisticRegression",
            "ProxLinearRegression",
            "ProxLinearSVC",
            "ProxPoissonRegression");
    ObjectMapper json = new ObjectMapper();
    for (int s = 0; s < stages.length; s++) {
      String folder = VERSION_ONE + "/stages/" + s + "_" + stages[s].uid();
      JsonNode saved = json.readTree(new File(folder, "metadata/part-00000")).get("paramMap");
      for (Map.Entry<String, JsonNode> entry : saved.properties()) {
        Param<Object> parameter = stages[s].getParam(entry.getKey());
        assertThat(json.readTree(parameter.jsonEncode(stages[s].get(parameter).get())))
            .as(entry.getKey())
            .isEqualTo(entry.getValue());
      }
    }
    ProxLogisticRegression logistic = (ProxLogisticRegression) stages[0];
    assertThat(logistic.getOrDefault(logistic.customLoss())).isInstanceOf(SquaredHingeLoss.class);
    assertThat(logistic.getOrDefault(logistic.lowerBounds()))
        .containsExactly(Double.NEGATIVE_INFINITY, 0, -1);
  }

  /** Ridge without intercept or scaling: w = mean(xy) / (mean(x²) + λ), with the saved λ of 0.5. */
  @Test
  void versionOneFitsWhatItWasSetTo() {
    ProxLinearRegression ridge = (ProxLinearRegression) Pipeline.load(VERSION_ONE).getStages()[1];
    assertThat(ridge.fit(frame(new double[] {1, 1}, new double[] {4, 2})).coefficients().apply(0))
        .isCloseTo(4.5 / (2.5 + 0.5), within(1e-9));
  }

  @Test
  void aFormulaOpensAsAStage() {
    ProxFormula formula = (ProxFormula) Pipeline.load(VERSION_ONE + "-formula").getStages()[0];
    assertThat(
            Stream.of("formula", "loss", "exposureCol", "l2")
                .map(name -> formula.getOrDefault(formula.getParam(name))))
        .containsExactly("n ~ job * x", "poisson", "years", 0.5);
  }
}
