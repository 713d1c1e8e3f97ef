package io.proxfit.reml;

import io.proxfit.algebra.Dense;
import java.util.Arrays;

/**
 * One level's part of the Hessian after another, in the same arrays: its own block D = ZᵀAZ + Λ,
 * and its coupling C = ZᵀAX, where A has the rows' curvatures.
 */
final class LevelBlock {
  /** D⁻¹. */
  final double[][] inverse;

  /** C and K = D⁻¹C, by slot and variable. Only the first {@link #count} touched ones are set. */
  final double[][] coupling;

  final double[][] gain;

  /** Ascending. */
  final int[] touched;

  int count;

  private final LevelRows rows;
  private final double[] curvatures;
  private final double[] strengths;
  private final int[] seenBy;

  LevelBlock(LevelRows rows, double[] curvatures, double[] strengths) {
    this.rows = rows;
    this.curvatures = curvatures;
    this.strengths = strengths;
    inverse = new double[rows.slots][rows.slots];
    coupling = new double[rows.slots][rows.rest];
    gain = new double[rows.slots][rows.rest];
    touched = new int[rows.rest];
    seenBy = new int[rows.rest];
  }

  /** Sets the inverse, by Gauss and Jordan's method in place. */
  void invert(int level) {
    int slots = rows.slots;
    for (int s = 0; s < slots; s++) {
      for (int t = 0; t < slots; t++) {
        double sum = s == t ? strengths[s] : 0;
        for (int i = rows.starts[level]; i < rows.starts[level + 1]; i++) {
          sum += curvatures[i] * rows.z[i * slots + s] * rows.z[i * slots + t];
        }
        inverse[s][t] = sum;
      }
    }
    for (int s = 0; s < slots; s++) {
      double[] pivots = inverse[s];
      double scale = 1 / pivots[s];
      pivots[s] = 1;
      for (int t = 0; t < slots; t++) {
        pivots[t] *= scale;
      }
      for (int t = 0; t < slots; t++) {
        if (t != s) {
          double factor = inverse[t][s];
          inverse[t][s] = 0;
          Dense.add(-factor, pivots, inverse[t]);
        }
      }
    }
  }

  /** Sets the inverse, and the coupling with the variables before {@code end}. Once for a level. */
  void couple(int level, int end) {
    invert(level);
    int slots = rows.slots;
    int[] indices = rows.x.indices();
    count = 0;
    for (int i = rows.starts[level]; i < rows.starts[level + 1]; i++) {
      for (int e = rows.x.starts()[i]; e < rows.x.starts()[i + 1] && indices[e] < end; e++) {
        int c = indices[e];
        boolean fresh = seenBy[c] != level + 1;
        if (fresh) {
          seenBy[c] = level + 1;
          touched[count++] = c;
        }
        for (int s = 0; s < slots; s++) {
          coupling[s][c] =
              (fresh ? 0 : coupling[s][c])
                  + curvatures[i] * rows.z[i * slots + s] * rows.x.values()[e];
        }
      }
    }
    Arrays.sort(touched, 0, count);
    for (int a = 0; a < count; a++) {
      for (int s = 0; s < slots; s++) {
        double sum = 0;
        for (int t = 0; t < slots; t++) {
          sum += inverse[s][t] * coupling[t][touched[a]];
        }
        gain[s][touched[a]] = sum;
      }
    }
  }

  /**
   * For each of some vectors (v, b), side by side: replaces b by u = D⁻¹(b − Cv), and returns each
   * row's x·v + z·u, side by side too.
   */
  double[] eliminate(double[] vectors, int width) {
    int slots = rows.slots;
    double[] moves = new double[rows.x.count() * width];
    double[] line = new double[width];
    for (int i = 0; i < rows.x.count(); i++) {
      rows.x.dotEach(i, vectors, line);
      System.arraycopy(line, 0, moves, i * width, width);
    }
    double[] right = new double[slots];
    for (int level = 0; level < rows.levels(); level++) {
      invert(level);
      int first = rows.rest + level * slots;
      for (int k = 0; k < width; k++) {
        for (int s = 0; s < slots; s++) {
          double sum = vectors[(first + s) * width + k];
          for (int i = rows.starts[level]; i < rows.starts[level + 1]; i++) {
            sum -= curvatures[i] * rows.z[i * slots + s] * moves[i * width + k];
          }
          right[s] = sum;
        }
        for (int s = 0; s < slots; s++) {
          double u = Dense.dot(inverse[s], right);
          vectors[(first + s) * width + k] = u;
          for (int i = rows.starts[level]; i < rows.starts[level + 1]; i++) {
            moves[i * width + k] += rows.z[i * slots + s] * u;
          }
        }
      }
    }
    return moves;
  }
}
