package io.proxfit.data.files;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.storage.Storage;
import java.io.File;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Tables that Spark reads by itself: those of its catalog, and folders in a table format. */
public final class Catalog {
  static final String PREFIX = "table:";

  private static final String IMPLEMENTATION = "spark.sql.catalogImplementation";
  private static final String EXTENSIONS = "spark.sql.extensions";
  private static final String DELTA_EXTENSION = "io.delta.sql.DeltaSparkSessionExtension";

  private Catalog() {}

  static String sparkVersion() {
    return org.apache.spark.package$.MODULE$.SPARK_VERSION();
  }

  static String scalaVersion() {
    return scala.util.Properties.versionNumberString().replaceFirst("\\.\\d+$", "");
  }

  /** Adds what Delta needs of a session, if Delta is there. */
  static void enableDelta(SparkConf settings) {
    if (!TableFormat.DELTA.isAvailable()) {
      return;
    }
    String others = settings.get(EXTENSIONS, "");
    if (!others.contains(DELTA_EXTENSION)) {
      settings.set(EXTENSIONS, others.isEmpty() ? DELTA_EXTENSION : others + "," + DELTA_EXTENSION);
    }
    settings.setIfMissing(
        "spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog");
  }

  /** Iceberg reads a folder through a catalog of this name, and would make it one of Hive's. */
  static void enableIcebergFolder(SparkConf settings, Path folder) {
    String catalog = "spark.sql.catalog.default_iceberg";
    if (!settings.contains(catalog)) {
      settings
          .set(catalog, "org.apache.iceberg.spark.SparkCatalog")
          .set(catalog + ".type", "hadoop")
          .set(catalog + ".warehouse", folder.toString());
    }
  }

  /** Turns on Hive's metastore if there is one. Without one, Hive would create its own here. */
  static void enableHive(SparkConf settings, Storage storage) {
    boolean configured =
        Thread.currentThread().getContextClassLoader().getResource("hive-site.xml") != null
            || Stream.of("hive.metastore.uris", "javax.jdo.option.ConnectionURL")
                .anyMatch(key -> storage.configuration().get(key) != null)
            || new File("metastore_db").isDirectory();
    if (configured) {
      settings.setIfMissing(IMPLEMENTATION, "hive");
    }
    if (settings.get(IMPLEMENTATION, "").equals("hive")
        && !TableFormat.isPresent("org.apache.spark.sql.hive.HiveSessionStateBuilder")) {
      throw new InvalidInputException(
          "The catalog is Hive's, and Spark's support for that is not on the class path. Add"
              + " {packages} org.apache.spark:spark-hive_%s:%s, or use a Spark built with Hive.",
          scalaVersion(), sparkVersion());
    }
  }

  /** The live rows of a source that is a table. */
  public static Dataset<Row> read(Reading reading) {
    TableFormat format = reading.source().tableFormat();
    try {
      return format == null
          ? reading.spark().table(reading.name().substring(PREFIX.length()))
          : reading
              .spark()
              .read()
              .format(format.source())
              .load(reading.storage().path(reading.name()).toString());
    } catch (Exception e) {
      throw explain(reading, e);
    }
  }

  private static InvalidInputException explain(Reading reading, Exception failure) {
    for (Throwable cause : ExceptionUtils.getThrowableList(failure)) {
      String said = String.valueOf(cause.getMessage()).toLowerCase(Locale.ROOT);
      for (TableFormat format : TableFormat.values()) {
        if (cause instanceof ClassNotFoundException
            && said.contains(format.source())
            && !format.isAvailable()) {
          return format.missing(reading.name());
        }
      }
    }
    return new InvalidInputException(
        "%s cannot be read: %s %s",
        reading.name(),
        SqlText.gist(failure),
        reading.source().tableFormat() != null
            ? "If a catalog keeps the table, give it as table:NAME."
            : Message.of(
                "Check the name, and that the catalog is set up: Hive's by hive-site.xml, and"
                    + " others by {conf} spark.sql.catalog.NAME=CLASS."));
  }
}
