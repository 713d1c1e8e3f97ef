package io.proxfit.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.proxfit.testing.CommandTest;
import io.proxfit.testing.SharedData;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The values of statsmodels and scikit-learn on the reference inputs, and on real policies. */
class ReferenceCasesTest extends CommandTest {
  @TempDir Path scratch;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          blank-baseline | --label left --standard-errors model | plan=plus | 1.13048 | 0.17939
          blank-baseline | --label left --standard-errors model | plan=pro | -0.756711 | 0.22148
          zero-weight-fill | --loss squared --label y --weight w | x | 2.06016 |
          dot-missing | --loss squared --label y | wage | 0.508312 |
          na-key | --loss squared --label y --standard-errors cluster:firm --skip-bad-rows | x | 0.494911 | 0.057723
          proportions | --label share --weight tested --features dose --standard-errors model | dose | 0.866164 | 0.068186
          count-weights | --label bought --weight n --weight-kind frequency --standard-errors robust | arm=offer | | 0.067154
          survey-weights | --label smokes --weight pweight --weight-kind sampling --standard-errors robust | noise | | 0.074626
          """)
  void coefficientsAndErrors(
      String name,
      String options,
      String feature,
      @Nullable Double coefficient,
      @Nullable Double error)
      throws IOException {
    Cli.Trained fit =
        Cli.train(
            scratch,
            SharedData.reference("modelling/" + name + ".csv"),
            List.of(options.split(" ")));
    if (coefficient != null) {
      assertThat(fit.coefficient(feature)).isCloseTo(coefficient, within(1e-5));
    }
    if (error != null) {
      assertThat(fit.error(feature)).isCloseTo(error, within(1e-5));
    }
  }

  @Test
  void theTweedieRecipePricesRealPoliciesAtTheirCost() throws IOException {
    Path data = SharedData.file("car-costs.csv");
    Path model =
        Cli.model(
            scratch,
            data,
            "--loss",
            "tweedie",
            "--label",
            "claimcst0",
            "--exposure",
            "exposure",
            "--ignore",
            "clm,numclaims",
            "--standard-errors",
            "robust");
    JsonNode metrics = Cli.metrics(scratch, model, data);
    assertThat(metrics.get("predictedTotal").asDouble())
        .isCloseTo(metrics.get("actualTotal").asDouble(), withinPercentage(1));
  }
}
