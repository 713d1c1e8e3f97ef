package io.proxfit.solver.newton.secant;

import static java.util.Objects.requireNonNull;

import io.proxfit.algebra.Dense;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * L-BFGS's matrix itself, for penalties with corners: B₀ + Σ yyᵀ/sᵀy − (Bs)(Bs)ᵀ/sᵀBs, B being the
 * sum before each pair. Its variables are some of the model's entries, on centred features and in
 * units that give B₀ a unit diagonal.
 */
final class BfgsMatrix {
  /**
   * How much of the coupling between classes B₀ has. All of it would leave B₀ singular without L2.
   */
  private static final double COUPLING = 0.97;

  /** Each variable's entry of the model, and the root of its curvature. */
  final int[] places;

  final double[] roots;

  private final @Nullable Correlations block;

  /** Each variable's output, and its row of the block if it has one. */
  private final int[] outputs;

  private final int[] rows;

  /** The root of each class's part of the curvature under softmax; empty otherwise. */
  private final double[] shares;

  private final int outputCount;

  /** The corrections' vectors, by variable, and their weights. */
  private final double[][] vectors;

  private final double[] weights;

  /**
   * {@code diagonal} has an entry for each coefficient, and {@code places} ends in the intercepts.
   */
  BfgsMatrix(
      Evaluation at,
      int[] places,
      double[] diagonal,
      double scale,
      @Nullable Correlations block,
      List<Lbfgs.Pair> pairs) {
    Design design = at.objective().design();
    int size = design.size();
    this.places = places;
    this.block = block;
    outputCount = design.outputs();
    roots =
        Arrays.stream(places)
            .mapToDouble(
                i -> Math.sqrt((i < size ? diagonal[i] : at.typicalCurvature(i - size)) / scale))
            .toArray();
    outputs = Arrays.stream(places).map(i -> i < size ? i / design.features() : i - size).toArray();
    int[] members = design.placesAmong(block == null ? new int[0] : block.features());
    rows = Arrays.stream(places).map(i -> i < size ? members[i % design.features()] : -1).toArray();
    double[] curvatures =
        IntStream.range(0, design.loss().isCoupled() ? outputCount : 0)
            .mapToDouble(at::typicalCurvature)
            .toArray();
    shares =
        Arrays.stream(curvatures)
            .map(own -> Math.sqrt(COUPLING * own / Dense.sum(curvatures)))
            .toArray();
    weights = new double[2 * pairs.size()];
    vectors = new double[places.length][weights.length];
    for (int r = 0; r < pairs.size(); r++) {
      correct(at, pairs.get(r), scale, 2 * r);
    }
  }

  private void correct(Evaluation at, Lbfgs.Pair pair, double scale, int column) {
    int size = at.objective().design().size();
    double[] step = new double[places.length];
    double[] change = new double[places.length];
    for (int v = 0; v < places.length; v++) {
      int i = places[v];
      double unit = i < size ? roots[v] * Math.sqrt(scale) : 1;
      step[v] = pair.step()[i] / unit * roots[v];
      change[v] = pair.change()[i] * unit / roots[v];
    }
    double[] push = new double[places.length];
    times(step, push);
    double before = Dense.dot(step, push);
    if (before > 0) {
      weights[column] = -1 / before;
      weights[column + 1] = 1 / pair.bend();
      for (int v = 0; v < places.length; v++) {
        vectors[v][column] = push[v];
        vectors[v][column + 1] = change[v];
      }
    }
  }

  void times(double[] x, double[] out) {
    Product product = new Product();
    for (int v = 0; v < x.length; v++) {
      product.add(v, x[v]);
    }
    Arrays.setAll(out, product::read);
  }

  double diagonal(int v) {
    double sum =
        1
            - (rows[v] < 0 || shares.length == 0
                ? 0
                : shares[outputs[v]]
                    * shares[outputs[v]]
                    * (1 - requireNonNull(block).penalised(rows[v])));
    for (int r = 0; r < weights.length; r++) {
      sum += weights[r] * vectors[v][r] * vectors[v][r];
    }
    return sum;
  }

  /** What {@link Product#add} costs for a variable. */
  int length(int v) {
    return 1 + weights.length + (rows[v] < 0 ? 0 : requireNonNull(block).length(rows[v]));
  }

  /** The matrix times a vector that changes one entry at a time. */
  final class Product {
    private final int order = block == null ? 0 : block.features().length + 1;
    private final double[] own = new double[places.length];
    private final double[][] blocks = new double[outputCount][order];
    private final double[] corrections = new double[weights.length];

    /**
     * Softmax ignores what all classes share. These are that part of the vector, and the block
     * times it.
     */
    private final double[] common = new double[order];

    private final double[] commonProduct = new double[order];

    void add(int v, double amount) {
      if (amount == 0) {
        return;
      }
      own[v] += amount;
      double[] vector = vectors[v];
      for (int r = 0; r < corrections.length; r++) {
        corrections[r] += amount * weights[r] * vector[r];
      }
      if (block != null && rows[v] >= 0) {
        block.addTo(rows[v], amount, blocks[outputs[v]]);
        if (shares.length > 0) {
          common[rows[v]] += amount * shares[outputs[v]];
          block.addTo(rows[v], amount * shares[outputs[v]], commonProduct);
        }
      }
    }

    double read(int v) {
      double sum = Dense.dot(corrections, vectors[v]);
      int row = rows[v];
      if (block == null || row < 0) {
        return sum + own[v];
      }
      sum += block.read(row, blocks[outputs[v]]);
      return shares.length == 0
          ? sum
          : sum
              - shares[outputs[v]]
                  * (block.read(row, commonProduct) - block.penalised(row) * common[row]);
    }
  }
}
