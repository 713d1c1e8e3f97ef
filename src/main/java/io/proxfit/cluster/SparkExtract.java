package io.proxfit.cluster;

import io.proxfit.block.Block;
import io.proxfit.engine.Extract;
import io.proxfit.engine.Task;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaRDD;

/** An extract on an executor. The first job on it copies the rows. */
final class SparkExtract implements Extract {
  private final Exchange<ArrayList<Block>> exchange;
  private final ExecutorCache<Block> cache;

  SparkExtract(JavaRDD<Block> blocks, Task<Block, int[]> pick) {
    exchange =
        Exchange.of(
            blocks,
            1,
            own -> {
              ArrayList<Block> copies = new ArrayList<>();
              own.forEachRemaining(block -> copies.add(block.only(pick.call(block))));
              return receiver -> copies;
            });
    cache =
        ExecutorCache.inMemory(
            exchange
                .parcels()
                .flatMap(List::iterator)
                .mapPartitions(
                    copies -> List.of(Block.joined(IteratorUtils.toList(copies))).iterator()));
  }

  @Override
  public <R> R ask(String step, Task<Block, R> task) {
    return Jobs.collect(step, cache.elements(), own -> task.call(own.next())).get(0);
  }

  @Override
  public void close() {
    cache.close();
    exchange.close();
  }
}
