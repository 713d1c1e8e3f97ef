package io.proxfit.cluster;

import io.proxfit.internals.SessionArtifacts;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Runs fits side by side, so that their sums share jobs. Each has a thread, which inherits the
 * caller's job group and jars, and gets the same answers as it would alone.
 */
public final class Lanes {
  private Lanes() {}

  /** The results in order, with at most {@code width} at a time. The first failure ends all. */
  public static <T> List<T> run(SharedJobs jobs, List<Supplier<T>> fits, int width) {
    List<T> results = new ArrayList<>();
    for (int from = 0; from < fits.size(); from += width) {
      List<Supplier<T>> some = fits.subList(from, Math.min(fits.size(), from + width));
      results.addAll(some.size() == 1 ? List.of(some.get(0).get()) : together(jobs, some));
    }
    return results;
  }

  private static <T> List<T> together(SharedJobs jobs, List<Supplier<T>> fits) {
    ExecutorService threads = Executors.newFixedThreadPool(fits.size());
    CompletionService<Boolean> ending = new ExecutorCompletionService<>(threads);
    jobs.split(fits.size());
    try {
      AtomicReferenceArray<T> results = new AtomicReferenceArray<>(fits.size());
      for (int lane = 0; lane < fits.size(); lane++) {
        int own = lane;
        ending.submit(
            SessionArtifacts.handOn(() -> results.set(own, inLane(jobs, fits.get(own)))), true);
      }
      for (int ended = 0; ended < fits.size(); ended++) {
        ending.take().get();
      }
      return IntStream.range(0, fits.size()).mapToObj(results::get).toList();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw Jobs.explain(e.getCause() instanceof Exception cause ? cause : e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("The fit was interrupted.");
    } finally {
      end(threads);
      jobs.reset();
    }
  }

  private static <T> T inLane(SharedJobs jobs, Supplier<T> fit) {
    try {
      return fit.get();
    } finally {
      jobs.endLane();
    }
  }

  /** A fit that is interrupted ends at its next job, and must do so before its rows are dropped. */
  private static void end(ExecutorService threads) {
    threads.shutdownNow();
    boolean interrupted = Thread.interrupted();
    try {
      threads.awaitTermination(1, TimeUnit.MINUTES);
    } catch (InterruptedException again) {
      interrupted = true;
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
