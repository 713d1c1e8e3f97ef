package io.proxfit.block;

import java.lang.ref.SoftReference;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;

/**
 * A few recent results that can be computed again. The collector may take them at any time, so they
 * need no room in Spark's storage memory, and a task that finds none loses only time.
 */
public final class SoftCache {
  private final Map<Long, SoftReference<Object>> entries = new LinkedHashMap<>(16, 0.75f, true);
  private final int capacity;

  public SoftCache(int capacity) {
    this.capacity = capacity;
  }

  /** The result stored under the key, computed now if there is none. */
  public synchronized <T> T get(long key, Class<T> type, Supplier<T> compute) {
    SoftReference<Object> reference = entries.get(key);
    Object known = reference == null ? null : reference.get();
    if (known != null) {
      return type.cast(known);
    }
    T value = compute.get();
    entries.put(key, new SoftReference<>(value));
    if (entries.size() > capacity) {
      entries.remove(entries.keySet().iterator().next());
    }
    return value;
  }
}
