package io.proxfit.data.table;

import static java.util.Objects.requireNonNull;

import io.proxfit.Message;
import io.proxfit.block.Iterators;
import io.proxfit.data.files.Reading;
import io.proxfit.data.files.RowFilter;
import io.proxfit.data.files.RowLocation;
import io.proxfit.data.schema.ColumnRole;
import io.proxfit.data.schema.Markers;
import io.proxfit.data.schema.RowFault;
import io.proxfit.storage.InputFile;
import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a text table that meet a condition. Spark's SQL judges them, on cells typed as
 * training would type them, so that 5.7 is above 5 and NA is null.
 */
public final class FilteredTable implements TableData {
  private static final String CARRIED =
      "proxfit_fault string, proxfit_cells array<string>, proxfit_file string, proxfit_start long,"
          + " proxfit_line long";

  private final TableData table;
  private final JavaRDD<CellCursor> cells;

  /** Takes a pass, to type the columns that the condition names. */
  public FilteredTable(Reading reading, TableData table, RowFilter filter, Markers markers) {
    this.table = table;
    List<String> columns = table.columns();
    Predicate<String> mentioned = filter.mentions(reading.spark());
    BitSet named = new BitSet();
    List<ColumnRole> uses = new ArrayList<>();
    for (int c = 0; c < columns.size(); c++) {
      named.set(c, mentioned.test(columns.get(c)));
      uses.add(named.get(c) ? ColumnRole.NUMBER : ColumnRole.IGNORED);
    }
    ColumnPlan plan =
        new TableSurvey(
                reading.silent(),
                table,
                named,
                new RowRules(markers, null, Map.of(), Sources.NONE, new BitSet()),
                ColumnTally.Depth.NOTHING,
                null)
            .run(uses, Collections.nCopies(uses.size(), 0))
            .plan();
    int[] shown = named.stream().toArray();
    StructType schema = StructType.fromDDL(CARRIED);
    for (int c : shown) {
      schema =
          schema.add(
              columns.get(c),
              plan.uses().get(c).isNumeric() ? DataTypes.DoubleType : DataTypes.StringType);
    }
    JavaRDD<Row> rows =
        table
            .cells()
            .flatMap(
                part -> {
                  RowCheck check = new RowCheck(plan);
                  return Iterators.until(
                      () -> part.next() ? carry(part, plan, check, shown) : null);
                });
    cells =
        filter
            .apply(reading.spark().createDataFrame(rows, schema), functions.col("proxfit_fault"))
            .javaRDD()
            .mapPartitions(part -> List.<CellCursor>of(new Cursor(part)).iterator());
  }

  private static Row carry(CellCursor cells, ColumnPlan plan, RowCheck check, int[] shown) {
    RowLocation place = cells.place();
    @Nullable Object[] fields = new Object[5 + shown.length];
    fields[2] = place.file().uri().toString();
    fields[3] = place.start();
    fields[4] = place.number();
    try {
      @Nullable Object[] row = cells.row();
      check.read(row);
      double[] numbers = check.numbers;
      fields[1] = Arrays.copyOf(row, row.length, String[].class);
      for (int s = 0; s < shown.length; s++) {
        int c = shown[s];
        if (plan.uses().get(c).isNumeric()) {
          fields[5 + s] = Double.isNaN(numbers[c]) ? null : numbers[c];
        } else {
          fields[5 + s] = plan.isMissing(row, c) ? null : row[c];
        }
      }
    } catch (RowFault fault) {
      fields[0] = fault.mention().marked();
    }
    return RowFactory.create(fields);
  }

  @Override
  public List<String> columns() {
    return table.columns();
  }

  @Override
  public List<@Nullable Object[]> head() {
    return table.head();
  }

  @Override
  public JavaRDD<CellCursor> cells() {
    return cells;
  }

  @Override
  public Hint hint(int column) {
    return table.hint(column);
  }

  @Override
  public boolean mayGroupWithPoints() {
    return table.mayGroupWithPoints();
  }

  @Override
  public boolean isSheet() {
    return table.isSheet();
  }

  private static final class Cursor implements CellCursor {
    private final Iterator<Row> rows;
    private @Nullable Row row;

    Cursor(Iterator<Row> rows) {
      this.rows = rows;
    }

    @Override
    public boolean next() {
      row = rows.hasNext() ? rows.next() : null;
      return row != null;
    }

    private Row present() {
      return requireNonNull(row);
    }

    @Override
    public @Nullable Object[] row() throws RowFault {
      if (!present().isNullAt(0)) {
        throw new RowFault("%s", new Message(present().getString(0)));
      }
      return present().getList(1).toArray(new Object[0]);
    }

    @Override
    public RowLocation place() {
      Row at = present();
      return new RowLocation(
          InputFile.at(new Path(URI.create(at.getString(2)))),
          "line",
          at.getLong(3),
          at.getLong(4));
    }
  }
}
