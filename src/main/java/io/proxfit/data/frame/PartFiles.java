package io.proxfit.data.frame;

import io.proxfit.InvalidInputException;
import io.proxfit.cluster.Jobs;
import io.proxfit.data.files.FilePiece;
import io.proxfit.data.files.Partitioning;
import io.proxfit.data.files.Reading;
import io.proxfit.data.files.SqlText;
import io.proxfit.data.files.TableFormat;
import io.proxfit.data.schema.RowFault;
import io.proxfit.internals.SqlInternals;
import io.proxfit.option.Format;
import io.proxfit.storage.InputFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;

/**
 * Parquet or ORC files as one table. Spark reads a column as one type in all files, and tools write
 * whole numbers in one part and fractions in the next. So files that agree are read together, and
 * then each column is cast to a type that holds all its parts.
 */
public final class PartFiles {
  private final Reading reading;
  private final Format format;

  /**
   * The columns by their names as Spark compares them, each with its first file and its common
   * type.
   */
  private final Map<String, Seen> columns = new LinkedHashMap<>();

  private final Map<String, String> unreadable = new HashMap<>();
  private final List<Group> groups = new ArrayList<>();
  private final Set<String> index = new HashSet<>();
  private boolean mend;

  private record Seen(String name, DataType type, InputFile file) {}

  /** Files in which no column has two types. */
  private record Group(Map<String, DataType> types, List<InputFile> files) {
    boolean agreesWith(Map<String, DataType> others) {
      return others.entrySet().stream()
          .allMatch(
              other ->
                  isSame(types.getOrDefault(other.getKey(), other.getValue()), other.getValue()));
    }
  }

  private PartFiles(Reading reading, Format format) {
    this.reading = reading;
    this.format = format;
  }

  /** Takes a job, to read the files' schemas. */
  public static SparkTable read(Reading reading, Format format) {
    TableFormat.requireOutside(reading);
    String title = format == Format.ORC ? "ORC" : "Parquet";
    try {
      PartFiles parts = new PartFiles(reading, format);
      schemas(reading, format).forEach(parts::add);
      SparkTable frame = parts.frame();
      reading.voice().say("Reading %s as %s ({format}).", reading.name(), title);
      return frame;
    } catch (Exception e) {
      throw Jobs.explain(e) instanceof InvalidInputException known
          ? known
          : new InvalidInputException(
              "%s cannot be read as %s: %s Check that every file is whole.",
              reading.name(), title, SqlText.gist(e));
    }
  }

  private static Map<FileSchema, List<InputFile>> schemas(Reading reading, Format format) {
    int cores = reading.context().defaultParallelism();
    Partitioning spread = new Partitioning(Math.min(cores, reading.files().size()), 1, cores, true);
    Map<FileSchema, List<InputFile>> all = new LinkedHashMap<>();
    Jobs.collect("reading schemas", reading.pieces(spread), one -> schemas(one.next(), format))
        .forEach(
            some ->
                some.forEach(
                    (schema, files) ->
                        all.computeIfAbsent(schema, unused -> new ArrayList<>()).addAll(files)));
    return all;
  }

  private static Map<FileSchema, List<InputFile>> schemas(Reading.Pieces pieces, Format format) {
    Map<FileSchema, List<InputFile>> found = new LinkedHashMap<>();
    while (pieces.remaining().hasNext()) {
      FilePiece piece = pieces.remaining().next();
      InputFile file = piece.file();
      if (piece.from() > 0) {
        continue;
      }
      try {
        FileSchema schema =
            format == Format.ORC
                ? FileSchema.Delegated.ofOrc(pieces.storage(), file)
                : ParquetFooter.of(pieces.storage(), file);
        found.computeIfAbsent(schema, unused -> new ArrayList<>()).add(file);
      } catch (IOException e) {
        throw InputFile.unreadable(file.name(), e);
      }
    }
    return found;
  }

  private String key(String name) {
    return Boolean.parseBoolean(reading.spark().conf().get("spark.sql.caseSensitive"))
        ? name
        : name.toLowerCase(Locale.ROOT);
  }

