package io.proxfit.engine;

import io.proxfit.block.Block;

/** Copies of a few rows from all blocks, as one block in one place. */
public interface Extract extends AutoCloseable {
  /** One job, of one task. */
  <R> R ask(String step, Task<Block, R> task);

  @Override
  default void close() {}
}
