package io.proxfit.solver.newton.dual;

import io.proxfit.algebra.Dense;
import io.proxfit.local.Shard;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * A shard's multipliers within their bounds.
 *
 * @param gain as in {@link DualAnswer}
 */
record Settled(double[] multipliers, double[][] byOutput, double gain) {
  /** It takes over the array. */
  static Settled of(Shard shard, DualLoss dual, double[] a) {
    int rows = shard.weights().length;
    int outputs = a.length / rows;
    double[][] byOutput = new double[outputs][rows];
    double[] row = new double[outputs];
    double gain = 0;
    for (int i = 0; i < rows; i++) {
      if (shard.weights()[i] == 0) {
        Arrays.fill(a, i * outputs, (i + 1) * outputs, 0);
        continue;
      }
      System.arraycopy(a, i * outputs, row, 0, outputs);
      gain += dual.settle(row, shard.labels()[i], shard.weights()[i]);
      for (int k = 0; k < outputs; k++) {
        a[i * outputs + k] = row[k];
        byOutput[k][i] = row[k];
        gain -= row[k] * shard.offset(i);
      }
    }
    return new Settled(a, byOutput, gain);
  }

  /** The same multipliers, with sums that count only the change from earlier ones. */
  Settled since(Settled earlier) {
    double[][] changes = new double[byOutput.length][];
    Arrays.setAll(changes, k -> Dense.minus(byOutput[k], earlier.byOutput[k]));
    return new Settled(multipliers, changes, gain - earlier.gain);
  }

  /** The answer of a shard that began with {@code given}. */
  DualAnswer answer(
      Shard shard,
      DualLoss dual,
      double[] given,
      double[] stiffnesses,
      double loss,
      double curvature) {
    int outputs = byOutput.length;
    double[] residuals = new double[given.length];
    double move = 0;
    for (int i = 0; i < stiffnesses.length; i++) {
      double weight = shard.weights()[i];
      for (int e = i * outputs; weight > 0 && e < (i + 1) * outputs; e++) {
        double change = multipliers[e] - given[e];
        residuals[e] = change * Math.sqrt(stiffnesses[i] + dual.curvature(multipliers[e], weight));
        move = Math.max(move, Math.abs(change) * stiffnesses[i]);
      }
    }
    return new DualAnswer(
        loss,
        curvature,
        shard.products(byOutput),
        gain,
        move,
        new HashMap<>(Map.of(shard.id(), multipliers)),
        new HashMap<>(Map.of(shard.id(), residuals)));
  }
}