  private void add(FileSchema schema, List<InputFile> files) {
    InputFile file = files.get(0);
    FileSchema.Columns own = schema.columns(reading.spark(), file);
    index.addAll(schema.index());
    mend |= schema.needsMending();
    Map<String, DataType> types = new HashMap<>();
    for (StructField field : own.fields()) {
      String key = key(field.name());
      if (types.put(key, field.dataType()) != null) {
        throw new InvalidInputException(
            "%s has two columns called %s, which Spark cannot tell apart by case. Rename one.",
            file.name(), RowFault.quoted(field.name()));
      }
      Seen seen =
          columns.computeIfAbsent(key, unused -> new Seen(field.name(), field.dataType(), file));
      DataType common = common(seen.type, field.dataType());
      if (own.unreadable().containsKey(field.name())) {
        unreadable.put(
            seen.name, "has " + own.unreadable().get(field.name()) + ", which Spark cannot read");
      } else if (common == null) {
        unreadable.putIfAbsent(
            seen.name,
            "is of type %s in %s, but %s in %s"
                .formatted(
                    seen.type.simpleString(),
                    seen.file.name(),
                    field.dataType().simpleString(),
                    file.name()));
      } else {
        columns.put(key, new Seen(seen.name, common, seen.file));
      }
    }
    Group group = groups.stream().filter(each -> each.agreesWith(types)).findFirst().orElse(null);
    if (group == null) {
      group = new Group(new HashMap<>(), new ArrayList<>());
      groups.add(group);
    }
    group.types.putAll(types);
    group.files.addAll(files);
  }

  /** Whether two types differ only in what may be null. */
  private static boolean isSame(DataType a, DataType b) {
    return a.catalogString().equals(b.catalogString());
  }

  private static @Nullable DataType common(DataType a, DataType b) {
    if (isSame(a, b)) {
      return a;
    }
    if (a instanceof NumericType && b instanceof NumericType) {
      return SqlInternals.isIntegral(a) && SqlInternals.isIntegral(b)
          ? DataTypes.LongType
          : DataTypes.DoubleType;
    }
    if (FrameData.isNumberArray(a) && FrameData.isNumberArray(b)) {
      return DataTypes.createArrayType(DataTypes.DoubleType);
    }
    return FrameData.isCompound(a) || FrameData.isCompound(b) ? null : DataTypes.StringType;
  }

  private SparkTable frame() {
    // A folder's key stands for a column of the same name, as in Spark.
    for (StructField key : reading.listing().keys().fields()) {
      Seen own =
          columns.put(
              key(key.name()), new Seen(key.name(), key.dataType(), reading.files().get(0)));
      unreadable.remove(own == null ? key.name() : own.name);
      groups.forEach(group -> group.types.put(key(key.name()), key.dataType()));
    }
    return new SparkTable(
        groups.stream().map(this::rows).reduce(Dataset::union).orElseThrow(),
        format == Format.ORC ? SparkTable.Origin.FILES : SparkTable.Origin.NUMBERED_FILES,
        columns.values().stream().map(Seen::name).toList(),
        unreadable,
        index);
  }

  private Dataset<Row> rows(Group group) {
    List<StructField> fields = new ArrayList<>();
    List<Column> select = new ArrayList<>();
    columns.forEach(
        (key, seen) -> {
          DataType own = group.types.get(key);
          if (unreadable.containsKey(seen.name)) {
            return;
          }
          Column column =
              own == null ? functions.lit(null) : functions.col(SqlText.identifier(seen.name));
          select.add(
              (own != null && isSame(own, seen.type)
                      ? column
                      : column.cast(SqlInternals.nullable(seen.type)))
                  .as(seen.name));
          if (own != null) {
            fields.add(DataTypes.createStructField(seen.name, own, true));
          }
        });
    select.add(functions.col("_metadata.file_path").as(SparkTable.FILE));
    select.add(functions.col("_metadata.file_block_start").as(SparkTable.START));
    if (format == Format.PARQUET) {
      select.add(functions.col("_metadata.row_index").plus(1).as(SparkTable.NUMBER));
    }
    DataFrameReader reader =
        reading
            .spark()
            .read()
            .format(format.name().toLowerCase(Locale.ROOT))
            .schema(DataTypes.createStructType(fields));
    if (!reading.listing().keys().isEmpty()) {
      reader.option("basePath", reading.storage().path(reading.name()).toString());
    }
    if (mend) {
      reader.options(MendedFileSystem.options(reading.storage(), group.files.get(0).path()));
    }
    return reader
        .load(
            group.files.stream().map(file -> InputFile.literal(file.path())).toArray(String[]::new))
        .select(select.toArray(Column[]::new));
  }
}
