package io.proxfit.cluster;

import io.proxfit.algebra.Dense;
import io.proxfit.block.Block;
import io.proxfit.block.LabelWeights;
import io.proxfit.block.Summary;
import java.io.Serializable;
import java.util.Iterator;
import org.apache.spark.api.java.JavaRDD;

/** Reweights rows so that every class has the same weight, and the total stays. */
public final class ClassBalance {
  private ClassBalance() {}

  /** Takes a pass over the items. Those that are no blocks stay as they are. */
  public static JavaRDD<Serializable> of(JavaRDD<? extends Serializable> items) {
    LabelWeights classes =
        TreeSum.ofUnknownSize(
            "weighing classes",
            items.filter(item -> item instanceof Block),
            ClassBalance::weigh,
            ClassBalance::merge,
            found -> 16L * found.count());
    if (classes == null || classes.count() > Summary.MAX_CLASSES) {
      // Loading refuses these rows.
      return items.map(item -> item);
    }
    double each = Dense.sum(classes.weights()) / classes.count();
    return items.map(
        item ->
            item instanceof Block block
                ? block.reweighted(
                    label ->
                        classes.weightOf(label + 0.0) > 0
                            ? each / classes.weightOf(label + 0.0)
                            : 1)
                : item);
  }

  private static LabelWeights weigh(Iterator<? extends Serializable> blocks) {
    LabelWeights total = new LabelWeights(new double[0], new double[0]);
    while (blocks.hasNext()) {
      total = merge(total, LabelWeights.of((Block) blocks.next()));
    }
    return total;
  }

  private static LabelWeights merge(LabelWeights first, LabelWeights second) {
    return first.count() == 0 ? second : first.merge(second);
  }
}
