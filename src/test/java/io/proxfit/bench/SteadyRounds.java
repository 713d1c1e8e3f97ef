package io.proxfit.bench;

import io.proxfit.local.Seeds;
import io.proxfit.ml.ProxLogisticRegression;
import io.proxfit.ml.ProxSummary;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.functions;

/** The rounds of a fit after changes of its data that leave the problem about as hard. */
record SteadyRounds(Bench bench, long seed) {
  private static final int PARTITIONS = 8;

  void print() {
    Bench.header(
        "Data, `regParam`, `elasticNetParam`",
        "Rounds",
        "Features shuffled",
        "With epoch milliseconds",
        "A tenth more rows",
        "Worst ratio");
    row("80,000 one-hot ads", 1e-5, 0, false);
    row("80,000 one-hot ads", 0.01, 0, true);
    row("300,000 hashed ads", 1e-5, 0, false);
    row("300,000 hashed ads", 2e-5, 1, false);
    row("100,000 documents", 1e-3, 0, false);
    row("100,000 documents", 0.01, 0, true);
  }

  /** The plain fit has ten elevenths of the rows. */
  private void row(String name, double regParam, double share, boolean standardize) {
    Dataset<Row> more = Bench.cached(new PipelineData(bench, seed).named(name), PARTITIONS);
    Dataset<Row> plain = more.sample(1 / 1.1, seed);
    List<ProxSummary> fits =
        Stream.of(
                plain,
                changed(plain, SteadyRounds::shuffled),
                changed(plain, SteadyRounds::timed),
                more)
            .map(
                data ->
                    ProxSummary.of(
                        new ProxLogisticRegression()
                            .setPartitions(PARTITIONS)
                            .setRegParam(regParam)
                            .setElasticNetParam(share)
                            .setStandardization(standardize)
                            .fit(data)))
            .toList();
    Bench.row(
        "%s%s, %s, %s | %s | %.2f",
        name,
        standardize ? "" : ", unstandardised",
        regParam,
        share,
        fits.stream()
            .map(fit -> fit.rounds() + (fit.converged() ? "" : ", `" + fit.stopReason() + "`"))
            .collect(Collectors.joining(" | ")),
        fits.stream().mapToDouble(ProxSummary::rounds).max().orElseThrow() / fits.get(0).rounds());
    more.unpersist(true);
  }

  private Dataset<Row> changed(Dataset<Row> data, UDF2<Vector, Double, Vector> change) {
    return data.withColumn(
        "features",
        functions
            .udf(change, SQLDataTypes.VectorType())
            .apply(functions.col("features"), functions.rand(seed)));
  }

  private static Vector shuffled(Vector features, Double unused) {
    SparseVector cells = features.toSparse();
    TreeMap<Integer, Double> moved = new TreeMap<>();
    IntStream.range(0, cells.indices().length)
        .forEach(
            e -> moved.put(Seeds.permuted(cells.indices()[e], cells.size(), 1), cells.values()[e]));
    return Vectors.sparse(
        cells.size(),
        moved.keySet().stream().mapToInt(j -> j).toArray(),
        moved.values().stream().mapToDouble(x -> x).toArray());
  }

  /** With a time within one year. */
  private static Vector timed(Vector features, Double draw) {
    SparseVector cells = features.toSparse();
    return Vectors.sparse(
        cells.size() + 1,
        ArrayUtils.add(cells.indices(), cells.size()),
        ArrayUtils.add(cells.values(), 1.7e12 + Math.rint(3e10 * draw)));
  }
}
