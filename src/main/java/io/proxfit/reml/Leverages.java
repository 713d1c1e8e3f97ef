package io.proxfit.reml;

import static java.util.Objects.requireNonNull;

import io.proxfit.local.Shard;
import io.proxfit.local.Sum;
import io.proxfit.loss.Loss;
import io.proxfit.loss.family.NegativeBinomialLoss;
import java.io.Serializable;

/**
 * What a block adds to the derivatives of log det(H + S), given the inverse of the Schur complement
 * as that of its core plus the mean of pqᵀ over some probes.
 */
final class Leverages {
  /** The step in the margin of the difference that stands for the loss's third derivative. */
  private static final double STEP = 1e-4;

  private final LevelRows rows;
  private final LevelBlock block;
  private final double[][] core;
  private final double[] diagonal;
  private final double[] leverages;

  /** {@code probes} has each p, and then each q. */
  record Given(double[][] core, double[][] probes) implements Serializable {}

  private Leverages(LevelRows rows, LevelBlock block, double[][] core, boolean byRow) {
    this.rows = rows;
    this.block = block;
    this.core = core;
    diagonal = new double[rows.held.length];
    leverages = new double[byRow ? rows.x.count() : 0];
  }

  /**
   * Two layers: the inverse's diagonal at the levels, and with {@code skewed} the gradient of the
   * log determinant in the coefficients. The scalar is its slope in the negative binomial's α.
   */
  static Sum of(Shard shard, Elimination at, Given given, boolean skewed) {
    LevelRows rows = at.rows(shard);
    double[] curvatures = at.curvatures(shard);
    Leverages own =
        new Leverages(rows, new LevelBlock(rows, curvatures, at.strengths()), given.core, skewed);
    own.addCore();
    own.addLevels();
    if (given.probes.length > 0) {
      own.addProbes(given.probes);
    }
    double[] margins = shard.margins(at.model())[0];
    double[] labels = shard.labels();
    Loss loss = requireNonNull(at.loss().pointwise());
    double[] both = new double[2 * rows.held.length];
    double[] line = new double[2];
    double inDispersion = 0;
    for (int i = 0, level = -1; i < own.leverages.length; i++) {
      level += i == rows.starts[level + 1] ? 1 : 0;
      line[1] =
          own.leverages[i]
              * shard.weights()[i]
              * (loss.curvature(margins[i] + STEP, labels[i])
                  - loss.curvature(margins[i] - STEP, labels[i]))
              / (2 * STEP);
      rows.x.addToEach(i, line, both);
      for (int s = 0; level >= 0 && s < rows.slots; s++) {
        both[2 * (rows.rest + level * rows.slots + s) + 1] += line[1] * rows.z[i * rows.slots + s];
      }
      if (loss instanceof NegativeBinomialLoss counts) {
        inDispersion +=
            own.leverages[i] * curvatures[i] * counts.curvatureGrowth(margins[i], labels[i]);
      }
    }
    for (int c = rows.rest; c < rows.held.length; c++) {
      both[2 * c] = own.diagonal[c];
    }
    return rows.scatter(both, 2, at.positions().value().size(), inDispersion);
  }

  /** xᵀNx, with N for the core's inverse. */
  private void addCore() {
    int[] indices = rows.x.indices();
    double[] values = rows.x.values();
    int[] at = new int[rows.core];
    for (int i = 0; i < leverages.length; i++) {
      int first = rows.x.starts()[i];
      double sum = 0;
      for (int e = first; e < rows.x.starts()[i + 1] && indices[e] < rows.core; e++) {
        at[e - first] = rows.held[indices[e]];
        double[] line = core[at[e - first]];
        double inner = line[at[e - first]] * values[e] / 2;
        for (int f = first; f < e; f++) {
          inner += line[at[f - first]] * values[f];
        }
        sum += values[e] * inner;
      }
      leverages[i] = 2 * sum;
    }
  }

  /** A level's block of the inverse is M = D⁻¹ + KNKᵀ, and a row gains zᵀMz − 2zᵀKNx. */
  private void addLevels() {
    int slots = rows.slots;
    double[] spread = new double[rows.rest];
    double[] own = new double[slots];
    for (int level = 0; level < rows.levels(); level++) {
      block.couple(level, rows.core);
      for (int s = 0; s < slots; s++) {
        System.arraycopy(block.inverse[s], 0, own, 0, slots);
        for (int a = 0; a < block.count; a++) {
          double[] line = core[rows.held[block.touched[a]]];
          double sum = 0;
          for (int b = 0; b < block.count; b++) {
            sum += line[rows.held[block.touched[b]]] * block.gain[s][block.touched[b]];
          }
          spread[block.touched[a]] = sum;
          for (int t = 0; t < slots; t++) {
            own[t] += sum * block.gain[t][block.touched[a]];
          }
        }
        diagonal[rows.rest + level * slots + s] = own[s];
        for (int i = rows.starts[level]; leverages.length > 0 && i < rows.starts[level + 1]; i++) {
          double sum = -2 * rows.x.dot(i, spread, 0);
          for (int t = 0; t < slots; t++) {
            sum += own[t] * rows.z[i * slots + t];
          }
          leverages[i] += rows.z[i * slots + s] * sum;
        }
      }
    }
  }

  private void addProbes(double[][] probes) {
    double[] own = rows.gather(probes);
    double[] moves = block.eliminate(own, probes.length);
    addMeanProducts(own, probes.length / 2, diagonal);
    addMeanProducts(moves, probes.length / 2, leverages);
  }

  private static void addMeanProducts(double[] pairs, int count, double[] sums) {
    for (int i = 0; i < sums.length; i++) {
      double sum = 0;
      for (int k = 2 * count * i; k < (2 * i + 1) * count; k++) {
        sum += pairs[k] * pairs[k + count];
      }
      sums[i] += sum / count;
    }
  }
}
