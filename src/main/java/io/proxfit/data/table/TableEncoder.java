package io.proxfit.data.table;

import static java.util.Objects.requireNonNull;

import io.proxfit.data.files.ExampleCursor;
import io.proxfit.data.files.Reading;
import io.proxfit.data.files.RowLocation;
import io.proxfit.data.files.RowNotes;
import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.ColumnRole;
import io.proxfit.data.schema.Decimals;
import io.proxfit.data.schema.Encoding;
import io.proxfit.data.schema.Example;
import io.proxfit.data.schema.LabelCoding;
import io.proxfit.data.schema.LabelReader;
import io.proxfit.data.schema.RowFault;
import io.proxfit.local.Shipment;
import io.proxfit.loss.row.LabelRange;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.feature.HashingTF;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/**
 * Turns the rows of one table into a model's examples.
 *
 * @param inputs the column of each of the encoding's inputs; likewise {@code labels} and {@code
 *     kept}
 * @param rows those that the survey met, the bad ones included
 * @param baselines the features that are left at zero
 */
public record TableEncoder(
    ColumnPlan plan,
    Encoding encoding,
    LabelCoding coding,
    LabelRange range,
    int[] inputs,
    int[] labels,
    int[] kept,
    long rows,
    BitSet baselines)
    implements Serializable {

  /** A task remembers the places of this many categories of a column, and searches for others. */
  private static final int FOUND_CATEGORIES = 10_000;

  public JavaRDD<ExampleCursor> cursors(Reading reading, TableData table) {
    Shipment<TableEncoder> shipped = reading.ship(this);
    return table.cells().map(cells -> shipped.value().new Cursor(cells));
  }

  /** One task's rows. */
  final class Cursor implements ExampleCursor {
    private final CellCursor cells;
    private final int[] starts = encoding.starts();
    private final double[] numbers = new double[plan.columns().size()];
    private final int[] codeLengths =
        encoding.inputs().stream().mapToInt(Encoding.Input::codeLength).toArray();
    private final List<Map<String, Integer>> found =
        Stream.<Map<String, Integer>>generate(HashMap::new).limit(inputs.length).toList();
    private final int[] buckets = new int[inputs.length];
    private final int weight = plan.uses().indexOf(ColumnRole.WEIGHT);
    private final int offset = plan.uses().indexOf(ColumnRole.OFFSET);
    private final int exposure = plan.uses().indexOf(ColumnRole.EXPOSURE);
    private final int[] productStarts = encoding.productStarts();

    /**
     * Which of its features each number or category has in this row, or −1, and with what value.
     */
    private final int[] levels = new int[inputs.length];

    private final double[] amounts = new double[inputs.length];

    private final LabelReader reader = new LabelReader(coding, range);
    private final List<String> labelNames = Arrays.stream(labels).mapToObj(plan::what).toList();
    private final @Nullable HashingTF hasher =
        encoding.hashBits() == null
            ? null
            : new HashingTF().setNumFeatures(1 << encoding.hashBits());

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
      plan.read(row, numbers);
      for (int k = 0; k < labels.length; k++) {
        into.labels[k] =
            coding.text()
                ? reader.ofText(CellText.text(row[labels[k]]), labelNames.get(k))
                : reader.ofNumber(numbers[labels[k]], labelNames.get(k));
      }
      into.weight = weight < 0 ? 1 : numbers[weight];
      into.offset = offset < 0 ? 0 : numbers[offset];
      if (exposure >= 0) {
        expose(into, notes);
      }
      into.width = encoding.width();
      into.count = 0;
      int hashed = 0;
      for (int q = 0; q < inputs.length; q++) {
        Encoding.Input input = encoding.inputs().get(q);
        if (input.kind() == Encoding.Kind.NUMBER) {
          double value = numbers[inputs[q]];
          notes.filledCells += Double.isNaN(value) ? 1 : 0;
          amounts[q] = Double.isNaN(value) ? input.mean() : value;
          into.add(starts[q], amounts[q]);
        } else if (input.kind() == Encoding.Kind.VECTOR) {
          addVector((Vector) requireNonNull(row[inputs[q]]), starts[q], into);
        } else {
          levels[q] = -1;
          amounts[q] = 1;
          String category = CellText.category(row[inputs[q]]);
          if (row[inputs[q]] instanceof Number && StringUtils.isNumeric(category)) {
            category = StringUtils.leftPad(category, codeLengths[q], '0');
          }
          if (!category.isEmpty() && hasher != null) {
            buckets[hashed++] = hasher.indexOf(input.name() + "=" + category);
          } else if (!category.isEmpty()) {
            addCategory(q, category, into, notes);
          }
        }
      }
      addBuckets(hashed, into);
      addProducts(into);
    }

    /** Without exposure the mean is 0, which is a prediction but nothing to learn from. */
    private void expose(Example into, RowNotes notes) throws RowFault {
      into.offset += Math.log(numbers[exposure]);
      if (numbers[exposure] > 0 || labels.length == 0 || into.weight == 0) {
        return;
      }
      if (range.kind() != LabelRange.Kind.ANY && into.labels[0] > 0) {
        throw new RowFault(
            "%s holds 0, and %s holds %s, but nothing can happen in a row of zero exposure. Fix the"
                + " row, or pass --skip-bad-rows.",
            plan.what(exposure), labelNames.get(0), Decimals.format(into.labels[0]));
      }
      notes.unexposed(cells.place());
      into.weight = 0;
    }

    private void addProducts(Example into) throws RowFault {
      for (int r = 0; r < productStarts.length - 1; r++) {
        int first = encoding.products().get(r).first();
        int second = encoding.products().get(r).second();
        double value = amounts[first] * amounts[second];
        if (!Double.isFinite(value)) {
          throw new RowFault(
              "%s times %s is too large for a number. Scale the columns down, or pass"
                  + " --skip-bad-rows.",
              plan.what(inputs[first]), plan.what(inputs[second]));
        }
        if (levels[first] >= 0 && levels[second] >= 0) {
          add(
              productStarts[r]
                  + levels[first] * encoding.inputs().get(second).size()
                  + levels[second],
              value,
              into);
        }
      }
    }

    private void add(int feature, double value, Example into) {
      if (!baselines.get(feature)) {
        into.add(feature, value);
      }
    }

    private void addVector(Vector vector, int start, Example into) {
      int[] indices = vector instanceof SparseVector sparse ? sparse.indices() : null;
      double[] values = vector instanceof SparseVector sparse ? sparse.values() : vector.toArray();
      for (int e = 0; e < values.length; e++) {
        into.add(start + (indices == null ? e : indices[e]), values[e]);
      }
    }

    private void addCategory(int q, String category, Example into, RowNotes notes) {
      Encoding.Input input = encoding.inputs().get(q);
      Map<String, Integer> known = found.get(q);
      Integer index = known.get(category);
      if (index == null) {
        index = Collections.binarySearch(input.categories(), category);
        if (known.size() < FOUND_CATEGORIES) {
          known.put(category, index);
        }
      }
      if (index >= 0) {
        levels[q] = index;
        add(starts[q] + index, 1, into);
      } else if (notes.unseenCells++ == 0) {
        notes.firstUnseen = RowFault.quoted(input.name() + "=" + category);
      }
    }

    /** Categories that share a bucket add up. */
    private void addBuckets(int count, Example into) {
      Arrays.sort(buckets, 0, count);
      for (int b = 0; b < count; b++) {
        if (b > 0 && buckets[b] == buckets[b - 1]) {
          into.values[into.count - 1]++;
        } else {
          into.add(starts[inputs.length] + buckets[b], 1);
        }
      }
    }
  }
}
