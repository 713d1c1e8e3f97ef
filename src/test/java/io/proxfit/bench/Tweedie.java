package io.proxfit.bench;

import io.proxfit.algebra.Dense;
import io.proxfit.ml.ProxGeneralizedLinearRegression;
import io.proxfit.ml.ProxSummary;
import io.proxfit.option.LossKind;
import io.proxfit.synthetic.Clicks;
import io.proxfit.testing.Meter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.feature.VectorSlicer;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * Tweedie fits of a million generated rows of one-hot features, against MLlib where it can follow.
 */
record Tweedie(Bench bench) {
  private static final int ROWS = 1_000_000;
  private static final int PARTITIONS = 8;

  private record Run(GeneralizedLinearRegressionModel model, double seconds, Meter meter) {}

  void print() throws Exception {
    Bench.header(
        "Features, fields, penalty",
        "Proxfit, s",
        "MLlib, s",
        "Ratio",
        "Jobs, and MLlib's",
        "MB, and MLlib's",
        "Rounds, and MLlib's iterations",
        "Largest difference in a coefficient");
    Dataset<Row> narrow = data(500, 10);
    for (double regParam : new double[] {1e-4, 0}) {
      race(regParam > 0 ? narrow : withBaselines(narrow), regParam);
    }
    narrow.unpersist(true);
    Dataset<Row> wide = data(100_000, 10);
    alone("`regParam` 1e-4", proxfit().setRegParam(1e-4), wide);
    alone("`regParam` 1e-6", proxfit().setRegParam(1e-6), wide);
    alone("`l2` 1e-3, standardised", proxfit().setL2(1e-3).setStandardization(true), wide);
    alone("`l1` 1e-5, `l2` 1e-5", proxfit().setL1(1e-5).setL2(1e-5), wide);
  }

  private Dataset<Row> data(int features, int fields) {
    Clicks clicks = new Clicks(features, fields, LossKind.TWEEDIE, 1);
    JavaRDD<Row> rows =
        bench
            .spark()
            .range(0, ROWS, 1, PARTITIONS)
            .javaRDD()
            .map(clicks::row)
            .map(
                row ->
                    RowFactory.create(
                        row.label(), Vectors.sparse(features, row.features(), row.values())));
    return cached(
        bench
            .spark()
            .createDataFrame(
                rows,
                new StructType()
                    .add("label", DataTypes.DoubleType)
                    .add("features", SQLDataTypes.VectorType())));
  }

  private static Dataset<Row> cached(Dataset<Row> rows) {
    rows.cache().count();
    return rows;
  }

  /** Without the first row's values, one of each field, as OneHotEncoder drops one. */
  private static Dataset<Row> withBaselines(Dataset<Row> data) {
    SparseVector first = data.first().getAs("features");
    int[] kept = IntStream.range(0, first.size()).filter(j -> first.apply(j) == 0).toArray();
    return cached(
        new VectorSlicer()
            .setIndices(kept)
            .setInputCol("all")
            .setOutputCol("features")
            .transform(data.withColumnRenamed("features", "all"))
            .drop("all"));
  }

  private static ProxGeneralizedLinearRegression proxfit() {
    return tweedie(new ProxGeneralizedLinearRegression()).setPartitions(PARTITIONS);
  }

  private static <E extends GeneralizedLinearRegression> E tweedie(E estimator) {
    estimator.setFamily("tweedie").setVariancePower(1.5).setLinkPower(0);
    return estimator;
  }

  private Run run(GeneralizedLinearRegression estimator, Dataset<Row> data) throws Exception {
    List<GeneralizedLinearRegressionModel> models = new ArrayList<>();
    Meter meter = Meter.of(bench.spark().sparkContext(), () -> models.add(estimator.fit(data)));
    return new Run(models.get(0), Bench.medians(3, () -> estimator.fit(data))[0], meter);
  }

  private void race(Dataset<Row> data, double regParam) throws Exception {
    Run ours = run(proxfit().setRegParam(regParam), data);
    Run theirs = run(tweedie(new GeneralizedLinearRegression()).setRegParam(regParam), data);
    Bench.row(
        "%d, 10, `regParam` %s | %.2f | %.2f | %.1f | %d, %d | %.0f, %.0f | %s, %d | %.0e",
        ours.model.numFeatures(),
        regParam,
        ours.seconds,
        theirs.seconds,
        theirs.seconds / ours.seconds,
        ours.meter.jobs(),
        theirs.meter.jobs(),
        ours.meter.bytes() / 1e6,
        theirs.meter.bytes() / 1e6,
        rounds(ours),
        theirs.model.summary().numIterations(),
        Arrays.stream(
                Dense.minus(
                    ours.model.coefficients().toArray(), theirs.model.coefficients().toArray()))
            .map(Math::abs)
            .max()
            .orElseThrow());
  }

  private void alone(String penalty, GeneralizedLinearRegression estimator, Dataset<Row> data)
      throws Exception {
    Run ours = run(estimator, data);
    Bench.row(
        "%,d, 10, %s | %.2f | Refuses | | %d | %.0f | %s |",
        ours.model.numFeatures(),
        penalty,
        ours.seconds,
        ours.meter.jobs(),
        ours.meter.bytes() / 1e6,
        rounds(ours));
  }

  private static String rounds(Run run) {
    ProxSummary summary = ProxSummary.of(run.model);
    return summary.rounds() + (summary.converged() ? "" : " (" + summary.stopReason() + ")");
  }
}
