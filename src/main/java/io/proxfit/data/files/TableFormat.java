package io.proxfit.data.files;

import io.proxfit.InvalidInputException;
import io.proxfit.storage.InputFile;
import io.proxfit.storage.Storage;
import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * Tables whose log says which of their files and rows are live. Only the format's own library can
 * read them right.
 */
public enum TableFormat {
  DELTA("a Delta", "org.apache.spark.sql.delta.sources.DeltaDataSource"),
  ICEBERG("an Iceberg", "org.apache.iceberg.spark.source.IcebergSource"),
  HUDI("a Hudi", "org.apache.hudi.DefaultSource");

  private final String title;
  private final String provider;

  TableFormat(String title, String provider) {
    this.title = title;
    this.provider = provider;
  }

  /** The format of the table whose top folder this is, if any. */
  static @Nullable TableFormat at(Storage storage, Path folder) {
    if (storage.isFolder(new Path(folder, "_delta_log"))) {
      return DELTA;
    }
    if (storage.isFolder(new Path(folder, ".hoodie"))) {
      return HUDI;
    }
    Path metadata = new Path(folder, "metadata");
    try {
      return storage.isFolder(metadata)
              && Arrays.stream(storage.system(metadata).listStatus(metadata))
                  .anyMatch(file -> file.getPath().getName().endsWith(".metadata.json"))
          ? ICEBERG
          : null;
    } catch (IOException hidden) {
      return null;
    }
  }

  /** Refuses files that are parts of such a table. */
  public static void requireOutside(Reading reading) {
    for (Path folder : InputFile.foldersAbove(reading.files())) {
      TableFormat format = at(reading.storage(), folder);
      if (format != null) {
        throw new InvalidInputException(
            "%s has files of %s, %s, and only its log tells which rows are live. Give that folder"
                + " itself, and choose rows with {where}.",
            reading.name(), Storage.shown(folder), format.title());
      }
    }
  }

  /** The name that Spark's readers know it by. */
  String source() {
    return name().toLowerCase(Locale.ROOT);
  }

  public String title() {
    return title + " table";
  }

  boolean isAvailable() {
    return isPresent(provider);
  }

  static boolean isPresent(String className) {
    return Thread.currentThread()
            .getContextClassLoader()
            .getResource(className.replace('.', '/') + ".class")
        != null;
  }

  /** The refusal of some data in this format, for want of its library. */
  InvalidInputException missing(String data) {
    return new InvalidInputException(
        "%s is %s, and the library for that is not on the class path. Add {packages} %s, or its"
            + " jars with {jars}; under your own spark-submit, give it the flag.",
        data, title(), coordinates());
  }

  private String coordinates() {
    String spark = Catalog.sparkVersion().replaceFirst("^(\\d+\\.\\d+).*", "$1");
    String scala = Catalog.scalaVersion();
    return switch (this) {
      case DELTA ->
          "io.delta:delta-spark_%s:%s"
              .formatted(
                  scala, Map.of("3.5", "3.3.2", "4.0", "4.0.0").getOrDefault(spark, "VERSION"));
      case ICEBERG ->
          "org.apache.iceberg:iceberg-spark-runtime-%s_%s:%s"
              .formatted(
                  spark,
                  scala,
                  Map.of("3.5", "1.9.2", "4.0", "1.10.0").getOrDefault(spark, "VERSION"));
      case HUDI -> "org.apache.hudi:hudi-spark%s-bundle_%s:VERSION".formatted(spark, scala);
    };
  }
}
