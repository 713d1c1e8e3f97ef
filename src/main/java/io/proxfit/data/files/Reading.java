package io.proxfit.data.files;

import static io.proxfit.option.DataOptions.DELIMITER;
import static io.proxfit.option.DataOptions.SKIP_LINES;
import static io.proxfit.option.DataOptions.WHERE;

import io.proxfit.InvalidInputException;
import io.proxfit.cluster.Jobs;
import io.proxfit.cluster.SparkShipment;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.data.schema.RowFault;
import io.proxfit.local.Shipment;
import io.proxfit.option.Settings;
import io.proxfit.storage.InputFile;
import io.proxfit.storage.Storage;
import java.net.URI;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;

/** One data set that is about to be read, and where to say what is found. */
public final class Reading {
  private static final int HEAD_LINES = 1000;
  private static final int HEAD_BYTES = 1 << 20;

  private final SparkSession spark;
  private final Storage storage;
  private final Source source;
  private final Listing listing;
  private final Settings options;
  private final MessageSink voice;
  private @Nullable Head head;

  Reading(
      SparkSession spark,
      Storage storage,
      Source source,
      Listing listing,
      Settings options,
      MessageSink voice) {
    this.spark = spark;
    this.storage = storage;
    this.source = source;
    this.listing = listing;
    this.options = options;
    this.voice = voice;
  }

  /** The first lines of a file, and the encoding that they show. */
  public record Head(List<String> lines, Charset encoding) {
    public static Head of(InputFile file, Storage storage, Settings options) {
      List<String> head = new ArrayList<>();
      int wanted = HEAD_LINES + options.get(SKIP_LINES, 0);
      try (Lines lines =
          new Lines(FilePiece.whole(file), storage, Encodings.given(options), false)) {
        while (head.size() < wanted
            && (lines.position() < HEAD_BYTES
                || (head.size() < 5 && lines.position() < 16 * HEAD_BYTES))
            && lines.next()) {
          if (head.size() < 20 && isBinary(lines, options.get(DELIMITER))) {
            throw new InvalidInputException(
                "%s is a binary file, not LIBSVM, CSV, JSON Lines, Parquet or ORC. Export it as one"
                    + " of those; if it is text, pass {encoding}.",
                file.name());
          }
          head.add(lines.text());
        }
        return new Head(head, lines.encoding());
      }
    }

    /** Hive separates cells, and the parts of a cell, by the characters 1 to 3. */
    private static boolean isBinary(Lines line, @Nullable Character delimiter) {
      return IntStream.range(0, Math.min(line.to(), 4096))
          .map(i -> line.bytes()[i])
          .filter(c -> delimiter == null || c != delimiter)
          .anyMatch(c -> c == 0 || (c > 3 && c < 9) || (c > 13 && c < 26));
    }
  }

  public SparkSession spark() {
    return spark;
  }

  public Storage storage() {
    return storage;
  }

  public Source source() {
    return source;
  }

  public Listing listing() {
    return listing;
  }

  public Settings options() {
    return options;
  }

  public MessageSink voice() {
    return voice;
  }

  public String name() {
    return source.name();
  }

  public List<InputFile> files() {
    return listing.files();
  }

  public long bytes() {
    return files().stream().mapToLong(InputFile::length).sum();
  }

  /** What no output may replace, a catalog table's files included. */
  public List<InputFile> inputs() {
    return source.isInCatalog()
        ? Arrays.stream(Catalog.read(this).inputFiles())
            .flatMap(Reading::meanings)
            .map(InputFile::at)
            .toList()
        : source.files();
  }

  /** Spark's own sources give a file as a URI, and Delta gives it as a path. */
  private static Stream<Path> meanings(String file) {
    try {
      return Stream.of(new Path(file), new Path(new URI(file)));
    } catch (java.net.URISyntaxException noUri) {
      return Stream.of(new Path(file));
    }
  }

  /** The same, for a look that says nothing. */
  public Reading silent() {
    return new Reading(spark, storage, source, listing, options, line -> {});
  }

  /** The refusal of a table that has columns only. */
  public InvalidInputException noRows() {
    return options.has(WHERE)
        ? new InvalidInputException(
            "%s has no rows that meet {where} %s. Widen the condition.",
            name(), RowFault.quoted(options.value(WHERE)))
        : new InvalidInputException(
            "%s has no rows, only a header. Give data with at least one row.", name());
  }

  public JavaSparkContext context() {
    return JavaSparkContext.fromSparkContext(spark.sparkContext());
  }

  /** The head of the first file that has more than blank lines. */
  public Head head() {
    if (head == null) {
      head = firstHead();
    }
    return head;
  }

  private Head firstHead() {
    return files().stream()
        .map(file -> Head.of(file, storage, options))
        .filter(each -> !each.lines().stream().allMatch(String::isBlank))
        .findFirst()
        .orElseThrow(
            () ->
                new InvalidInputException(
                    "%s is empty: it has no rows. Give data with at least one row.", name()));
  }

  /** Readies a value for the tasks that read this. */
  public <T> Shipment<T> ship(T value) {
    return SparkShipment.of(context(), value);
  }

  /** Each partition's pieces, as one element that opens them. */
  public JavaRDD<Pieces> pieces(Partitioning spread) {
    Shipment<SerializableConfiguration> configuration =
        ship(new SerializableConfiguration(storage.configuration()));
    return Jobs.onePerPartition(context(), FilePiece.split(files(), spread))
        .map(own -> new Pieces(own.iterator(), new Storage(configuration.value().value(), "")));
  }

  /** A task's pieces. */
  public record Pieces(Iterator<FilePiece> remaining, Storage storage) {}
}
