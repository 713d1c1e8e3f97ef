package io.proxfit.block;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/** A checksum of rows that depends neither on their order nor on how they are cut into blocks. */
public final class Digest {
  private Digest() {}

  /** One block's part. Parts are added up. */
  public static long of(Block block) {
    return of(block, IntUnaryOperator.identity());
  }

  /** As if the features were at other places. A negative place drops one. */
  public static long of(Block block, IntUnaryOperator places) {
    long[] rows = new long[block.rows()];
    Columns columns = block.columns();
    for (int c = 0; c < block.features().length; c++) {
      int feature = places.applyAsInt(block.features()[c]);
      for (int e = columns.start(c); feature >= 0 && e < columns.start(c + 1); e++) {
        rows[columns.row(c, e)] += columns.value(c, e) == 0 ? 0 : mix(feature, columns.value(c, e));
      }
    }
    RowKeys split = block.keys().get(RowKeys.SPLIT);
    if (split != null) {
      Arrays.setAll(rows, i -> rows[i] + split.hashes()[i]);
    }
    long sum = 0;
    for (int i = 0; i < rows.length; i++) {
      for (double[] target : block.labels()) {
        rows[i] = mix(rows[i], target[i]);
      }
      sum += mix(mix(rows[i], block.weight(i)), block.offset(i));
    }
    return sum;
  }

  // Single precision, since a mean that fills a gap rounds differently with other partitions.
  private static long mix(long state, double value) {
    long z = (state + 1) * 0x9E3779B97F4A7C15L + Float.floatToIntBits((float) value);
    z = (z ^ (z >>> 32)) * 0xD6E8FEB86659FD93L;
    return z ^ (z >>> 32);
  }
}
