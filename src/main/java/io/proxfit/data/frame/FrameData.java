package io.proxfit.data.frame;

import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.data.files.Catalog;
import io.proxfit.data.files.Partitioning;
import io.proxfit.data.files.Reading;
import io.proxfit.data.files.RowFilter;
import io.proxfit.data.files.RowLocation;
import io.proxfit.data.files.SqlText;
import io.proxfit.data.files.TableFormat;
import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.ColumnRole;
import io.proxfit.data.schema.RowFault;
import io.proxfit.data.table.CellCursor;
import io.proxfit.data.table.TableData;
import io.proxfit.internals.CatalystCells;
import io.proxfit.internals.RowCells;
import io.proxfit.internals.SqlInternals;
import io.proxfit.storage.InputFile;
import java.io.Serializable;
import java.net.URI;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.mutable.MutableDouble;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;
import org.jspecify.annotations.Nullable;

/** A table that Spark reads: Parquet, ORC, JSON Lines, or one of a table format or the catalog. */
public final class FrameData implements TableData {
  private static final int HEAD_ROWS = 200;

  private final Reading reading;
  private final Partitioning spread;
  private final SparkTable frame;
  private final Dataset<Row> filtered;

  /**
   * The columns that are read. A selected row has those, and then its file, start, number, fault.
   */
  private int[] read = new int[0];

  /** Those of them that hold doubles, and serve only as numbers. */
  private final BitSet numbers = new BitSet();

  private Dataset<Row> selected;
  private @Nullable JavaRDD<CellCursor> cells;

  public FrameData(Reading reading, Partitioning spread, SparkTable frame) {
    this.reading = reading;
    this.spread = spread;
    this.frame = frame;
    RowFilter filter = reading.listing().filter();
    Column fault =
        frame.origin() == SparkTable.Origin.LINES ? functions.col(SparkTable.FAULT) : null;
    filtered = filter == null ? frame.rows() : filter.apply(frame.rows(), fault);
    selected = filtered;
  }

  public static FrameData ofTable(Reading reading, Partitioning spread) {
    Dataset<Row> rows = reading.source().frame();
    if (rows == null) {
      rows = Catalog.read(reading);
      TableFormat format = reading.source().tableFormat();
      reading
          .voice()
          .say(
              "Reading %s %s.",
              reading.name(), format == null ? "from the catalog" : "as " + format.title());
    }
    return new FrameData(
        reading,
        spread,
        new SparkTable(rows, SparkTable.Origin.TABLE, List.of(rows.columns()), Map.of(), Set.of()));
  }

  private DataType type(int column) {
    String name = frame.columns().get(column);
    return frame.unreadable().containsKey(name)
        ? DataTypes.NullType
        : frame.rows().schema().apply(name).dataType();
  }

  static boolean isNumberArray(DataType type) {
    return type instanceof ArrayType array && array.elementType() instanceof NumericType;
  }

  /** Whether values of a type are more than one number or text. */
  static boolean isCompound(DataType type) {
    return type instanceof ArrayType
        || type instanceof MapType
        || type instanceof StructType
        || type instanceof BinaryType
        || type instanceof UserDefinedType;
  }

  @Override
  public Hint hint(int column) {
    String name = frame.columns().get(column);
    if (frame.index().contains(name)) {
      return Hint.INDEX;
    }
    DataType type = type(column);
    if (type instanceof StringType) {
      return Hint.TEXT;
    }
    return isNumberArray(type)
        ? Hint.ARRAY
        : reading.listing().isCode(name) ? Hint.CODE : Hint.NONE;
  }

