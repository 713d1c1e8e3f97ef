package io.proxfit.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.proxfit.loss.LogisticLoss;
import io.proxfit.option.LossKind;
import io.proxfit.option.Settings;
import io.proxfit.option.SolverKind;
import io.proxfit.problem.Fit;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.synthetic.Clicks;
import io.proxfit.testing.SparkTest;
import io.proxfit.training.Trainer;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerStageCompleted;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Local rounds have the published shape, and one result, however their messages travel. */
class MessagesTest extends SparkTest {
  private static final int ROUNDS = 3;

  @ParameterizedTest
  @CsvSource({"EMSO_CD, 1", "EMSO_CD, 7", "EMSO_GD, 2"})
  void eachRoundIsOneTreeAggregate(SolverKind solver, int partitions) throws TimeoutException {
    Fit byReference = fit(solver, partitions, true);
    Fit serialised = fit(solver, partitions, false);
    assertThat(byReference.model().values()).isDeepEqualTo(serialised.model().values());
    assertThat(serialised.objective()).isLessThan(serialised.history().get(0).objective());
  }

  private Fit fit(SolverKind solver, int partitions, boolean byReference) throws TimeoutException {
    sc().conf().set(Jobs.BY_REFERENCE, String.valueOf(byReference));
    AtomicInteger aggregates = new AtomicInteger();
    SparkListener listener =
        new SparkListener() {
          @Override
          public void onStageCompleted(SparkListenerStageCompleted event) {
            aggregates.addAndGet(event.stageInfo().name().startsWith("treeAggregate") ? 1 : 0);
          }
        };
    try (TrainingSet data =
        cached(new Clicks(50_000, 20, LossKind.LOGISTIC, 1), 7000, partitions)) {
      sc().listenerBus().waitUntilEmpty();
      sc().addSparkListener(listener);
      Fit fit =
          Trainer.fit(
              data,
              Problem.of(new LogisticLoss(), Penalties.elasticNet(1e-4, 0), true, false),
              Settings.of(solver, 0, ROUNDS));
      sc().listenerBus().waitUntilEmpty();
      sc().removeSparkListener(listener);
      assertThat(aggregates).hasValue(ROUNDS);
      return fit;
    }
  }
}
