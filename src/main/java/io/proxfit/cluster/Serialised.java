package io.proxfit.cluster;

import static java.util.Objects.requireNonNull;

import io.proxfit.block.ArrayCodec;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import org.apache.hadoop.io.BytesWritable;
import org.apache.spark.SerializableWritable;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;

/**
 * Carries any serialisable value through whichever serialiser the application has chosen. Spark
 * registers {@link SerializableWritable} with Kryo and has Java serialise it, so users need
 * register nothing even where registration is required. In memory the wrapper holds the value
 * itself, unless it was sealed as bytes, which an {@link AddedJar} needs.
 */
final class Serialised<T> implements org.apache.hadoop.io.Writable {
  private @Nullable T value;

  /** The value in a wrapper that every serialiser takes. */
  @SuppressWarnings("unchecked") // Only peek looks inside, and it expects either form.
  static <T> SerializableWritable<Serialised<T>> seal(@Nullable T value, boolean asBytes) {
    if (asBytes) {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      AddedJar.write(value, bytes);
      SerializableWritable<?> opaque =
          new SerializableWritable<>(new BytesWritable(bytes.toByteArray()));
      return (SerializableWritable<Serialised<T>>) opaque;
    }
    Serialised<T> wrapper = new Serialised<>();
    wrapper.value = value;
    return new SerializableWritable<>(wrapper);
  }

  static <T> JavaRDD<SerializableWritable<Serialised<T>>> sealEach(JavaRDD<T> data) {
    boolean asBytes = AddedJar.applies(data.context());
    return data.map(value -> seal(value, asBytes));
  }

  /** Spark makes arrays of Object for these, which no serialiser needs registered. */
  static <T> ClassTag<SerializableWritable<Serialised<T>>> tag() {
    return ClassTag$.MODULE$.apply(Object.class);
  }

  /** What was sealed, which must not have been null. */
  static <T> T open(SerializableWritable<Serialised<T>> wrapped) {
    return requireNonNull(peek(wrapped));
  }

  /** What was sealed. */
  @SuppressWarnings("unchecked") // It reads what seal wrote.
  static <T> @Nullable T peek(SerializableWritable<Serialised<T>> wrapped) {
    return ((SerializableWritable<?>) wrapped).value() instanceof BytesWritable bytes
        ? (T) AddedJar.read(new ByteArrayInputStream(bytes.getBytes(), 0, bytes.getLength()))
        : wrapped.value().value;
  }

  @Override
  public void write(DataOutput out) throws IOException {
    out.writeBoolean(value instanceof double[]);
    if (value instanceof double[] numbers) {
      ArrayCodec.write(numbers, (ObjectOutputStream) out);
    } else {
      ((ObjectOutputStream) out).writeObject(value);
    }
  }

  @Override
  @SuppressWarnings("unchecked") // It reads what write wrote.
  public void readFields(DataInput in) throws IOException {
    try {
      ObjectInputStream objects = (ObjectInputStream) in;
      value = (T) (in.readBoolean() ? ArrayCodec.readDoubles(objects) : objects.readObject());
    } catch (ClassNotFoundException e) {
      throw new IOException(e);
    }
  }
}
