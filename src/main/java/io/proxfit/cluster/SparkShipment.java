package io.proxfit.cluster;

import static java.util.Objects.requireNonNull;

import io.proxfit.local.Shipment;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.spark.SerializableWritable;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;

/**
 * How a value reaches tasks: inside them if it is small, and as a broadcast if not. In local mode
 * it passes by reference.
 */
public final class SparkShipment<T> implements Shipment<T> {
  private static final long serialVersionUID = 1L;

  /** Making a broadcast takes milliseconds, which is more than sending this much with each task. */
  private static final long INLINE_BYTES = 32 << 10;

  private static final AtomicLong IDS = new AtomicLong();

  private final long id = IDS.incrementAndGet();
  private final @Nullable T inline;
  private final @Nullable Broadcast<SerializableWritable<Serialised<T>>> broadcast;
  private final @Nullable LocalReference<T> reference;

  /** The original on the driver, and in a task what it has read of the broadcast. */
  private transient @Nullable T known;

  private transient boolean closed;

  private SparkShipment(JavaSparkContext context, T value, long bytes) {
    known = value;
    boolean near = LocalReference.isPossible(context.sc());
    reference = near ? new LocalReference<>(value) : null;
    inline = !near && bytes <= INLINE_BYTES ? value : null;
    broadcast =
        !near && bytes > INLINE_BYTES
            ? context.broadcast(Serialised.seal(value, AddedJar.applies(context.sc())))
            : null;
  }

  /** Readies a serialisable value of about this many bytes. It must not change afterwards. */
  public static <T> Shipment<T> of(JavaSparkContext context, T value, long bytes) {
    return new SparkShipment<>(context, value, bytes);
  }

  /** The same for a value that may be large. Unless closed, it lasts while an RDD refers to it. */
  public static <T> Shipment<T> of(JavaSparkContext context, T value) {
    return of(context, value, Long.MAX_VALUE);
  }

  @Override
  public long id() {
    return id;
  }

  @Override
  public T value() {
    if (known == null) {
      known =
          reference != null
              ? reference.value()
              : broadcast != null ? Serialised.open(broadcast.value()) : requireNonNull(inline);
    }
    return known;
  }

  @Override
  public void close() {
    if (broadcast != null && !closed) {
      broadcast.destroy();
    }
    if (reference != null) {
      reference.close();
    }
    closed = true;
  }
}
