package io.proxfit.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.proxfit.InvalidInputException;
import io.proxfit.engine.BlockSet;
import io.proxfit.engine.Task;
import io.proxfit.option.LossKind;
import io.proxfit.synthetic.Measurements;
import io.proxfit.testing.Meter;
import io.proxfit.testing.SparkTest;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Sums share jobs, and each gets its own answer. */
@Timeout(60)
class SharedJobsTest extends SparkTest {
  private static final int ROWS = 100;
  private static final Measurements DATA = new Measurements(2, LossKind.SQUARED, 1);
  private static final AtomicInteger UNPACKED = new AtomicInteger();

  private static int rowsTimes(BlockSet data, int factor) {
    return data.now("count", block -> factor * block.rows(), Integer::sum, 4);
  }

  @Test
  void aSumForLaterRidesOnTheNextJob() throws Exception {
    try (TrainingSet data = cached(DATA, ROWS, 3)) {
      List<Integer> answers = new ArrayList<>();
      data.<Integer>later(block -> 1, Integer::sum, 4, answers::add);
      assertThat(Meter.of(sc(), () -> answers.add(rowsTimes(data, 2))).jobs()).isOne();
      assertThat(answers).containsExactly(3, 2 * ROWS);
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

  @Test
  void eachOfSomeTasksGetsAllRowsInOneJob() throws Exception {
    try (TrainingSet data = cached(DATA, ROWS, 3)) {
      List<Integer> answers = new ArrayList<>();
      assertThat(
              Meter.of(
                      sc(),
                      () ->
                          answers.addAll(
                              data.inTasks(
                                  "count",
                                  List.of(
                                      rows -> rowsTimes(rows, 1),
                                      rows -> rowsTimes(rows, 2) + rowsTimes(rows, 3)))))
                  .jobs())
          .isOne();
      assertThat(answers).containsExactly(ROWS, 5 * ROWS);
    }
  }

  @Test
  void aTaskThatRefusesItsRowsKeepsItsMessage() {
    try (TrainingSet data = cached(DATA, ROWS, 3)) {
      Task<BlockSet, Integer> failing =
          rows -> {
            throw new InvalidInputException("%d rows are too few.", rowsTimes(rows, 1));
          };
      assertThatThrownBy(() -> data.inTasks("count", List.of(failing)))
          .isInstanceOf(InvalidInputException.class)
          .hasMessage("100 rows are too few.");
    }
  }
}
