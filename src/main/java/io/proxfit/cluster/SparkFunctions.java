package io.proxfit.cluster;

import io.proxfit.engine.Merge;
import java.io.Serializable;
import java.util.Iterator;
import org.apache.spark.SerializableWritable;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.function.Function;
import org.jspecify.annotations.Nullable;
import scala.runtime.AbstractFunction1;
import scala.runtime.AbstractFunction2;

/**
 * The functions that a round hands to Spark, whose answers are {@link Serialised}. They are named
 * classes, since Spark takes a millisecond to read and scan the byte code around every lambda.
 */
final class SparkFunctions {
  private SparkFunctions() {}

  /** A partition's answer, for a job of its own. */
  static final class Task<B, R>
      extends AbstractFunction2<
          TaskContext, scala.collection.Iterator<B>, SerializableWritable<Serialised<R>>>
      implements Serializable {
    private static final long serialVersionUID = 1L;

    private final Function<Iterator<B>, R> body;
    private final boolean asBytes;

    Task(Function<Iterator<B>, R> body, boolean asBytes) {
      this.body = body;
      this.asBytes = asBytes;
    }

    @Override
    public SerializableWritable<Serialised<R>> apply(
        TaskContext context, scala.collection.Iterator<B> elements) {
      return Serialised.seal(answer(body, elements), asBytes);
    }
  }

  /** A partition's answer, as the one element of a partition. */
  static final class Mapper<B, R>
      extends AbstractFunction1<
          scala.collection.Iterator<B>,
          scala.collection.Iterator<SerializableWritable<Serialised<R>>>>
      implements Serializable {
    private static final long serialVersionUID = 1L;

    private final Function<Iterator<B>, R> body;
    private final boolean asBytes;

    Mapper(Function<Iterator<B>, R> body, boolean asBytes) {
      this.body = body;
      this.asBytes = asBytes;
    }

    @Override
    public scala.collection.Iterator<SerializableWritable<Serialised<R>>> apply(
        scala.collection.Iterator<B> elements) {
      return scala.collection.Iterator$.MODULE$.single(
          Serialised.seal(answer(body, elements), asBytes));
    }
  }

  /** Two answers merged, with null for none. */
  static final class Merger<R>
      extends AbstractFunction2<
          SerializableWritable<Serialised<R>>,
          SerializableWritable<Serialised<R>>,
          SerializableWritable<Serialised<R>>>
      implements Serializable {
    private static final long serialVersionUID = 1L;

    private final Merge<R> merge;
    private final boolean asBytes;

    Merger(Merge<R> merge, boolean asBytes) {
      this.merge = merge;
      this.asBytes = asBytes;
    }

    @Override
    public @Nullable SerializableWritable<Serialised<R>> apply(
        @Nullable SerializableWritable<Serialised<R>> left,
        @Nullable SerializableWritable<Serialised<R>> right) {
      if (left == null || right == null) {
        return left == null ? right : left;
      }
      return Serialised.seal(merge.apply(Serialised.open(left), Serialised.open(right)), asBytes);
    }
  }

  private static <B, R> R answer(
      Function<Iterator<B>, R> body, scala.collection.Iterator<B> elements) {
    try {
      return body.call(asJava(elements));
    } catch (RuntimeException e) {
      throw e;
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }

  /** Scala's own converters differ between the versions that one jar has to serve. */
  private static <B> Iterator<B> asJava(scala.collection.Iterator<B> elements) {
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return elements.hasNext();
      }

      @Override
      public B next() {
        return elements.next();
      }
    };
  }
}
