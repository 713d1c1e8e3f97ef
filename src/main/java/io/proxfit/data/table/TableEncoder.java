package io.proxfit.data.table;

import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.files.ExampleCursor;
import io.proxfit.data.files.Reading;
import io.proxfit.data.files.RowLocation;
import io.proxfit.data.files.RowNotes;
import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.ColumnRole;
import io.proxfit.data.schema.Example;
import io.proxfit.data.schema.LabelCoding;
import io.proxfit.data.schema.LabelReader;
import io.proxfit.data.schema.RowFault;
import io.proxfit.local.Shipment;
import io.proxfit.loss.row.LabelRange;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * Turns the rows of one table into a model's examples.
 *
 * @param labels the places of the labels; likewise {@code kept}
 * @param rows those that the survey met, the bad ones included
 */
public record TableEncoder(
    ColumnPlan plan,
    Encoding encoding,
    LabelCoding coding,
    Sources sources,
    int[] labels,
    int[] kept,
    long rows)
    implements Serializable {

  public JavaRDD<ExampleCursor> cursors(Reading reading, TableData table) {
    Shipment<TableEncoder> shipped = reading.ship(this);
    return table.cells().map(cells -> shipped.value().new Cursor(cells));
  }

  /** One task's rows. */
  final class Cursor implements ExampleCursor {
    private final CellCursor cells;
    private final RowCheck check = new RowCheck(plan);
    private final RowTarget target = new RowTarget(sources, plan.rules().markers(), check.numbers);
    private final RowTarget.Run[] runs =
        encoding.terms().stream().map(term -> term.features(target)).toArray(RowTarget.Run[]::new);
    private final DoubleSupplier offset = encoding.offsetIn(target);
    private final int[] quantities = plan.columnsOf(ColumnRole.NUMBER);
    private final LabelReader reader = new LabelReader(coding, LabelRange.ANY);
    private final List<String> labelNames = Arrays.stream(labels).mapToObj(plan::what).toList();

    Cursor(CellCursor cells) {
      this.cells = cells;
    }

    @Override
    public boolean next() {
      return cells.next();
    }

    @Override
    public RowLocation place() {
      return cells.place();
    }

    @Override
    public void read(Example into, RowNotes notes) throws RowFault {
      Arrays.fill(into.kept, "");
      @Nullable Object[] row = cells.row();
      Arrays.setAll(into.kept, k -> CellText.text(row[kept[k]]));
      into.width = encoding.width();
      into.count = 0;
      if (!check.read(row)) {
        if (check.weight() > 0) {
          notes.unexposed(cells.place());
        }
        into.weight = 0;
        return;
      }
      for (int k = 0; k < labels.length; k++) {
        into.labels[k] =
            coding.text()
                ? reader.ofText(CellText.text(row[labels[k]]), labelNames.get(k))
                : reader.ofNumber(check.numbers[labels[k]], labelNames.get(k));
      }
      into.weight = check.weight();
      into.exposure = check.exposure();
      into.offset = offset.getAsDouble();
      for (int c : quantities) {
        notes.filledCells += Double.isNaN(check.numbers[c]) ? 1 : 0;
      }
      target.moveTo(row, notes);
      int start = 0;
      for (RowTarget.Run run : runs) {
        run.writer().accept(into, start);
        start += run.size();
      }
      requireFinite(into);
    }

    private void requireFinite(Example row) throws RowFault {
      for (int e = 0; e < row.count; e++) {
        if (!Double.isFinite(row.values[e])) {
          throw new RowFault(
              "the feature %s is too large for a number. Scale its columns down, or pass"
                  + " {skip-bad-rows}.",
              RowFault.quoted(encoding.featureNames().apply(row.features[e])));
        }
      }
    }
  }
}
