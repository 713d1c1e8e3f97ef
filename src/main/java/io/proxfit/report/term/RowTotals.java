package io.proxfit.report.term;

import io.proxfit.algebra.Dense;
import io.proxfit.block.Block;
import io.proxfit.block.Columns;
import io.proxfit.block.Shifts;
import io.proxfit.local.Shard;
import io.proxfit.loss.Family;
import io.proxfit.loss.Link;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.training.ModelOnRows;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Totals of the training rows: their number, their exposure, and each output's actual and expected
 * amount.
 *
 * @param all those of all rows, and then their summed loss above its floor, and their squared error
 * @param byFeature those of the rows in which each of some features is not 0
 * @param byValue by the values of other features, and last by the first margin less the offset
 */
record RowTotals(double[] all, double[][] byFeature, List<Bands> byValue) implements Serializable {
  /**
   * What to sum.
   *
   * @param outputs those that get totals
   * @param centres those of the bands, and likewise {@code scales}
   */
  record Request(
      RowLoss loss,
      Shifts shifts,
      int outputs,
      int[] features,
      int[] numbers,
      double[] centres,
      double[] scales)
      implements Serializable {
    int width() {
      return 2 + 2 * outputs;
    }

    RowTotals on(ModelOnRows.Part part) {
      Block block = part.block();
      int width = width();
      double[] all = new double[width + 2];
      double[] totals = ofRows(part, all);
      double[] values = new double[block.rows()];
      List<Bands> bands = new ArrayList<>();
      for (int n = 0; n <= numbers.length; n++) {
        if (n < numbers.length) {
          read(block, numbers[n], values);
        } else {
          double[] margins = part.margins()[0];
          Arrays.setAll(values, i -> margins[i] - block.offset(i));
        }
        bands.add(Bands.around(centres[n], scales[n], width).add(values, totals));
      }
      return new RowTotals(
          all,
          Arrays.stream(features)
              .mapToObj(feature -> where(block, feature, totals, values))
              .toArray(double[][]::new),
          bands);
    }

    /** Each row's totals, one row after another. Their sums go to {@code all}. */
    private double[] ofRows(ModelOnRows.Part part, double[] all) {
      Block block = part.block();
      Shard shard = part.shard();
      double[][] margins = part.margins();
      double[][] slopes =
          loss.isCoupled() ? shard.derivatives(part.model(), loss, loss.shape()).slopes() : margins;
      Family family = loss.family();
      boolean coupled = loss.isCoupled();
      boolean classes = loss.classifies();
      boolean rates = loss.link() == Link.LOG;
      int width = width();
      double[] totals = new double[width * block.rows()];
      for (int i = 0, at = 0; i < block.rows(); i++, at += width) {
        double weight = block.weight(i);
        totals[at] = 1;
        totals[at + 1] =
            rates && block.offset(i) != 0 ? weight * Math.exp(block.offset(i)) : weight;
        for (int k = 0; k < outputs; k++) {
          double actual =
              coupled
                  ? (shard.labels()[i] == k ? 1 : 0)
                  : classes ? Math.max(0, shard.labels()[i]) : block.labels()[k][i];
          double expected =
              coupled
                  ? actual + slopes[k][i] / weight
                  : family != null
                      ? family.mean(margins[k][i])
                      : !classes ? margins[k][i] : margins[k][i] > 0 ? 1 : 0;
          totals[at + 2 + 2 * k] = weight * actual;
          totals[at + 3 + 2 * k] = weight * expected;
          all[width + 1] += weight * (actual - expected) * (actual - expected);
        }
        for (int c = 0; c < width; c++) {
          all[c] += totals[at + c];
        }
      }
      all[width] = shard.loss(part.model(), loss) - shard.floor(loss);
      return totals;
    }

    private void read(Block block, int feature, double[] values) {
      Arrays.fill(values, shifts.of(feature));
      int c = Arrays.binarySearch(block.features(), feature);
      Columns columns = block.columns();
      for (int e = c < 0 ? 0 : columns.start(c); c >= 0 && e < columns.start(c + 1); e++) {
        values[columns.row(c, e)] += columns.value(c, e);
      }
    }

    private double[] where(Block block, int feature, double[] totals, double[] values) {
      double[] sums = new double[width()];
      int c = Arrays.binarySearch(block.features(), feature);
      Columns columns = block.columns();
      boolean shifted = shifts.of(feature) != 0;
      if (shifted) {
        read(block, feature, values);
      }
      int first = shifted || c < 0 ? 0 : columns.start(c);
      int end = shifted ? values.length : c < 0 ? 0 : columns.start(c + 1);
      for (int e = first; e < end; e++) {
        int at = sums.length * (shifted ? e : columns.row(c, e));
        boolean holds = (shifted ? values[e] : columns.value(c, e)) != 0;
        for (int s = 0; holds && s < sums.length; s++) {
          sums[s] += totals[at + s];
        }
      }
      return sums;
    }
  }

  /** One job. */
  static RowTotals of(ModelOnRows rows, Request request) {
    return rows.ask(
        "totals by term",
        request::on,
        RowTotals::plus,
        (request.features.length + 300L * request.centres.length) * request.width());
  }

  private RowTotals plus(RowTotals other) {
    Dense.add(1, other.all, all);
    IntStream.range(0, byFeature.length)
        .forEach(f -> Dense.add(1, other.byFeature[f], byFeature[f]));
    IntStream.range(0, byValue.size()).forEach(n -> byValue.get(n).plus(other.byValue.get(n)));
    return this;
  }

  static TermTable.Totals totals(double[] sums, int output) {
    return new TermTable.Totals(
        Math.round(sums[0]), sums[1], sums[2 + 2 * output], sums[3 + 2 * output]);
  }
}
