package io.proxfit.inference;

import static java.util.Objects.requireNonNull;

import io.proxfit.block.Block;
import io.proxfit.block.RowKeys;
import io.proxfit.block.Rows;
import io.proxfit.cluster.Exchange;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.cluster.TreeSum;
import io.proxfit.local.CoordinateFrame;
import io.proxfit.local.Gram;
import io.proxfit.local.RowTable;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.local.Sum;
import io.proxfit.loss.Family;
import io.proxfit.solver.newton.quadratic.InverseHessian;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.stream.LongStream;
import org.apache.spark.api.java.JavaRDD;

/**
 * The variances H⁻¹MH⁻¹, which hold whatever the labels' own variance is. M is the sum of the outer
 * products of the gradients of the rows, or of whole clusters. It is summed in the basis in which H
 * is factored, and so keeps its digits too.
 *
 * @param units the number of rows or clusters
 */
record Sandwich(InverseHessian inverse, double[] packed, long units) {
  /** {@code repeated} tells that a row of weight w is w rows, and so counts w times and not w². */
  static Sandwich ofRows(Information information, Family family, boolean repeated) {
    Gradients gradients = Gradients.of(information, family, repeated);
    int width = information.variables();
    return of(
        information,
        information.design.sum(
            "robust errors",
            shard ->
                Gram.of(
                    gradients
                        .on(shard, LongStream.range(0, shard.labels().length).toArray())
                        .rows(),
                    width),
            Gram.triangle(width)));
  }

  /** A cluster's rows can be anywhere, so their sums meet in a shuffle. */
  static Sandwich ofClusters(Information information, Family family) {
    Gradients gradients = Gradients.of(information, family, false);
    int width = information.variables();
    Shipment<CoordinateFrame> frame = information.design.frame();
    JavaRDD<Block> blocks = TrainingSet.behind(information.design.data()).blocks();
    int receivers = blocks.getNumPartitions();
    Exchange.Sender<Block, Scores> sender =
        own -> {
          List<Scores> parts = new ArrayList<>();
          own.forEachRemaining(
              block ->
                  parts.add(
                      gradients.on(
                          Shard.of(block, frame),
                          requireNonNull(block.keys().get(RowKeys.CLUSTER)).hashes())));
          return receiver ->
              Scores.merged(parts, width, key -> Math.floorMod(key, receivers) == receiver);
        };
    try (Exchange<Scores> exchange = Exchange.of(blocks, receivers, sender)) {
      return of(
          information,
          requireNonNull(
              TreeSum.of(
                  "clustered errors",
                  exchange.parcels().glom(),
                  parts -> Gram.of(Scores.merged(parts, width, key -> true).rows(), width),
                  Sum::plus,
                  (long) Double.BYTES * Gram.triangle(width))));
    }
  }

  private static Sandwich of(Information information, Sum sum) {
    double[] packed = sum.scalars();
    return new Sandwich(information.inverse, packed, Math.round(packed[packed.length - 1]));
  }

  /** That of a linear function of the coefficients. */
  double variance(double[] function) {
    double[] weights = inverse.solve(function);
    double sum = 0;
    for (int a = 0, line = 0; a < weights.length; line += ++a) {
      double before = 0;
      for (int b = 0; b < a; b++) {
        before += packed[line + b] * weights[b];
      }
      sum += weights[a] * (2 * before + packed[line + a] * weights[a]);
    }
    return Math.max(0, sum);
  }

  /** M times a vector in the basis. */
  double[] times(double[] weights) {
    double[] product = new double[weights.length];
    for (int a = 0, line = 0; a < weights.length; line += ++a) {
      for (int b = 0; b < a; b++) {
        product[a] += packed[line + b] * weights[b];
        product[b] += packed[line + b] * weights[a];
      }
      product[a] += packed[line + a] * weights[a];
    }
    return product;
  }

  /** The basis: a variable that has a combination is replaced by it. */
  private record Basis(int[] places, double[][] combinations, boolean[] replaced)
      implements Serializable {}

  /**
   * The rows' gradients in the basis.
   *
   * @param repeats the total weight, if weights are repeats of single rows; otherwise 0
   */
  private record Gradients(
      Family family, Shipment<double[]> model, Shipment<Basis> basis, int width, double repeats)
      implements Serializable {
    static Gradients of(Information information, Family family, boolean repeated) {
      SortedMap<Integer, double[]> combinations = information.inverse.combinations();
      int size = information.design.features() + 1;
      boolean[] replaced = new boolean[size];
      combinations.keySet().forEach(v -> replaced[v] = true);
      Basis basis =
          new Basis(
              combinations.keySet().stream().mapToInt(Integer::intValue).toArray(),
              combinations.values().toArray(double[][]::new),
              replaced);
      return new Gradients(
          family,
          information.at.shipment(),
          information.design.ship(basis, (long) Double.BYTES * size * (combinations.size() + 1)),
          information.variables(),
          repeated ? information.design.data().summary().weight() : 0);
    }

    Scores on(Shard shard, long[] keys) {
      RowTable table = shard.table();
      Rows rows = table.rows();
      int intercept = table.features();
      double[] margins = shard.margins(model)[0];
      Basis in = basis.value();
      return Scores.summed(
          keys,
          width,
          (i, sum) -> {
            double weight =
                repeats > 0 ? Math.sqrt(table.weights()[i] / repeats) : table.weights()[i];
            double slope = weight * family.slope(margins[i], table.labels()[0][i]);
            for (int e = rows.starts()[i]; e < rows.starts()[i + 1]; e++) {
              if (!in.replaced[rows.indices()[e]]) {
                sum.add(rows.indices()[e], slope * rows.values()[e]);
              }
            }
            if (intercept < width && !in.replaced[intercept]) {
              sum.add(intercept, slope);
            }
            for (int c = 0; c < in.places.length; c++) {
              sum.add(
                  in.places[c],
                  slope * (rows.dot(i, in.combinations[c], 0) + in.combinations[c][intercept]));
            }
          });
    }
  }
}
