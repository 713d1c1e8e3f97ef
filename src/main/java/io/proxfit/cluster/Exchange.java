package io.proxfit.cluster;

import static java.util.Objects.requireNonNull;

import io.proxfit.block.ArrayCodec;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.Serializable;
import java.util.Iterator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.Partitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function;
import scala.Tuple2;

/**
 * A shuffle in which every partition of one RDD sends a parcel to every partition of another, past
 * the driver. Parcels arrive in the order of their senders, so sums of them repeat to the last bit.
 * They travel as bytes, which every serialiser and class loader takes.
 */
public final class Exchange<T> implements AutoCloseable {
  private final JavaRDD<byte[]> shuffled;
  private final Function<byte[], T> reader;

  /** From a partition's elements, the parcel for each receiver. */
  public interface Sender<S, T> extends Function<Iterator<S>, IntFunction<T>> {}

  private interface Writer<T> extends java.util.function.Function<T, byte[]>, Serializable {}

  private <S> Exchange(
      JavaRDD<S> senders,
      int receivers,
      Function<Iterator<S>, Iterator<Tuple2<Integer, T>>> sender,
      Writer<T> writer,
      Function<byte[], T> reader) {
    this.reader = reader;
    JavaRDD<Tuple2<Long, byte[]>> addressed =
        senders.mapPartitionsWithIndex(
            (from, elements) ->
                IteratorUtils.transformedIterator(
                    sender.call(elements),
                    parcel ->
                        new Tuple2<>(
                            (long) parcel._1() << Integer.SIZE | from, writer.apply(parcel._2()))),
            false);
    shuffled =
        JavaPairRDD.fromJavaRDD(addressed)
            .repartitionAndSortWithinPartitions(new ByReceiver(receivers))
            .values();
  }

  private static <S, T> Function<Iterator<S>, Iterator<Tuple2<Integer, T>>> toEach(
      int receivers, Sender<S, T> sender) {
    return elements -> {
      IntFunction<T> parcels = sender.call(elements);
      return IteratorUtils.transformedIterator(
          IntStream.range(0, receivers).iterator(), to -> new Tuple2<>(to, parcels.apply(to)));
    };
  }

  /** Of any serialisable values. */
  public static <S, T> Exchange<T> of(JavaRDD<S> senders, int receivers, Sender<S, T> sender) {
    return new Exchange<>(
        senders, receivers, toEach(receivers, sender), Exchange::serialise, Exchange::deserialise);
  }

  /** Of parcels that have their receivers with them. Those of one sender come in any order. */
  static <T> Exchange<T> ofAddressed(JavaRDD<Tuple2<Integer, T>> parcels, int receivers) {
    return new Exchange<>(
        parcels, receivers, own -> own, Exchange::serialise, Exchange::deserialise);
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // It reads what it wrote.
  private static <T> T deserialise(byte[] bytes) {
    return (T) requireNonNull(AddedJar.read(new ByteArrayInputStream(bytes)));
  }

  /** Of arrays of numbers, which need only be copied. */
  public static <S> Exchange<double[]> ofNumbers(
      JavaRDD<S> senders, int receivers, Sender<S, double[]> sender) {
    return new Exchange<>(
        senders, receivers, toEach(receivers, sender), ArrayCodec::toBytes, ArrayCodec::toDoubles);
  }

  private static byte[] serialise(Object parcel) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    AddedJar.write(parcel, bytes);
    return bytes.toByteArray();
  }

  /** Each receiver's parcels. */
  public JavaRDD<T> parcels() {
    return shuffled.map(reader);
  }

  /** Deletes the shuffle's files. Spark would wait for a collection on the driver. */
  @Override
  public void close() {
    shuffled.rdd().cleanShuffleDependencies(false);
  }

  private static final class ByReceiver extends Partitioner {
    private static final long serialVersionUID = 1L;

    private final int receivers;

    ByReceiver(int receivers) {
      this.receivers = receivers;
    }

    @Override
    public int numPartitions() {
      return receivers;
    }

    @Override
    public int getPartition(Object address) {
      return (int) ((Long) address >>> Integer.SIZE);
    }
  }
}
