package io.proxfit.cluster;

import io.proxfit.internals.CoreInternals;
import java.util.HashMap;
import java.util.Map;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import scala.Option;
import scala.Tuple2;

/**
 * Has this thread's jobs run under a session's settings until it is closed. Spark does that for a
 * SQL query, but a job on its RDD would parse dates and match names by the defaults (SPARK-50994).
 */
public final class SessionSettings implements AutoCloseable {
  private final SparkContext context;
  private final Option<SparkSession> active = SparkSession.getActiveSession();
  private final Map<String, @Nullable String> earlier = new HashMap<>();

  public SessionSettings(SparkSession spark) {
    context = spark.sparkContext();
    SparkSession.setActiveSession(spark);
    for (scala.collection.Iterator<Tuple2<String, String>> all = spark.conf().getAll().iterator();
        all.hasNext(); ) {
      Tuple2<String, String> setting = all.next();
      // Every task carries these, and executors have the context's other settings already.
      if (setting._1().startsWith("spark.sql.")
          || (setting._1().startsWith("spark.")
              && !CoreInternals.settings(context).contains(setting._1()))) {
        earlier.put(setting._1(), context.getLocalProperty(setting._1()));
        context.setLocalProperty(setting._1(), setting._2());
      }
    }
  }

  @Override
  public void close() {
    earlier.forEach(context::setLocalProperty);
    if (active.isDefined()) {
      SparkSession.setActiveSession(active.get());
    } else {
      SparkSession.clearActiveSession();
    }
  }
}
