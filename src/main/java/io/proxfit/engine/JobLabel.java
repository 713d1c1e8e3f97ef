package io.proxfit.engine;

/** What this thread's jobs are marked with, until it is closed. */
public interface JobLabel extends AutoCloseable {
  @Override
  void close();
}
