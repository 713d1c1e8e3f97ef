package io.proxfit.solver.newton.dual;

import static java.util.Objects.requireNonNull;

import io.proxfit.algebra.Dense;
import io.proxfit.block.Block;
import io.proxfit.block.BlockBuilder;
import io.proxfit.block.BlockRows;
import io.proxfit.block.SortedSets;
import io.proxfit.cluster.Exchange;
import io.proxfit.cluster.ExecutorCache;
import io.proxfit.cluster.TreeSum;
import io.proxfit.local.CoordinateFrame;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.objective.Design;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaRDD;

/**
 * The rows whose multipliers settle slowest, copied to one more share. Those are near copies with
 * different labels: their multipliers have far to go together, and each alone can hardly move. Here
 * they meet, and take their steps as a {@link RowGroup}. Their own shards still count them in every
 * sum, so this share adds only the change, and no bound depends on it.
 */
final class HardRows implements AutoCloseable {
  /** The keys of this share's multipliers in an answer, and of their rows' places. */
  private static final long ID = -1;

  private static final long PLACES = -2;

  /**
   * One row in so many joins at a time, up to a number of rows and of nonzeros that suits one task.
   */
  private static final int ONE_IN = 20;

  private static final int MOST_ROWS = 1000;
  private static final double MOST_ENTRIES = 500_000;
  private static final int MOST_JOININGS = 4;

  /**
   * The part of the squared residuals that they must have. Of normal noise they would have 0.28.
   */
  private static final double MOST = 0.6;

  private final Design design;
  private final int[] places;
  private final Exchange<ArrayList<Copy>> exchange;
  private final ExecutorCache<Copy> cache;

  /** Some rows, and their places among all. */
  private record Copy(Block block, int[] places) implements Serializable {}

  /** {@code places} ascend. The next job copies the rows. */
  HardRows(Design design, Shipment<DualLayout> layout, int[] places) {
    this.design = design;
    this.places = places;
    int outputs = design.outputs();
    exchange =
        Exchange.of(
            design.data().blocks(),
            1,
            blocks -> {
              ArrayList<Copy> copies = new ArrayList<>();
              blocks.forEachRemaining(
                  block -> {
                    int[] rows =
                        layout.value().rowsAmong(places, block.id(), block.rows(), outputs);
                    if (rows.length > 0) {
                      int first =
                          requireNonNull(layout.value().stretches().get(block.id())).from()
                              / outputs;
                      copies.add(
                          new Copy(
                              block.only(rows, ID),
                              Arrays.stream(rows).map(i -> first + i).toArray()));
                    }
                  });
              return receiver -> copies;
            });
    cache =
        ExecutorCache.inMemory(
            exchange.parcels().flatMap(List::iterator).mapPartitions(HardRows::joined));
  }

  /**
   * The places of the known hard rows, and of any that stand out by their multipliers' residuals.
   */
  static int[] choose(Design design, double[] residuals, int[] known) {
    double[] squares = new double[residuals.length / design.outputs()];
    for (int e = 0; e < residuals.length; e++) {
      squares[e / design.outputs()] += residuals[e] * residuals[e];
    }
    double total = Dense.sum(squares);
    Arrays.stream(known).forEach(i -> squares[i] = 0);
    double affordable = MOST_ENTRIES * design.rows() / design.data().summary().entries();
    int count = (int) Math.min(Math.min(squares.length / ONE_IN, MOST_ROWS), affordable);
    double[] sorted = squares.clone();
    Arrays.sort(sorted);
    int[] more =
        IntStream.range(0, squares.length)
            .filter(i -> squares[i] > sorted[sorted.length - 1 - count])
            .toArray();
    boolean standOut = Arrays.stream(more).mapToDouble(i -> squares[i]).sum() > MOST * total;
    return standOut && known.length + more.length <= MOST_JOININGS * count
        ? SortedSets.union(known, more)
        : known;
  }

  private static Iterator<Copy> joined(Iterator<Copy> parts) {
    List<Copy> copies = IteratorUtils.toList(parts);
    BlockRows rows = new BlockRows(copies.stream().map(Copy::block).iterator());
    BlockBuilder builder = new BlockBuilder(1);
    int[] places = copies.stream().flatMapToInt(copy -> Arrays.stream(copy.places)).toArray();
    for (int i = 0; i < places.length; i++) {
      rows.next(builder);
    }
    return places.length == 0
        ? Collections.emptyIterator()
        : List.of(new Copy(builder.build(ID), places)).iterator();
  }

  int[] places() {
    return places;
  }

  /** One job: the answers of all shards and of this share. */
  DualAnswer solveBeside(DualShare share, long bytes) {
    Shipment<CoordinateFrame> frame = design.frame();
    JavaRDD<DualAnswer> answers =
        cache
            .elements()
            .map(copy -> solve(copy, frame, share))
            .union(design.data().blocks().map(block -> share.on(Shard.of(block, frame))));
    return requireNonNull(
        TreeSum.of("dual solves", answers, answer -> answer, DualAnswer::plus, bytes));
  }

  private static DualAnswer solve(Copy copy, Shipment<CoordinateFrame> frame, DualShare share) {
    Shard shard = Shard.of(copy.block, frame.id(), () -> frame.value().withoutFold());
    RowGroups groups =
        shard.remember(
            share.metric().id(),
            RowGroups.class,
            () -> RowGroups.of(MetricRows.of(shard, share.metric().value())));
    double[][] start = shard.margins(share.model());
    int outputs = start.length;
    double[] all = share.multipliers().value();
    double[] given = new double[copy.places.length * outputs];
    Arrays.setAll(given, e -> all[copy.places[e / outputs] * outputs + e % outputs]);
    double[] a = given.clone();
    MetricRows.Margins margins = groups.rows().new Margins(start);
    List<RowGroup> order = new ArrayList<>();
    for (int g = 0; g < groups.members().size(); g++) {
      order.add(
          new RowGroup(
              shard, share.loss(), outputs, groups.members().get(g), groups.roots().get(g)));
    }
    double[] scratch = new double[outputs];
    for (int pass = 0; pass < share.passes(); pass++) {
      order.forEach(group -> group.visit(margins, a, scratch));
      Collections.reverse(order);
    }
    DualAnswer answer =
        Settled.of(shard, share.dual(), a)
            .since(Settled.of(shard, share.dual(), given.clone()))
            .answer(shard, share.dual(), given, groups.rows().stiffnesses(), 0, 0);
    answer.multipliers().put(PLACES, Arrays.stream(copy.places).asDoubleStream().toArray());
    return answer;
  }

  /** Writes this share's parts of an answer over those of the rows' own shards. */
  void overlay(DualAnswer answer, double[] multipliers, double[] residuals) {
    double[] found = answer.multipliers().getOrDefault(PLACES, new double[0]);
    int outputs = design.outputs();
    for (int i = 0; i < found.length; i++) {
      int place = (int) found[i];
      System.arraycopy(
          requireNonNull(answer.multipliers().get(ID)),
          i * outputs,
          multipliers,
          place * outputs,
          outputs);
      System.arraycopy(
          requireNonNull(answer.residuals().get(ID)),
          i * outputs,
          residuals,
          place * outputs,
          outputs);
    }
  }

  @Override
  public void close() {
    cache.close();
    exchange.close();
  }
}
