package io.proxfit.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.InvalidInputException;
import io.proxfit.block.Block;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.testing.Mishaps;
import io.proxfit.testing.SparkTest;
import io.proxfit.testing.Tables;
import io.proxfit.training.VectorRows;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.SparkConf;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a fit does with the user's plan: how it computes it, and what if that does not repeat. */
class UpstreamTest extends SparkTest {
  private static final AtomicInteger READINGS = new AtomicInteger();
  private static final Set<Long> TASKS = ConcurrentHashMap.newKeySet();

  @Override
  public SparkConf conf() {
    return Mishaps.allowedIn(super.conf());
  }

  /** Two partitions, whose rows each reading changes in a way of its own. */
  private Dataset<Row> unsteady(String change) {
    Dataset<Row> steady = frame(Tables.classes(200));
    JavaRDD<Row> rows =
        jsc()
            .parallelize(steady.collectAsList(), 2)
            .mapPartitions(
                part -> {
                  List<Row> own = IteratorUtils.toList(part);
                  Random random = new Random(READINGS.incrementAndGet());
                  switch (change) {
                    case "order" -> Collections.shuffle(own, random);
                    case "sample" -> own.removeIf(row -> random.nextBoolean());
                    default ->
                        own.set(7, RowFactory.create(1.0, Vectors.dense(random.nextDouble(), 1)));
                  }
                  return own.iterator();
                });
    return spark().createDataFrame(rows, steady.schema());
  }

  @ParameterizedTest
  @CsvSource({"sample, 2", "cell, 2", "sample, 1"})
  void otherRowsEndTheFitWithTheRemedy(String change, int partitions) {
    ProxLogisticRegression estimator = new ProxLogisticRegression().setPartitions(partitions);
    assertThatThrownBy(() -> Mishaps.during(jsc(), () -> estimator.fit(unsteady(change))))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("changed during the fit", "partition", "checkpoint()");
    assertThat(jsc().getPersistentRDDs()).isEmpty();
  }

  @Test
  void anotherOrderMattersOnlyToFolds() throws Exception {
    Vector expected =
        new LogisticRegression().setTol(1e-12).fit(frame(Tables.classes(200))).coefficients();
    int drops = Mishaps.drops();
    assertThat(
            Mishaps.during(jsc(), () -> new ProxLogisticRegression().fit(unsteady("order")))
                .coefficients()
                .toArray())
        .containsExactly(expected.toArray(), within(1e-4));
    assertThat(Mishaps.drops()).isGreaterThan(drops);
    assertThatThrownBy(
            () ->
                Mishaps.during(
                    jsc(), () -> new ProxLogisticRegression().fitPath(unsteady("order"), 1, 2)))
        .hasMessageContaining("another order, which would mix the folds");
  }

  @Test
  void theInputKeepsItsParallelismAndIsMergedAfterwards() {
    String[] columns = IntStream.range(0, 200).mapToObj(j -> "x" + j).toArray(String[]::new);
    Column label =
        functions
            .udf(
                (UDF1<Long, Double>)
                    id -> {
                      TASKS.add(TaskContext.get().taskAttemptId());
                      return id % 3 == 0 ? 1.0 : 0.0;
                    },
                DataTypes.DoubleType)
            .apply(functions.col("id"));
    Column[] select = new Column[201];
    Arrays.setAll(
        select,
        j ->
            j == 200
                ? label.as("label")
                : functions.expr("sin(id * " + (j + 1) + ")").as(columns[j]));
    Dataset<Row> data =
        new VectorAssembler()
            .setInputCols(columns)
            .setOutputCol("features")
            .transform(spark().range(0, 960, 1, 48).select(select));
    try (TrainingSet set =
        VectorRows.load(
            data,
            new VectorRows.Roles("features", List.of("label"), null, null, new TreeMap<>(), false),
            null)) {
      assertThat(TASKS).hasSize(48);
      assertThat(set.blocks().map(Block::rows).glom().collect())
          .containsExactly(List.of(480), List.of(480));
      assertThat(jsc().getPersistentRDDs()).hasSize(1);
    }
  }

  @Test
  void unevenInputsMergeBySizeToTheSameModel() {
    double[][] rows = Tables.classes(400);
    Dataset<Row> data = frame(Arrays.copyOf(rows, 200)).coalesce(1);
    for (int from = 200; from < 400; from += 40) {
      data = data.union(frame(Arrays.copyOfRange(rows, from, from + 40)).coalesce(1));
    }
    try (TrainingSet set =
        VectorRows.load(
            data,
            new VectorRows.Roles("features", List.of("label"), null, null, new TreeMap<>(), false),
            null)) {
      assertThat(set.blocks().map(Block::rows).collect()).containsExactly(200, 200);
    }
    assertThat(new ProxLogisticRegression().fit(data).coefficients().toArray())
        .containsExactly(
            new LogisticRegression().setTol(1e-12).fit(frame(rows)).coefficients().toArray(),
            within(1e-4));
  }
}
