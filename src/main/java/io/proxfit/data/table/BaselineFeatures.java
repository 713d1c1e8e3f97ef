package io.proxfit.data.table;

import io.proxfit.data.schema.Encoding;
import io.proxfit.data.schema.Roles;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The features that R's treatment contrasts leave out: each text column's first category, and its
 * products.
 */
final class BaselineFeatures {
  private BaselineFeatures() {}

  /** An input that {@code hasGaps} leaves none out, since its empty cells are its baseline. */
  static BitSet of(Encoding encoding, Roles.Baselines asked, IntPredicate hasGaps) {
    List<Encoding.Input> inputs = encoding.inputs();
    IntPredicate contrasted =
        q ->
            asked != Roles.Baselines.NONE
                && !inputs.get(q).categories().isEmpty()
                && !hasGaps.test(q);
    BitSet features = new BitSet();
    int[] starts = encoding.starts();
    IntStream.range(0, inputs.size())
        .filter(contrasted)
        .skip(asked == Roles.Baselines.ALL_BUT_FIRST ? 1 : 0)
        .forEach(q -> features.set(starts[q]));
    int[] productStarts = encoding.productStarts();
    for (int r = 0; r < encoding.products().size(); r++) {
      Encoding.Product product = encoding.products().get(r);
      int run = inputs.get(product.second()).size();
      for (int j = productStarts[r]; j < productStarts[r + 1]; j++) {
        int index = j - productStarts[r];
        features.set(
            j,
            (index < run && contrasted.test(product.first()))
                || (index % run == 0 && contrasted.test(product.second())));
      }
    }
    return features;
  }
}
