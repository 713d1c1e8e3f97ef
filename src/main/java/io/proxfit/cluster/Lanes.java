package io.proxfit.cluster;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * Runs fits side by side, so that their sums share jobs. Each has a thread, which inherits the
 * caller's job group, and gets the same answers as it would alone.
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
    CompletionService<T> ending = new ExecutorCompletionService<>(threads);
    jobs.finish("checking rows");
    jobs.addLanes(fits.size() - 1);
    try {
      List<Future<T>> futures = new ArrayList<>();
      for (Supplier<T> fit : fits) {
        futures.add(ending.submit(() -> inLane(jobs, fit)));
      }
      for (int ended = 0; ended < futures.size(); ended++) {
        ending.take().get();
      }
      List<T> results = new ArrayList<>();
      for (Future<T> future : futures) {
        results.add(future.get());
      }
      return results;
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
      jobs.addLanes(-1);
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
