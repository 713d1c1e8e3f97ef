package io.proxfit.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.proxfit.testing.SparkTest;
import io.proxfit.testing.Tables;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What Spark's web UI shows of a fit, and cancelling one by its job group. */
class JobNamesTest extends SparkTest {
  private static final String DESCRIPTION = "spark.job.description";

  /** Does the work in a job group, and shows each job's properties to the watcher. */
  private void inGroup(Consumer<Properties> watcher, Runnable work) throws TimeoutException {
    SparkListener listener =
        new SparkListener() {
          @Override
          public void onJobStart(SparkListenerJobStart job) {
            watcher.accept(job.properties());
          }
        };
    jsc().sc().addSparkListener(listener);
    jsc().setJobGroup("nightly", "Churn", true);
    try {
      work.run();
      assertThat(jsc().getLocalProperty(DESCRIPTION)).isEqualTo("Churn");
    } finally {
      jsc().clearJobGroup();
      jsc().sc().listenerBus().waitUntilEmpty();
      jsc().sc().removeSparkListener(listener);
    }
  }

  private List<String> descriptions(Runnable work) throws TimeoutException {
    List<Properties> jobs = new CopyOnWriteArrayList<>();
    inGroup(jobs::add, work);
    assertThat(jobs).extracting(job -> job.get("spark.jobGroup.id")).containsOnly("nightly");
    return jobs.stream().map(job -> job.getProperty(DESCRIPTION)).toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"emso-newton", "emso-cd", "emso-gd", "sgd", "dap", "tap", "psgd"})
  void eachJobNamesItsSolverRoundAndStep(String solver) throws TimeoutException {
    ProxLogisticRegression estimator =
        new ProxLogisticRegression().setAlgorithm(solver).setBatchSize(50).setMaxIter(3);
    List<String> names = descriptions(() -> estimator.fit(frame(Tables.classes(200))));
    assertThat(names).allMatch(name -> name.startsWith("Churn | Proxfit: "));
    assertThat(names.get(0)).endsWith("loading rows");
    assertThat(names.stream().dropWhile(name -> !name.contains("round 1,")))
        .allMatch(name -> name.matches(".*: " + solver + ", round \\d+, \\w.*"))
        .anyMatch(name -> !name.contains("round 1,"));
  }

  @Test
  void aPathNamesItsFoldsAndStrengths() throws TimeoutException {
    ProxLinearRegression estimator =
        new ProxLinearRegression().setAlgorithm("emso-cd").setMaxIter(1);
    assertThat(descriptions(() -> estimator.fitPath(frame(Tables.quantities(100)), 3, 2)))
        .anyMatch(name -> name.matches(".*fold 2.*strength 3.*emso-cd, round 1, .*"));
  }

  @Test
  void theJobOfASmallPathSaysSo() throws TimeoutException {
    assertThat(
            descriptions(
                () -> new ProxLinearRegression().fitPath(frame(Tables.quantities(100)), 3, 2)))
        .contains("Churn | Proxfit: path");
  }

  @ParameterizedTest
  @ValueSource(strings = {"emso-cd", "dap"})
  @Timeout(60)
  void cancellingTheGroupEndsTheFit(String solver) throws TimeoutException {
    ProxLogisticRegression endless =
        new ProxLogisticRegression()
            .setAlgorithm(solver)
            .setBatchSize(10)
            .setTol(0)
            .setMaxPasses(1e9)
            .setMaxIter(Integer.MAX_VALUE);
    inGroup(
        job -> {
          if (!job.getProperty(DESCRIPTION).matches(".*(rows|round [01],).*")) {
            jsc().cancelJobGroup("nightly");
          }
        },
        () ->
            assertThatThrownBy(() -> endless.fit(frame(Tables.classes(200))))
                .hasMessageContaining("cancelled"));
    assertThat(jsc().getPersistentRDDs()).isEmpty();
  }
}
