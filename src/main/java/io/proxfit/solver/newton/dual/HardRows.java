package io.proxfit.solver.newton.dual;

import io.proxfit.algebra.Dense;
import io.proxfit.block.SortedSets;
import io.proxfit.engine.Extract;
import io.proxfit.local.CoordinateFrame;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.objective.Design;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The rows whose multipliers settle slowest, copied to one more share. Those are near copies with
 * different labels: their multipliers have far to go together, and each alone can hardly move. Here
 * they meet, and take their steps as a {@link RowGroup}. Their own shards still count them in every
 * sum, so this share adds only the change, and no bound depends on it.
 */
final class HardRows implements AutoCloseable {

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
  private final Extract copies;

  /** {@code places} ascend. */
  HardRows(Design design, Shipment<DualLayout> layout, int[] places) {
    this.design = design;
    this.places = places;
    int outputs = design.outputs();
    copies =
        design
            .data()
            .extract(block -> layout.value().rowsAmong(places, block.id(), block.rows(), outputs));
  }

  /**
   * The places of the known hard rows, and of any that stand out by their multipliers' residuals.
   */
  static int[] choose(Design design, float[] residuals, int[] known) {
    double[] squares = new double[residuals.length / design.outputs()];
    for (int e = 0; e < residuals.length; e++) {
      squares[e / design.outputs()] += (double) residuals[e] * residuals[e];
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

  int[] places() {
    return places;
  }

  /**
   * One job. Writes their new multipliers and residuals over those from the rows' own shards, and
   * returns the change in the sums.
   */
  DualAnswer solve(DualShare share, double[] multipliers, float[] residuals) {
    Shipment<CoordinateFrame> frame = design.frame();
    DualAnswer answer =
        copies.ask(
            "hard rows",
            block ->
                share.onCopies(Shard.of(block, frame.id(), () -> frame.value().withoutFold())));
    int outputs = design.outputs();
    double[] own = new double[places.length * outputs];
    float[] ownResiduals = new float[own.length];
    answer.shards().values().forEach(part -> part.copyTo(own, ownResiduals, 0));
    for (int r = 0; r < places.length; r++) {
      System.arraycopy(own, r * outputs, multipliers, places[r] * outputs, outputs);
      System.arraycopy(ownResiduals, r * outputs, residuals, places[r] * outputs, outputs);
    }
    return answer;
  }

  @Override
  public void close() {
    copies.close();
  }
}
