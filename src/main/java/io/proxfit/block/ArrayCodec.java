package io.proxfit.block;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * Serialises primitive arrays as runs of bytes. Java's own serialisation converts one element at a
 * time and writes a kilobyte at a time, which for wide models costs more than the arithmetic.
 */
public final class ArrayCodec {
  private static final int RUN = 1 << 15;

  private ArrayCodec() {}

  public static void write(double[] values, ObjectOutputStream out) throws IOException {
    out.writeInt(values.length);
    for (int from = 0; from < values.length; from += RUN) {
      int count = Math.min(RUN, values.length - from);
      byte[] bytes = new byte[Double.BYTES * count];
      view(bytes).asDoubleBuffer().put(values, from, count);
      out.writeObject(bytes);
    }
  }

  public static void write(int[] values, ObjectOutputStream out) throws IOException {
    out.writeInt(values.length);
    for (int from = 0; from < values.length; from += RUN) {
      int count = Math.min(RUN, values.length - from);
      byte[] bytes = new byte[Integer.BYTES * count];
      view(bytes).asIntBuffer().put(values, from, count);
      out.writeObject(bytes);
    }
  }

  public static double[] readDoubles(ObjectInputStream in)
      throws IOException, ClassNotFoundException {
    double[] values = new double[in.readInt()];
    for (int from = 0; from < values.length; from += RUN) {
      view((byte[]) in.readObject())
          .asDoubleBuffer()
          .get(values, from, Math.min(RUN, values.length - from));
    }
    return values;
  }

  public static int[] readInts(ObjectInputStream in) throws IOException, ClassNotFoundException {
    int[] values = new int[in.readInt()];
    for (int from = 0; from < values.length; from += RUN) {
      view((byte[]) in.readObject())
          .asIntBuffer()
          .get(values, from, Math.min(RUN, values.length - from));
    }
    return values;
  }

  public static byte[] toBytes(double[] values) {
    byte[] bytes = new byte[Math.multiplyExact(Double.BYTES, values.length)];
    view(bytes).asDoubleBuffer().put(values);
    return bytes;
  }

  public static double[] toDoubles(byte[] bytes) {
    double[] values = new double[bytes.length / Double.BYTES];
    view(bytes).asDoubleBuffer().get(values);
    return values;
  }

  public static byte[] toBytes(int[] values) {
    byte[] bytes = new byte[Math.multiplyExact(Integer.BYTES, values.length)];
    view(bytes).asIntBuffer().put(values);
    return bytes;
  }

  public static int[] toInts(byte[] bytes) {
    int[] values = new int[bytes.length / Integer.BYTES];
    view(bytes).asIntBuffer().get(values);
    return values;
  }

  private static ByteBuffer view(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }
}
