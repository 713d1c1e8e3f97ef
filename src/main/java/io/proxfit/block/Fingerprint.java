package io.proxfit.block;

import java.io.Serializable;
import java.util.Arrays;

/**
 * Tells whether two readings of a partition gave the same rows, to the last bit. It does not depend
 * on how they are cut into blocks. Unlike a {@link Digest} it is never stored, and is quick enough
 * to take in every fit.
 *
 * @param content the same for any order of the rows
 * @param order the same only for the same order
 */
public record Fingerprint(long rows, long content, long order) implements Serializable {
  /** That of no rows. */
  public static final Fingerprint EMPTY = new Fingerprint(0, 0, 0);

  /** That of these rows, followed by a block's. */
  public Fingerprint then(Block block) {
    long[] keys = new long[block.features().length];
    Arrays.setAll(keys, c -> mix(block.features()[c] + 1L) | 1);
    long[] hashes = block.columns().rowHashes(keys);
    for (RowKeys rowKeys : block.keys().values()) {
      Arrays.setAll(hashes, i -> mix(hashes[i]) + rowKeys.hashes()[i]);
    }
    long sum = content;
    long chain = order;
    for (int i = 0; i < hashes.length; i++) {
      long hash = hashes[i];
      for (double[] target : block.labels()) {
        hash = mix(hash) + bits(target[i]);
      }
      hash = mix(mix(mix(hash) + bits(block.weight(i))) + bits(block.offset(i)));
      sum += hash;
      chain = chain * 0x9E3779B97F4A7C15L + hash;
    }
    return new Fingerprint(rows + hashes.length, sum, chain);
  }

  /** A value's bits, 0 for 0. The high ones are copied down, since round numbers have no others. */
  static long bits(double value) {
    long bits = Double.doubleToRawLongBits(value);
    return bits ^ (bits >>> 29) ^ (bits >>> 52);
  }

  private static long mix(long state) {
    long z = state * 0x9E3779B97F4A7C15L;
    z = (z ^ (z >>> 32)) * 0xD6E8FEB86659FD93L;
    return z ^ (z >>> 32);
  }
}
