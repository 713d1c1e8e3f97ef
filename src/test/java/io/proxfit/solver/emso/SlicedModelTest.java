package io.proxfit.solver.emso;

import static io.proxfit.option.SolverOptions.AS_PUBLISHED;
import static io.proxfit.option.SolverOptions.BATCH_SIZE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.cluster.FeatureRanges;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.objective.Design;
import io.proxfit.objective.Objective;
import io.proxfit.option.LossKind;
import io.proxfit.option.Settings;
import io.proxfit.option.SolverKind;
import io.proxfit.problem.Fit;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.problem.Round;
import io.proxfit.report.Workload;
import io.proxfit.synthetic.Clicks;
import io.proxfit.synthetic.Synthetic;
import io.proxfit.testing.SparkTest;
import io.proxfit.training.Trainer;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Rounds whose model stays on the executors. */
class SlicedModelTest extends SparkTest {
  private static final Synthetic CLICKS = new Clicks(30_000, 8, LossKind.LOGISTIC, 1);

  private static Problem problem(LossKind loss) {
    return new Problem(loss.create(), Penalties.elasticNet(1e-3, 1e-4), true, false, null);
  }

  private static Settings rounds(SolverKind solver, int count, long batch, boolean published) {
    return Settings.of(solver, 0, count).with(BATCH_SIZE, batch).with(AS_PUBLISHED, published);
  }

  private <T> T inSlices(int slices, Supplier<T> work) {
    sc().conf().set(FeatureRanges.SLICES, Integer.toString(slices));
    try {
      return work.get();
    } finally {
      sc().conf().remove(FeatureRanges.SLICES);
    }
  }

  /** Batches of 1,000 rows recur in each pass, and those of 1,300 do not. */
  @ParameterizedTest
  @CsvSource({
    "EMSO_CD, false, 1000, LOGISTIC",
    "EMSO_GD, false, 1300, MULTINOMIAL",
    "EMSO_CD, true, 1300, MULTINOMIAL",
    "SGD, true, 1000, LOGISTIC"
  })
  void slicesGiveTheDriversModel(SolverKind solver, boolean published, long batch, LossKind loss) {
    try (TrainingSet data = cached(CLICKS, 3000, 3)) {
      Settings settings = rounds(solver, 5, batch, published);
      Fit driver = Trainer.fit(data, problem(loss), settings);
      Fit sliced = inSlices(4, () -> Trainer.fit(data, problem(loss), settings));
      assertThat(driver.objective()).isLessThan(driver.history().get(0).objective());
      assertThat(sliced.last().examples()).isEqualTo(driver.last().examples());
      assertThat(sliced.model().values()[0])
          .containsExactly(driver.model().values()[0], within(1e-12));
      assertThat(sliced.model().intercepts())
          .containsExactly(driver.model().intercepts(), within(1e-12));
    }
    assertThat(jsc().getPersistentRDDs()).isEmpty();
  }

  @Test
  void aRoundIsOneJobThatBringsTheDriverNoCoefficients() {
    Problem problem = problem(LossKind.LOGISTIC);
    try (TrainingSet data = cached(new Clicks(1_000_000, 20, LossKind.LOGISTIC, 1), 20_000, 2);
        Design design = new Design(data, problem, null);
        BareRounds bare =
            new BareRounds(
                Objective.of(design, problem.penalties()),
                rounds(SolverKind.EMSO_CD, 4, 10_000, false),
                2)) {
      bare.run(1);
      List<Workload.Stage> stages = Workload.record(sc(), () -> bare.run(3)).workload().stages();
      assertThat(stages.stream().map(Workload.Stage::job).distinct()).hasSize(3);
      assertThat(stages).hasSize(9).allMatch(stage -> stage.answered() < 10_000);
      assertThat(stages).anyMatch(stage -> stage.shuffled() > 200_000);
    }
  }

  @Test
  void lostSlicesAreMadeAgainFromTheLatestLook() {
    try (TrainingSet data = cached(CLICKS, 3000, 3)) {
      Set<Integer> rows = Set.copyOf(jsc().getPersistentRDDs().keySet());
      Problem problem = problem(LossKind.LOGISTIC);
      Settings settings = rounds(SolverKind.EMSO_CD, 5, 1000, false);
      List<Integer> lost = new ArrayList<>();
      Consumer<Round> lose =
          round -> {
            for (int id : jsc().getPersistentRDDs().keySet()) {
              if (round.round() == 2 && !rows.contains(id)) {
                sc().env().blockManager().master().removeRdd(id, true);
                lost.add(id);
              }
            }
          };
      Fit troubled = inSlices(2, () -> Trainer.fit(data, problem, settings, null, lose));
      assertThat(lost).hasSize(1);
      assertThat(troubled.model().values()[0])
          .containsExactly(Trainer.fit(data, problem, settings).model().values()[0], within(1e-12));
    }
  }
}
