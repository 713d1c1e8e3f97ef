package io.proxfit.local;

import io.proxfit.block.Block;
import java.io.Serializable;
import java.util.Arrays;

/** One side of one split of cross-validation: the rows of fold {@code index}, or all the others. */
public record Fold(int index, Dealing dealing, boolean heldOut) implements Serializable {
  /** Deals rows to folds, the same way each time. */
  public interface Dealing extends Serializable {
    int count();

    /** Each row's fold. */
    int[] folds(Block block);
  }

  /** Each row's weight on this side, which is 0 if the row is on the other. */
  public double[] weights(Block block) {
    int[] folds = dealing.folds(block);
    double[] weights = new double[folds.length];
    Arrays.setAll(weights, i -> (folds[i] == index) == heldOut ? block.weight(i) : 0);
    return weights;
  }

  public Fold otherSide() {
    return new Fold(index, dealing, !heldOut);
  }
}
