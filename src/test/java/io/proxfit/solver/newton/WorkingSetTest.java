package io.proxfit.solver.newton;

import static org.assertj.core.api.Assertions.assertThat;

import io.proxfit.block.Block;
import io.proxfit.block.BlockBuilder;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.option.LossKind;
import io.proxfit.option.Settings;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.testing.Meter;
import io.proxfit.testing.SparkTest;
import io.proxfit.training.Trainer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Under L1, thousands of features that matter take few jobs to meet the conditions of the optimum.
 */
@Tag("slow")
class WorkingSetTest extends SparkTest {
  private static final int ROWS = 6000;

  @ParameterizedTest
  @CsvSource({
    "SQUARED, 5e-5, 0, true, 4, 40",
    "LOGISTIC, 4e-5, 0, false, 3, 120",
    "POISSON, 1e-4, 1e-4, true, 2, 120"
  })
  void theSlopesBalanceThePenalty(
      LossKind kind, double l1, double l2, boolean intercept, int partitions, int mostJobs)
      throws Exception {
    Random random = new Random(1);
    int[][] words = new int[ROWS][];
    double[] labels = new double[ROWS];
    for (int i = 0; i < ROWS; i++) {
      words[i] =
          random
              .doubles(25)
              .mapToInt(u -> (int) Math.pow(20_000, 0.3 + 0.7 * u))
              .distinct()
              .toArray();
      double mood = Arrays.stream(words[i]).map(j -> j % 3 - 1).sum() / 4.0 + random.nextGaussian();
      labels[i] =
          kind == LossKind.SQUARED
              ? mood / 4
              : kind == LossKind.LOGISTIC ? Math.signum(mood) : Math.floor(Math.exp(mood / 2));
    }
    Problem problem =
        new Problem(kind.create(), Penalties.elasticNet(l2, l1), intercept, false, null);
    List<Fit> fits = new ArrayList<>();
    long jobs;
    try (TrainingSet data = load(words, labels, partitions)) {
      jobs = Meter.of(sc(), () -> fits.add(Trainer.fit(data, problem, Settings.DEFAULT))).jobs();
    }

    LinearModel model = fits.get(0).model();
    double[] slopes = new double[20_000];
    for (int i = 0; i < ROWS; i++) {
      double margin =
          model.intercepts()[0]
              + Arrays.stream(words[i]).mapToDouble(j -> model.coefficient(0, j)).sum();
      double mean =
          kind == LossKind.SQUARED
              ? margin
              : kind == LossKind.POISSON ? Math.exp(margin) : Math.tanh(margin / 2);
      for (int j : words[i]) {
        slopes[j] += (mean - labels[i]) / (kind == LossKind.LOGISTIC ? 2 : 1) / ROWS;
      }
    }
    double worst =
        IntStream.range(0, slopes.length)
            .mapToDouble(
                j -> {
                  double w = model.coefficient(0, j);
                  return w == 0
                      ? Math.abs(slopes[j]) - l1
                      : Math.abs(slopes[j] + l2 * w + Math.copySign(l1, w));
                })
            .max()
            .orElseThrow();

    assertThat(fits.get(0).converged()).isTrue();
    assertThat(model.nonzeros()).isGreaterThan(1500);
    // With L2, a slope g adds g²/2λ to the gap.
    assertThat(worst)
        .isLessThan(Math.max(1e-4 * l1, Math.sqrt(2e-6 * l2 * fits.get(0).objective())));
    assertThat(jobs).isLessThan(mostJobs);
  }

  private TrainingSet load(int[][] words, double[] labels, int partitions) {
    List<Block> blocks = new ArrayList<>();
    for (int partition = 0; partition < partitions; partition++) {
      BlockBuilder builder = new BlockBuilder(1);
      for (int i = partition; i < ROWS; i += partitions) {
        Arrays.stream(words[i]).forEach(j -> builder.add(j, 1));
        builder.label(0, labels[i]);
        builder.endRow(1, 0);
      }
      blocks.add(builder.build(partition));
    }
    return TrainingSet.load(jsc().parallelize(blocks, partitions), "texts");
  }
}