  @Override
  public void readOnly(List<ColumnRole> uses, int[] kept) {
    read =
        IntStream.concat(
                IntStream.range(0, uses.size()).filter(c -> uses.get(c) != ColumnRole.IGNORED),
                Arrays.stream(kept))
            .distinct()
            .sorted()
            .toArray();
    numbers.clear();
    IntStream.range(0, read.length)
        .forEach(
            r ->
                numbers.set(
                    r, uses.get(read[r]).isNumeric() && type(read[r]) instanceof DoubleType));
    boolean inFiles = frame.origin() != SparkTable.Origin.TABLE;
    Stream<Column> place =
        Stream.of(
            inFiles ? functions.col(SparkTable.FILE) : functions.lit("").as(SparkTable.FILE),
            inFiles ? functions.col(SparkTable.START) : functions.lit(0L).as(SparkTable.START),
            inFiles && frame.origin() != SparkTable.Origin.FILES
                ? functions.col(SparkTable.NUMBER)
                : functions.monotonically_increasing_id().as(SparkTable.NUMBER),
            frame.origin() == SparkTable.Origin.LINES
                ? functions.col(SparkTable.FAULT)
                : functions.lit(null).cast(DataTypes.StringType).as(SparkTable.FAULT));
    selected =
        filtered.select(
            Stream.concat(Arrays.stream(read).mapToObj(c -> cell(c, uses.get(c))), place)
                .toArray(Column[]::new));
  }

  private Column cell(int c, ColumnRole use) {
    String name = frame.columns().get(c);
    Column column = functions.col(SqlText.identifier(name));
    DataType type = type(c);
    if (type instanceof NumericType || type.equals(SQLDataTypes.VectorType())) {
      return column;
    }
    if (use != ColumnRole.IGNORED && isNumberArray(type)) {
      return column.cast(DataTypes.createArrayType(DataTypes.DoubleType));
    }
    String unreadable = frame.unreadable().get(name);
    if (unreadable != null || (use != ColumnRole.IGNORED && isCompound(type))) {
      throw new InvalidInputException(
          "%s: column %s %s. Convert it, or leave it out, in training with {ignore}.",
          reading.name(),
          RowFault.quoted(name),
          unreadable != null
              ? unreadable
              : "is of type " + type.simpleString() + ", which is no number, text or vector");
    }
    return column.cast(DataTypes.StringType);
  }

  @Override
  public List<String> columns() {
    return frame.columns();
  }

  @Override
  public List<@Nullable Object[]> head() {
    Shape shape = shape();
    return selected.takeAsList(HEAD_ROWS).stream().map(row -> shape.cellsOf(row::get)).toList();
  }

  private Shape shape() {
    return new Shape(reading.name(), frame.origin(), frame.columns(), read, numbers);
  }

  /** Every pass gets the same plan, and so the same partitions. */
  @Override
  public JavaRDD<CellCursor> cells() {
    if (cells == null) {
      boolean kept = isKept();
      Shape shape = shape();
      cells =
          dealt()
              .mapPartitions(
                  parts -> List.<CellCursor>of(new Cursor(parts, shape, kept)).iterator());
    }
    return cells;
  }

  /**
   * Whether the rows come from batches. A user's DataFrame may be costly, or give other rows each
   * time.
   */
  private boolean isKept() {
    return reading.source().frame() != null
        && frame.origin() != SparkTable.Origin.LINES
        && !spread.ordered();
  }

  private JavaRDD<RowCells> dealt() {
    boolean isTable = frame.origin() == SparkTable.Origin.TABLE;
    if (frame.origin() == SparkTable.Origin.LINES || spread.ordered()) {
      // Spark reads the largest files first, so only a sort gives the input's order.
      boolean sort = frame.origin() != SparkTable.Origin.LINES && reading.files().size() > 1;
      return CatalystCells.of(
          sort ? selected.sort(SparkTable.FILE, SparkTable.START, SparkTable.NUMBER) : selected, 0);
    }
    // A table's size is a guess, so its partitions are merged only once they are cached.
    int wanted =
        isTable
            ? spread.fewest(SqlInternals.estimatedBytes(selected))
            : spread.partitions(reading.bytes());
    JavaRDD<RowCells> rows =
        CatalystCells.of(selected, wanted, SparkTable.FILE, SparkTable.START, SparkTable.NUMBER);
    if (!isKept()) {
      return isTable ? rows : rows.coalesce(wanted);
    }

    StructType schema = selected.schema();
    return reading
        .source()
        .keep(rows.flatMap(part -> CellBatch.of(part, schema)))
        .map(CellBatch::cells);
  }

