package io.proxfit.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.cluster.SparkShipment;
import io.proxfit.local.Shipment;
import io.proxfit.option.LossKind;
import io.proxfit.problem.DivergenceException;
import io.proxfit.synthetic.Clicks;
import io.proxfit.synthetic.Synthetic;
import io.proxfit.testing.SparkTest;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.spark.SerializableWritable;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkEnv;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.storage.BlockId;
import org.apache.spark.storage.BlockResult;
import org.apache.spark.storage.BroadcastBlockId;
import org.junit.jupiter.api.Test;

/** Fits inside a long-lived application, here with Kryo and its registration required. */
class SharedApplicationTest extends SparkTest {
  private static final Synthetic DATA = new Clicks(20_000, 20, LossKind.LOGISTIC, 1);

  @Override
  public SparkConf conf() {
    return super.conf()
        .setMaster("local[2,3]")
        .set("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
        .set("spark.kryo.registrationRequired", "true")
        .set("spark.driver.maxResultSize", "8m");
  }

  private static ProxLogisticRegression estimator(String solver) {
    return new ProxLogisticRegression()
        .setAlgorithm(solver)
        .setRegParam(1e-3)
        .setStandardization(false)
        .setPartitions(2);
  }

  /** Proxfit's broadcasts that the driver holds. Those of Spark's tasks are Spark's to clean. */
  private long broadcasts() {
    org.apache.spark.storage.BlockManager blocks = SparkEnv.get().blockManager();
    scala.collection.Iterator<BlockId> ids =
        blocks
            .getMatchingBlockIds(
                id -> id instanceof BroadcastBlockId broadcast && broadcast.field().isEmpty())
            .iterator();
    return ids.count(
        id -> {
          scala.Option<BlockResult> held = blocks.getLocalValues(id);
          // Only an iterator that is read to its end gives up its lock.
          return held.isDefined()
              && held.get().data().count(SerializableWritable.class::isInstance) > 0;
        });
  }

  @Test
  void tenFitsLeaveNothingBehind() throws InterruptedException {
    Dataset<Row> data = frame(DATA, 2000);
    Shipment<String> probe = SparkShipment.of(jsc(), "probe");
    assertThat(broadcasts()).isPositive();
    probe.close();
    for (int fit = 0; fit < 10; fit++) {
      estimator(List.of("emso-newton", "dap", "emso-cd", "tap", "sgd").get(fit % 5))
          .setMaxIter(3)
          .fit(data);
    }
    assertThatThrownBy(() -> estimator("dap").setStepSize(1e9).setRegParam(0).fit(data))
        .isInstanceOf(DivergenceException.class);
    for (int wait = 0; wait < 50 && broadcasts() > 0; wait++) {
      Thread.sleep(100);
    }
    assertThat(broadcasts()).isZero();
    assertThat(jsc().getPersistentRDDs()).isEmpty();
    assertThat(Thread.getAllStackTraces().keySet())
        .noneMatch(thread -> thread.getName().startsWith("proxfit"));
  }

  @Test
  void twoFitsAtOnceDoNotDisturbEachOther() {
    Dataset<Row> data = frame(DATA, 2000);
    List<ProxLogisticRegression> estimators =
        List.of(
            estimator("emso-newton").setPartitions(5),
            estimator("emso-newton").setElasticNetParam(0.5));
    List<CompletableFuture<LogisticRegressionModel>> together =
        estimators.stream()
            .map(
                estimator ->
                    CompletableFuture.supplyAsync(
                        () -> estimator.fit(data), task -> new Thread(task).start()))
            .toList();
    List<LogisticRegressionModel> models = together.stream().map(CompletableFuture::join).toList();
    for (int k = 0; k < 2; k++) {
      assertThat(models.get(k).coefficients().toArray())
          .containsExactly(estimators.get(k).fit(data).coefficients().toArray(), within(1e-8));
    }
  }
}
