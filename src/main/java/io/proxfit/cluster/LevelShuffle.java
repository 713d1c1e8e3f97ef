package io.proxfit.cluster;

import io.proxfit.block.Block;
import io.proxfit.block.level.Grouping;
import io.proxfit.block.level.LevelParcel;
import io.proxfit.block.level.RowsByLevel;
import io.proxfit.engine.BlockSet;
import io.proxfit.engine.MemorySet;
import io.proxfit.engine.Task;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.commons.collections4.IteratorUtils;
import scala.Tuple2;

/** Brings the cached rows of each level of a factor together. */
public final class LevelShuffle {
  private LevelShuffle() {}

  /** What a task does with all rows of one level. */
  public interface LevelTask<R> extends Serializable {
    R call(int level, BlockSet rows);
  }

  private static Exchange<LevelParcel> send(
      TrainingSet data, int partitions, Task<Block, List<LevelParcel>> parcels) {
    return Exchange.ofAddressed(
        data.blocks()
            .flatMap(
                block ->
                    parcels.call(block).stream()
                        .map(parcel -> new Tuple2<>(parcel.partition(), parcel))
                        .iterator()),
        partitions);
  }

  /** See {@link BlockSet#regrouped}. */
  static <R> R lend(TrainingSet data, Grouping grouping, Function<BlockSet, R> use) {
    try (Exchange<LevelParcel> sent =
            send(data, grouping.partitions(), block -> LevelParcel.ofAll(block, grouping));
        TrainingSet sorted =
            TrainingSet.load(
                sent.parcels()
                    .mapPartitionsWithIndex(
                        (partition, own) ->
                            new RowsByLevel(
                                    IteratorUtils.toList(own), (long) partition << Integer.SIZE)
                                .blocks(),
                        false),
                "The data")) {
      return use.apply(sorted);
    }
  }

  /**
   * One job, which gives the answers for the levels that are not apart, in their order. Their rows
   * lack the factor's features, which must be the last.
   */
  public static <R> List<R> inTasks(
      String step, TrainingSet data, Grouping grouping, LevelTask<R> task) {
    try (Exchange<LevelParcel> sent =
        send(
            data,
            grouping.partitions(),
            block ->
                LevelParcel.ofLevels(block, grouping, level -> !grouping.apart().get(level)))) {
      return Jobs.collect(
              step,
              sent.parcels(),
              own -> {
                RowsByLevel rows = new RowsByLevel(IteratorUtils.toList(own), 0);
                List<R> answers = new ArrayList<>();
                while (rows.hasRow()) {
                  answers.add(task.call(rows.level(), MemorySet.of(rows.nextLevel())));
                }
                return answers;
              })
          .stream()
          .flatMap(List::stream)
          .toList();
    }
  }

  /** The rows of one level likewise, cached where they are. The caller closes them. */
  public static TrainingSet only(TrainingSet data, Grouping grouping, int level) {
    return TrainingSet.load(
        data.blocks()
            .flatMap(
                block ->
                    new RowsByLevel(
                            LevelParcel.ofLevels(block, grouping, own -> own == level), block.id())
                        .blocks()),
        "The data");
  }
}
