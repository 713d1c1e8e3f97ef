package io.proxfit.block;

import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.apache.commons.codec.digest.MurmurHash3;
import org.jspecify.annotations.Nullable;

/**
 * What a block's rows hold in a column that only says which of them belong together.
 *
 * @param hashes of each row's text
 * @param names the texts of the first few
 */
public record RowKeys(long[] hashes, Map<Long, String> names) implements Serializable {
  /** The role of the column that makes the folds, or that a fold must not divide. */
  public static final int SPLIT = 0;

  /** That of the column within whose values errors are correlated. */
  public static final int CLUSTER = 1;

  /** A column with more values than this has no names to tell. */
  public static final int MAX_NAMES = 100;

  static long hash(String text) {
    return MurmurHash3.hash128x64(text.getBytes(StandardCharsets.UTF_8))[0];
  }

  /** Collects them for one block. */
  static final class Builder {
    private long[] hashes = new long[256];
    private final Map<Long, String> names = new HashMap<>();

    void set(int row, long hash, @Nullable String name) {
      hashes = row < hashes.length ? hashes : Arrays.copyOf(hashes, 2 * row);
      hashes[row] = hash;
      if (name != null && names.size() <= MAX_NAMES) {
        names.put(hash, name);
      }
    }

    RowKeys build(int rows) {
      return new RowKeys(Arrays.copyOf(hashes, rows), names);
    }
  }
}