  /**
   * A cell as the readers take it. Classes come first, since the JVM is slow to find that an object
   * lacks an interface.
   */
  static @Nullable Object plain(@Nullable Object cell) {
    return cell instanceof String text
        ? CellText.trimmed(text)
        : !(cell instanceof Number) && cell instanceof scala.collection.Iterable<?> array
            ? vector(array)
            : cell;
  }

  private static Vector vector(scala.collection.Iterable<?> array) {
    double[] values = new double[array.size()];
    scala.collection.Iterator<?> entries = array.iterator();
    Arrays.setAll(values, e -> entries.next() instanceof Double value ? value : Double.NaN);
    return Vectors.dense(values);
  }

  /** What a task needs to make cells and places of selected rows. */
  private record Shape(
      String data, SparkTable.Origin origin, List<String> columns, int[] read, BitSet numbers)
      implements Serializable {
    @Nullable Object[] cellsOf(IntFunction<@Nullable Object> row) {
      @Nullable Object[] cells = new Object[columns.size()];
      for (int r = 0; r < read.length; r++) {
        cells[read[r]] = plain(row.apply(r));
      }
      return cells;
    }

    RowLocation placeOf(IntFunction<@Nullable Object> row) {
      long start = (Long) requireNonNull(row.apply(read.length + 1));
      long number = (Long) requireNonNull(row.apply(read.length + 2));
      InputFile file =
          origin == SparkTable.Origin.TABLE
              ? new InputFile(URI.create(""), data, 0, 0, List.of())
              : InputFile.at(new Path(URI.create(CellText.text(row.apply(read.length)))));
      return switch (origin) {
        case LINES -> new RowLocation(file, "line", start, number);
        case NUMBERED_FILES -> new RowLocation(file, "row", 0, number);
        case FILES, TABLE -> new RowLocation(file, "row", start, number, firstCells(row));
      };
    }

    private String firstCells(IntFunction<@Nullable Object> row) {
      @Nullable Object[] cells = cellsOf(row);
      return Arrays.stream(read)
          .filter(c -> cells[c] != null)
          .limit(3)
          .mapToObj(c -> RowFault.quoted(columns.get(c) + "=" + CellText.text(cells[c])))
          .collect(
              Collectors.collectingAndThen(
                  Collectors.joining(", "), all -> all.isEmpty() ? "only nulls" : all));
    }
  }

  /** The rows of a task, which may cover several of Spark's partitions. */
  private static final class Cursor implements CellCursor {
    private final Iterator<RowCells> parts;
    private final Shape shape;
    private final boolean kept;
    private final IntFunction<@Nullable Object> present = this::cell;
    private final @Nullable Object[] cells;

    /** A box for each column of numbers, which serves every row. */
    private final @Nullable MutableDouble[] boxes;

    private @Nullable RowCells part;

    Cursor(Iterator<RowCells> parts, Shape shape, boolean kept) {
      this.kept = kept;
      this.parts = parts;
      this.shape = shape;
      cells = new Object[shape.columns.size()];
      boxes = new MutableDouble[shape.read.length];
      shape.numbers.stream().forEach(r -> boxes[r] = new MutableDouble());
    }

    private @Nullable Object cell(int column) {
      return requireNonNull(part).get(column);
    }

    @Override
    public boolean next() {
      while (part == null || !part.next()) {
        if (!parts.hasNext()) {
          return false;
        }
        part = parts.next();
      }
      return true;
    }

    @Override
    public @Nullable Object[] row() throws RowFault {
      if (cell(shape.read.length + 3) instanceof String line) {
        throw new RowFault(
            "%s is no whole JSON object. Put one on each line, or pass {skip-bad-rows}.",
            RowFault.quoted(line));
      }
      RowCells row = requireNonNull(part);
      for (int r = 0; r < boxes.length; r++) {
        MutableDouble box = boxes[r];
        if (box != null) {
          box.setValue(row.number(r));
        }
        Object cell = box != null && !box.isNaN() ? box : kept ? row.get(r) : plain(row.get(r));
        // Storing a reference costs the collector's barrier.
        if (cells[shape.read[r]] != cell) {
          cells[shape.read[r]] = cell;
        }
      }
      return cells;
    }

    @Override
    public RowLocation place() {
      return shape.placeOf(present);
    }
  }
}
