package io.proxfit.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.cli.Cli;
import io.proxfit.testing.SparkTest;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The estimator and the command are one path, and open each other's models. */
class ProxFormulaTest extends SparkTest {
  private static final Path ROWS = Path.of("src/test/resources/formulas/rows.csv");
  private static final String FORMULA = "claims ~ region * fuel + cut(age, 30, 50) + log(power)";

  @TempDir Path scratch;

  private Dataset<Row> rows() {
    return spark().read().option("header", true).option("inferSchema", true).csv(ROWS.toString());
  }

  private static double[] predictions(PipelineModel model, Dataset<Row> rows) {
    return model.transform(rows).select("prediction").collectAsList().stream()
        .mapToDouble(row -> row.getDouble(0))
        .toArray();
  }

  @Test
  void eachOpensTheOthersModelWithItsSummary() throws IOException {
    Path theirs = scratch.resolve("command");
    Cli.Trained fit =
        Cli.train(
            scratch,
            ROWS,
            "--formula",
            FORMULA,
            "--loss",
            "poisson",
            "--exposure",
            "years",
            "--standard-errors",
            "robust",
            "--output",
            theirs);
    double[] expected = Cli.predictions(scratch, theirs, ROWS);
    PipelineModel model =
        new ProxFormula()
            .setFormula(FORMULA)
            .setLoss("poisson")
            .setExposureCol("years")
            .setStandardErrors("robust")
            .fit(rows());
    assertThat(model).isExactlyInstanceOf(PipelineModel.class);
    assertThat(model.stages())
        .allMatch(stage -> stage.getClass().getName().startsWith("org.apache.spark.ml."));
    assertThat(predictions(model, rows())).containsExactly(expected, within(1e-6));
    model.save(scratch + "/saved");
    assertThat(Cli.predictions(scratch, scratch.resolve("saved"), ROWS))
        .containsExactly(expected, within(1e-6));
    for (String folder : List.of("saved", "command")) {
      PipelineModel loaded = PipelineModel.load(scratch + "/" + folder);
      ProxSummary summary = ProxSummary.of(loaded);
      assertThat(summary.converged()).isTrue();
      assertThat(summary.aic()).isCloseTo(fit.report().get("aic").asDouble(), within(1e-6));
      assertThat(summary.terms(spark()).first().<Double>getAs("p_value"))
          .isCloseTo(fit.report().at("/terms/0/p_value").asDouble(), within(1e-6));
      assertThat(summary.effects(spark()).count()).isEqualTo(fit.report().get("effects").size());
      assertThat(summary.html()).contains("Relativity");
      assertThat(ProxExport.toSql(loaded, "duckdb", "t"))
          .startsWith("SELECT")
          .contains("FROM \"t\"");
    }
  }

  @Test
  void itChoosesAStrengthAndAnUpdateInheritsIt() {
    Dataset<Row> rows = rows().withColumn("late", functions.expr("broker > 30"));
    PipelineModel model =
        new ProxFormula()
            .setFormula("lapsed ~ region + fuel + age")
            .setL2(1e-3)
            .setPath(4)
            .setValidationIndicatorCol("late")
            .setStandardization(false)
            .fit(rows);
    ProxSummary summary = ProxSummary.of(model);
    assertThat(summary.path(spark()).count()).isEqualTo(4);
    ProxSummary again =
        ProxSummary.of(new ProxFormula().setUpdate(model).fit(rows.where("NOT late")));
    assertThat(again.objective()).isCloseTo(summary.objective(), within(1e-6));
    assertThat(again.coefficients(spark()).count()).isEqualTo(1 + 4 + 2 + 1);
  }

  @Test
  void messagesNameItsParametersAndItIsSaved() throws IOException {
    ProxFormula estimator =
        new ProxFormula()
            .setFormula("lapsed ~ age")
            .setExposureCol("years")
            .setIgnore(new String[] {"use"});
    estimator.save(scratch + "/estimator");
    assertThatThrownBy(() -> ProxFormula.load(scratch + "/estimator").fit(rows()))
        .hasMessageStartingWith("exposureCol has no effect under loss logistic");
    assertThatThrownBy(() -> new ProxFormula().setFormula("lapsed ~ agee").fit(rows()))
        .hasMessageContainingAll("formula, character 10", "Did you mean \"age\"");
  }
}
