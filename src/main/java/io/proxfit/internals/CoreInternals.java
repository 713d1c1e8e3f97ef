package io.proxfit.internals;

import java.util.concurrent.TimeoutException;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.deploy.SparkHadoopUtil;
import org.apache.spark.rdd.RDD;
import org.apache.spark.scheduler.DAGScheduler;
import org.apache.spark.util.HadoopFSUtils;
import org.apache.spark.util.KnownSizeEstimation;
import org.jspecify.annotations.Nullable;

/** What Proxfit needs of the parts of Spark Core that are not public. */
public final class CoreInternals {
  private CoreInternals() {}

  /** An object that tells Spark's cache its size, which spares Spark a walk through it. */
  public interface Weighed extends KnownSizeEstimation {
    @Override
    long estimatedSize();
  }

  /** The live settings, to be read only. The public getter copies them all, on every call. */
  public static SparkConf settings(SparkContext context) {
    return context.conf();
  }

  /** Hadoop's settings as a context with these would have them, without starting one. */
  public static Configuration hadoopConfiguration(SparkConf settings) {
    return SparkHadoopUtil.get().newConfiguration(settings);
  }

  /** Whether Spark's readers pass over a file or folder of this name. */
  public static boolean isHidden(String name) {
    return HadoopFSUtils.shouldFilterOutPathName(name);
  }

  /** The class loader that Spark's own threads inherited when the context started. */
  public static @Nullable ClassLoader startupLoader(SparkContext context) {
    DAGScheduler scheduler = context.dagScheduler();
    // A context that has stopped has no scheduler, and will say so itself.
    Thread thread =
        scheduler == null ? Thread.currentThread() : scheduler.eventProcessLoop().eventThread();
    return thread.getContextClassLoader();
  }

  /** Drops an RDD's cache, without the warning that its own method logs if it has no lineage. */
  public static void dropQuietly(RDD<?> data) {
    data.context().unpersistRDD(data.id(), false);
  }

  /** Waits until listeners have heard of everything so far. */
  public static void awaitListeners(SparkContext context) throws TimeoutException {
    context.listenerBus().waitUntilEmpty();
  }
}
