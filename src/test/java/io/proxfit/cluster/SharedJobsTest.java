package io.proxfit.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.proxfit.InvalidInputException;
import io.proxfit.experiment.Measurements;
import io.proxfit.problem.LossKind;
import io.proxfit.testing.Meter;
import io.proxfit.testing.SparkTest;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Sums share jobs, and each gets its own answer. */
@Timeout(60)
class SharedJobsTest extends SparkTest {
  private static final int ROWS = 100;
  private static final Measurements DATA = new Measurements(2, LossKind.SQUARED, 1);
  private static final AtomicInteger UNPACKED = new AtomicInteger();

  private static int rowsTimes(TrainingSet data, int factor) {
    return data.jobs().now("count", block -> factor * block.rows(), Integer::sum, 4);
  }

  @Test
  void aSumForLaterRidesOnTheNextJob() throws Exception {
    try (TrainingSet data = cached(DATA, ROWS, 3)) {
      List<Integer> answers = new ArrayList<>();
      data.jobs().<Integer>later(block -> 1, Integer::sum, 4, answers::add);
      assertThat(Meter.of(sc(), () -> answers.add(rowsTimes(data, 2))).jobs()).isOne();
      assertThat(answers).containsExactly(3, 2 * ROWS);
    }
  }

  /** Fit k asks k times. Four at a time take the jobs of the fourth, and then of the sixth. */
  @Test
  void fitsSideBySideTakeTheJobsOfTheLongest() throws Exception {
    try (TrainingSet data = cached(DATA, ROWS, 3)) {
      List<Supplier<Integer>> fits =
          IntStream.rangeClosed(1, 6)
              .<Supplier<Integer>>mapToObj(
                  k -> () -> IntStream.range(0, k).map(time -> rowsTimes(data, k)).sum())
              .toList();
      List<Integer> answers = new ArrayList<>();
      assertThat(Meter.of(sc(), () -> answers.addAll(Lanes.run(data.jobs(), fits, 4))).jobs())
          .isEqualTo(4 + 6);
      assertThat(answers).containsExactly(100, 400, 900, 1600, 2500, 3600);
    }
  }

  @Test
  void oneFitThatFailsEndsTheOthersWithItsOwnMessage() {
    try (TrainingSet data = cached(DATA, ROWS, 3)) {
      Supplier<Integer> endless =
          () -> IntStream.generate(() -> rowsTimes(data, 0)).filter(n -> n > 0).sum();
      Supplier<Integer> failing =
          () -> {
            throw new InvalidInputException("%d rows are too few.", rowsTimes(data, 1));
          };
      assertThatThrownBy(() -> Lanes.run(data.jobs(), List.of(endless, failing, endless), 3))
          .isInstanceOf(InvalidInputException.class)
          .hasMessage("100 rows are too few.");
      assertThat(rowsTimes(data, 1)).isEqualTo(ROWS);
    }
  }

  /** Part of a plan, which counts how often a task reads it. */
  private static final class Witness implements Serializable {
    private static final long serialVersionUID = 1L;

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      in.defaultReadObject();
      UNPACKED.incrementAndGet();
    }
  }

  @Test
  void tasksUnpackThePlanOnlyForRowsThatWereLost() {
    Witness witness = new Witness();
    try (TrainingSet data =
        TrainingSet.load(
            DATA.blocks(jsc(), ROWS, 3).filter(block -> witness.hashCode() != 0), "rows")) {
      UNPACKED.set(0);
      assertThat(rowsTimes(data, 1)).isEqualTo(ROWS);
      assertThat(UNPACKED).hasValue(0);
      jsc().getPersistentRDDs().values().forEach(rdd -> rdd.unpersist(true));
      assertThat(rowsTimes(data, 1)).isEqualTo(ROWS);
      assertThat(UNPACKED).hasValue(3);
    }
  }
}
