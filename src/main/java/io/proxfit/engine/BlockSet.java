package io.proxfit.engine;

import static java.util.Objects.requireNonNull;

import io.proxfit.block.Block;
import io.proxfit.block.Digest;
import io.proxfit.block.Moments;
import io.proxfit.block.Shifts;
import io.proxfit.block.Summary;
import io.proxfit.block.level.Grouping;
import io.proxfit.local.Shipment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Training rows in blocks, wherever they are. A solver only asks for sums over all of them. Each
 * takes a job, unless it is asked for {@link #later} and rides on the next.
 */
public abstract class BlockSet {
  private final List<Question<Object>> open = new ArrayList<>();
  private Shifts shifts;
  private @Nullable Long digest;

  private record Question<R>(
      Task<Block, R> task, Merge<R> merge, long bytes, Consumer<R> receiver) {}

  /** For blocks that lack these shifts. */
  protected BlockSet(Shifts shifts) {
    this.shifts = shifts;
  }

  /** That of the rows as they were given. */
  public abstract Summary summary();

  public abstract int partitions();

  /** The tasks that can run at once. */
  public abstract int cores();

  /** Whether jobs are scheduled and their messages serialised, and not plain calls. */
  public abstract boolean isDistributed();

  /** The most bytes that a job's answers may have. */
  public abstract long resultLimit();

  /** Readies a value of about this many bytes for tasks. It must not change afterwards. */
  public abstract <T> Shipment<T> ship(T value, long bytes);

  /** Adds a part to the names of this thread's jobs. */
  public abstract JobLabel nameJobs(String part);

  /** Marks this thread's jobs as serving only the history. */
  public abstract JobLabel offTheClock();

  /** One job, whose answers have about this many bytes each. */
  protected abstract <R> R run(String step, Task<Block, R> task, Merge<R> merge, long bytes);

  /** Copies the rows that a task picks from each block, in ascending order. They must be few. */
  public abstract Extract extract(Task<Block, int[]> pick);

  /**
   * Lends a copy in which the rows of each level follow each other in one block. It must come
   * before {@link #centre}.
   */
  public abstract <R> R regrouped(Grouping grouping, Function<BlockSet, R> use);

  /** Replaces every block. */
  protected abstract void rewrite(Task<Block, Block> change);

  /** Asks for a sum of answers of about {@code bytes} each, whose total is not needed yet. */
  @SuppressWarnings("unchecked") // Each place of an answer holds what its own question made.
  public final synchronized <R> void later(
      Task<Block, R> task, Merge<R> merge, long bytes, Consumer<R> receiver) {
    open.add((Question<Object>) new Question<>(task, merge, bytes, receiver));
  }

  /** The sum, from a job that is named after a step. */
  public final synchronized <R> R now(
      String step, Task<Block, R> task, Merge<R> merge, long bytes) {
    AtomicReference<R> answer = new AtomicReference<>();
    later(task, merge, bytes, answer::set);
    finish(step);
    return requireNonNull(answer.get());
  }

  /** Returns once everything that was asked for has been received. */
  public final synchronized void finish(String step) {
    if (open.isEmpty()) {
      return;
    }
    List<Question<Object>> batch = List.copyOf(open);
    open.clear();
    List<Task<Block, Object>> tasks = batch.stream().map(Question::task).toList();
    List<Merge<Object>> merges = batch.stream().map(Question::merge).toList();
    Object[] totals =
        run(
            step,
            block -> tasks.stream().map(task -> task.call(block)).toArray(),
            (a, b) -> {
              Arrays.setAll(a, q -> merges.get(q).apply(a[q], b[q]));
              return a;
            },
            batch.stream().mapToLong(Question::bytes).sum());
    for (int q = 0; q < totals.length; q++) {
      batch.get(q).receiver.accept(totals[q]);
    }
  }

  /** What the blocks have had taken from a feature. */
  public final double shift(int feature) {
    return shifts.of(feature);
  }

  public final Shifts shifts() {
    return shifts;
  }

  /**
   * Centres the features whose mean is more than {@code ratio} standard deviations from zero, which
   * would cost sums of squares their precision and gradient steps their speed. Such features are
   * seldom zero, so the blocks stay sparse. All later fits must have an intercept, to absorb this.
   */
  public final void centre(double ratio) {
    Summary summary = summary();
    Moments moments = summary.features();
    double weight = summary.weight();
    int[] far =
        IntStream.range(0, moments.ids().length)
            // By Cantelli's inequality, only a feature with few enough zeros can be that far.
            .filter(
                q -> moments.weights()[q] * (1 + ratio * ratio) >= 0.99 * ratio * ratio * weight)
            .filter(
                q ->
                    summary.deviation(q) > 0
                        && Math.abs(moments.mean(q, weight)) > ratio * summary.deviation(q))
            .filter(q -> shift(moments.ids()[q]) == 0)
            .toArray();
    if (far.length > 0) {
      int[] features = Arrays.stream(far).map(q -> moments.ids()[q]).toArray();
      double[] means = Arrays.stream(far).mapToDouble(q -> moments.mean(q, weight)).toArray();
      finish("checking rows");
      rewrite(block -> block.minus(features, means));
      shifts = shifts.plus(new Shifts(features, means));
    }
  }

  /** A checksum of the rows. The first call takes a job, and should come before {@link #centre}. */
  public final long digest() {
    if (digest == null) {
      digest = now("checksum", Digest::of, Long::sum, Long.BYTES);
    }
    return digest;
  }
}
