package io.proxfit.data.files;

import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.internals.SqlInternals;
import io.proxfit.storage.InputFile;
import io.proxfit.storage.Storage;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * The files that count, as Spark sees them: of a stream's output only the committed ones, and with
 * the keys that folders named {@code key=value} give. Other folders need no SQL session.
 *
 * @param keys the partition keys, with the types that Spark finds
 * @param filter what remains of the condition once files are chosen
 */
public record Listing(List<InputFile> files, StructType keys, @Nullable RowFilter filter) {
  private static final String STREAM_LOG = "_spark_metadata";
  private static final String NULL_KEY = "__HIVE_DEFAULT_PARTITION__";

  static Listing of(Reading reading) {
    Path root = reading.storage().path(reading.name());
    Listing all = reading.listing();
    if (all.files.get(0).path().equals(root)) {
      return all;
    }
    List<InputFile> files = all.files;
    for (Path folder : InputFile.foldersAbove(files)) {
      if (reading.storage().isFolder(new Path(folder, STREAM_LOG))) {
        files = committed(reading, folder, files);
      }
    }
    Listing listing = withKeys(reading, root, files);
    return listing.filter == null || listing.keys.isEmpty() ? listing : listing.pruned(reading);
  }

  /** A frame that is never read: Spark lists the folder to make it. */
  private static Dataset<Row> listed(Reading reading, Path folder) {
    return reading.spark().read().schema("proxfit_line string").text(InputFile.literal(folder));
  }

  private static List<InputFile> committed(Reading reading, Path sink, List<InputFile> files) {
    Set<Path> logged =
        Arrays.stream(listed(reading, sink).inputFiles())
            .map(uri -> new Path(URI.create(uri)))
            .collect(Collectors.toSet());
    Set<Path> found = files.stream().map(InputFile::path).collect(Collectors.toSet());
    for (Path path : logged) {
      if (!found.contains(path) && !(isIn(sink, path) && exists(reading.storage(), path))) {
        throw new InvalidInputException(
            "%s is the output of a stream, and its log names %s, which is not in it. Read it where"
                + " the stream wrote it, or restore the file.",
            Storage.shown(sink), Storage.shown(path));
      }
    }
    List<InputFile> kept =
        files.stream()
            .filter(file -> !isIn(sink, file.path()) || logged.contains(file.path()))
            .toList();
    if (kept.isEmpty()) {
      throw new InvalidInputException(
          "%s has no rows: its stream has committed none yet. Run this again later.",
          reading.name());
    }
    if (kept.size() < files.size()) {
      reading
          .voice()
          .say(
              "Left out %s that the stream has not committed.",
              MessageSink.count(files.size() - kept.size(), "file"));
    }
    return kept;
  }

  private static boolean exists(Storage storage, Path path) {
    try {
      return storage.system(path).exists(path);
    } catch (IOException e) {
      throw InputFile.unreadable(Storage.shown(path), e);
    }
  }

  private static boolean isIn(Path folder, Path path) {
    return path.toString().startsWith(folder + "/");
  }

  private static Listing withKeys(Reading reading, Path root, List<InputFile> files) {
    RowFilter filter = reading.listing().filter;
    boolean inRoot = isIn(root, files.get(0).path());
    Set<Map<String, String>> distinct =
        files.stream().map(file -> keysOf(file, root)).collect(Collectors.toSet());
    if (distinct.size() == 1 && (!inRoot || distinct.contains(Map.<String, String>of()))) {
      return new Listing(files, new StructType(), filter);
    }
    StructType keys = inRoot ? discovered(reading, root) : new StructType();
    if (keys.isEmpty()) {
      reading
          .voice()
          .warn(
              "The folders named key=value give no columns, %s.",
              inRoot
                  ? "since Spark finds no one layout in them. Give the folder just above them"
                  : Message.of(
                      "as under any glob. Give the folder above them, and choose rows with"
                          + " {where}"));
    }
    List<InputFile> keyed = new ArrayList<>();
    List<String> strays = new ArrayList<>();
    for (InputFile file : files) {
      Map<String, String> own = keysOf(file, root);
      List<String> values =
          Arrays.stream(keys.fieldNames()).flatMap(key -> Stream.ofNullable(own.get(key))).toList();
      if (values.size() == keys.size()) {
        keyed.add(file.withKeys(values));
      } else {
        strays.add(file.name());
      }
    }
    if (!strays.isEmpty()) {
      reading
          .voice()
          .warn(
              "Left out %s in no partition, as Spark does. The first is %s.",
              MessageSink.count(strays.size(), "file"), strays.get(0));
    }
    return new Listing(keyed, keys, filter);
  }

  private static StructType discovered(Reading reading, Path root) {
    try {
      StructField[] fields = listed(reading, root).schema().fields();
      return new StructType(Arrays.copyOfRange(fields, 1, fields.length));
    } catch (Exception | AssertionError conflicting) {
      return new StructType();
    }
  }

  /** What the folders between a root and a file spell. */
  private static Map<String, String> keysOf(InputFile file, Path root) {
    Map<String, String> keys = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (Path at = file.path().getParent(); at != null && !at.equals(root); at = at.getParent()) {
      String[] parts = at.getName().split("=", 2);
      if (parts.length == 2) {
        keys.put(
            SqlInternals.unescapeFolderName(parts[0]),
            parts[1].equals(NULL_KEY) ? "" : SqlInternals.unescapeFolderName(parts[1]));
      }
    }
    return keys;
  }

  /** The keys as Spark types them, from an array of their spellings. */
  public Stream<Column> typedKeys(Column spellings) {
    return IntStream.range(0, keys.size())
        .mapToObj(
            k ->
                functions
                    .when(spellings.getItem(k).notEqual(""), spellings.getItem(k))
                    .cast(keys.fields()[k].dataType())
                    .as(keys.fields()[k].name()));
  }

  /** A condition on the keys alone chooses whole files, and the others are never opened. */
  private Listing pruned(Reading reading) {
    RowFilter condition = requireNonNull(filter);
    Dataset<Row> table =
        reading
            .spark()
            .createDataFrame(
                IntStream.range(0, files.size())
                    .mapToObj(f -> RowFactory.create(f, files.get(f).keys().toArray(String[]::new)))
                    .toList(),
                StructType.fromDDL("proxfit_file int, proxfit_keys array<string>"))
            .select(
                Stream.concat(
                        Stream.of(functions.col("proxfit_file")),
                        typedKeys(functions.col("proxfit_keys")))
                    .toArray(Column[]::new));
    if (!condition.isDecidedBy(table)) {
      return this;
    }
    List<InputFile> chosen =
        condition.apply(table, null).select("proxfit_file").collectAsList().stream()
            .map(row -> files.get(row.getInt(0)))
            .toList();
    if (chosen.isEmpty()) {
      throw reading.noRows();
    }
    return new Listing(chosen, keys, null);
  }

  /** Whether a key is spelled with leading zeros, which Spark's numbers lose. */
  public boolean isCode(String key) {
    int k = List.of(keys.fieldNames()).indexOf(key);
    return k >= 0 && files.stream().anyMatch(file -> file.keys().get(k).matches("0\\d+"));
  }
}
