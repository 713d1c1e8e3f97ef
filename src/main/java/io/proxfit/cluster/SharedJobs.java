package io.proxfit.cluster;

import static java.util.Objects.requireNonNull;

import io.proxfit.block.Block;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Sums over all blocks, several of which can share a job. A sum that is asked for {@link #later}
 * rides on the next job. Fits in {@link Lanes} wait for each other, so that one job serves them
 * all.
 */
public final class SharedJobs {
  private final Supplier<JavaRDD<Block>> blocks;
  private final List<Question<?>> open = new ArrayList<>();

  /** The threads that have work, and those of them that wait for an answer. */
  private int lanes = 1;

  private int waiting;

  /** The name of the next job. */
  private String step = "";

  private @Nullable String common;

  private static final class Question<R> {
    final Function<Block, R> task;
    final TreeSum.Merge<R> merge;
    final long bytes;
    final Consumer<R> receiver;
    boolean ended;
    @Nullable RuntimeException failure;

    Question(Function<Block, R> task, TreeSum.Merge<R> merge, long bytes, Consumer<R> receiver) {
      this.task = task;
      this.merge = merge;
      this.bytes = bytes;
      this.receiver = receiver;
    }
  }

  SharedJobs(Supplier<JavaRDD<Block>> blocks) {
    this.blocks = blocks;
  }

  /** Asks for a sum of answers of about {@code bytes} each, whose total is not needed yet. */
  public synchronized <R> void later(
      Function<Block, R> task, TreeSum.Merge<R> merge, long bytes, Consumer<R> receiver) {
    open.add(new Question<>(task, merge, bytes, receiver));
  }

  /** The sum, from a job that is named after a step. */
  public synchronized <R> R now(
      String name, Function<Block, R> task, TreeSum.Merge<R> merge, long bytes) {
    AtomicReference<R> answer = new AtomicReference<>();
    later(task, merge, bytes, answer::set);
    finish(name);
    return requireNonNull(answer.get());
  }

  /** Returns once everything that was asked for has been received. */
  public synchronized void finish(String name) {
    if (open.isEmpty()) {
      return;
    }
    Question<?> last = open.get(open.size() - 1);
    step = name;
    waiting++;
    try {
      while (!last.ended && waiting < lanes) {
        wait();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("The fit was interrupted.");
    }
    if (!last.ended) {
      run();
    }
    if (last.failure != null) {
      throw last.failure;
    }
  }

  /** How many fits run side by side. */
  public synchronized int lanes() {
    return lanes;
  }

  /** Goes on to this many lanes, whose common jobs are named after the caller's. */
  synchronized void split(int count) {
    finish("checking rows");
    lanes = count;
    common = JobName.current(blocks.get().context());
  }

  synchronized void endLane() {
    lanes--;
    notifyAll();
  }

  /** Goes back to one lane, and drops what lanes that failed have left. */
  synchronized void reset() {
    lanes = 1;
    waiting = 0;
    open.clear();
  }

  private void run() {
    List<Question<?>> batch = List.copyOf(open);
    open.clear();
    int fits = waiting;
    waiting = 0;
    SparkContext context = blocks.get().context();
    // It stands unless the job ends well, so an Error in this thread also releases the others.
    RuntimeException failure = new CancellationException("A job that this fit shared has failed.");
    try (JobName name = fits > 1 ? new JobName(context, common, fits + " fits") : null) {
      answer(batch);
      failure = null;
    } catch (Exception e) {
      failure = Jobs.explain(e);
      throw e;
    } finally {
      for (Question<?> question : batch) {
        question.failure = failure;
        question.ended = true;
      }
      notifyAll();
    }
  }

  @SuppressWarnings("unchecked") // Each place of an answer holds what its own question made.
  private void answer(List<Question<?>> batch) {
    List<Question<Object>> questions = batch.stream().map(q -> (Question<Object>) q).toList();
    List<Function<Block, Object>> tasks = questions.stream().map(q -> q.task).toList();
    List<TreeSum.Merge<Object>> merges = questions.stream().map(q -> q.merge).toList();
    Object[] totals =
        requireNonNull(
            TreeSum.of(
                step,
                blocks.get(),
                block -> {
                  Object[] answers = new Object[tasks.size()];
                  for (int q = 0; q < answers.length; q++) {
                    answers[q] = tasks.get(q).call(block);
                  }
                  return answers;
                },
                (a, b) -> {
                  Arrays.setAll(a, q -> merges.get(q).apply(a[q], b[q]));
                  return a;
                },
                batch.stream().mapToLong(question -> question.bytes).sum()));
    for (int q = 0; q < totals.length; q++) {
      questions.get(q).receiver.accept(totals[q]);
    }
  }
}
