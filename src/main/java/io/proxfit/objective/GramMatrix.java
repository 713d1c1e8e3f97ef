package io.proxfit.objective;

import io.proxfit.local.CurvatureSample;
import io.proxfit.local.Gram;
import io.proxfit.local.Shipment;
import io.proxfit.local.Sum;
import io.proxfit.loss.LossShape;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** The sum of the shards' {@link Gram} matrices, packed as they send them. */
record GramMatrix(Layout layout, double[] packed) {
  /** For each feature, its column below {@code width}, or −1. */
  record Layout(int[] targets, int width) {
    int triangle() {
      return Gram.triangle(width);
    }
  }

  /** Has the next job gather one. */
  static void ask(
      Objective objective,
      Shipment<double[]> model,
      Layout layout,
      CurvatureSample sample,
      LossShape shape,
      Consumer<GramMatrix> receiver) {
    Design design = objective.design();
    long coupled = Hessian.order(design, 1);
    Shipment<int[]> targets =
        design.ship(layout.targets, (long) Integer.BYTES * layout.targets.length);
    Gram gram = new Gram(objective.loss(), shape, model, targets, layout.width, sample);
    design.later(
        gram::on,
        Sum::plus,
        (coupled + 1) * coupled / 2 * layout.triangle(),
        sum -> {
          targets.close();
          receiver.accept(new GramMatrix(layout, sum.scalars()));
        });
  }

  /** Whether it has a column for each of these features. No two of its own may share one. */
  boolean covers(int[] targets) {
    return IntStream.range(0, targets.length)
        .allMatch(j -> targets[j] < 0 || layout.targets[j] >= 0);
  }

  /** The matrix of columns that it covers, each of which is one of its own or a sum of them. */
  double[] packedFor(Layout other) {
    int[] places = new int[layout.width + 1];
    Arrays.fill(places, -1);
    places[layout.width] = other.width;
    for (int j = 0; j < other.targets.length; j++) {
      if (other.targets[j] >= 0) {
        places[layout.targets[j]] = other.targets[j];
      }
    }
    double[] part = new double[packed.length / layout.triangle() * other.triangle()];
    for (int from = 0, e = 0; from < part.length; from += other.triangle()) {
      for (int a = 0; a < places.length; a++) {
        for (int b = 0; b <= a; b++, e++) {
          int high = Math.max(places[a], places[b]);
          int low = Math.min(places[a], places[b]);
          if (low >= 0) {
            part[from + high * (high + 1) / 2 + low] += (high == low && a != b ? 2 : 1) * packed[e];
          }
        }
      }
    }
    return part;
  }
}
