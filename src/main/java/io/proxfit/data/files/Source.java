package io.proxfit.data.files;

import static io.proxfit.option.DataOptions.WHERE;

import io.proxfit.cluster.ExecutorCache;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.option.Settings;
import io.proxfit.storage.InputFile;
import io.proxfit.storage.Storage;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** What the argument DATA stands for, as far as that can be told before Spark runs. */
public final class Source {
  private final String name;
  private final List<InputFile> files;
  private final @Nullable TableFormat tableFormat;
  private final @Nullable Dataset<Row> frame;
  private final List<ExecutorCache<?>> kept = new ArrayList<>();

  private Source(
      String name,
      List<InputFile> files,
      @Nullable TableFormat tableFormat,
      @Nullable Dataset<Row> frame) {
    this.frame = frame;
    this.name = name;
    this.files = files;
    this.tableFormat = tableFormat;
  }

  /** Refuses a path without data, and a table whose library is missing. */
  public static Source find(Storage storage, String data) {
    if (data.startsWith(Catalog.PREFIX) && !new File(data).exists()) {
      return new Source(data, List.of(), null, null);
    }
    Path path = storage.path(data);
    TableFormat format = storage.isFolder(path) ? TableFormat.at(storage, path) : null;
    if (format != null && !format.isAvailable()) {
      throw format.missing(data);
    }
    return new Source(
        data,
        format != null ? List.of(InputFile.at(path)) : InputFile.find(storage, data),
        format,
        null);
  }

  /** The rows of a DataFrame, which messages call by a name. */
  public static Source of(String name, Dataset<Row> frame) {
    return new Source(name, List.of(), null, frame);
  }

  /** Caches something that was read from this, until {@link #release}. */
  public <T> JavaRDD<T> keep(JavaRDD<T> items) {
    ExecutorCache<T> cache = ExecutorCache.inMemory(items);
    kept.add(cache);
    return cache.elements();
  }

  public void release() {
    kept.forEach(ExecutorCache::close);
    kept.clear();
  }

  public @Nullable Dataset<Row> frame() {
    return frame;
  }

  public String name() {
    return name;
  }

  /** What no output may replace: the files, or a table's folder. The catalog's are not known. */
  public List<InputFile> files() {
    return files;
  }

  public @Nullable TableFormat tableFormat() {
    return tableFormat;
  }

  boolean isInCatalog() {
    return files.isEmpty();
  }

  /** Whether Spark knows the rows, so that there are no files to list. */
  public boolean isTable() {
    return isInCatalog() || tableFormat != null;
  }

  /** Adds the settings without which a new session could not read this. */
  public void configure(SparkConf settings, Storage storage) {
    if (tableFormat == TableFormat.ICEBERG) {
      Catalog.enableIcebergFolder(settings, files.get(0).path());
    } else if (isTable()) {
      Catalog.enableDelta(settings);
    }
    if (isInCatalog()) {
      Catalog.enableHive(settings, storage);
    }
  }

  /** Settles which files count, and begins to read. */
  public Reading open(SparkSession spark, Storage storage, Settings options, MessageSink voice) {
    RowFilter filter = !options.has(WHERE) ? null : new RowFilter(options.value(WHERE));
    Listing listing = new Listing(files, new StructType(), filter);
    Reading unlisted = new Reading(spark, storage, this, listing, options, voice);
    return isTable()
        ? unlisted
        : new Reading(spark, storage, this, Listing.of(unlisted), options, voice);
  }
}
