package io.proxfit.solver.newton.sliced;

import io.proxfit.algebra.Dense;
import io.proxfit.solver.newton.method.TwoLoop;
import java.io.Serializable;
import java.util.function.UnaryOperator;

/**
 * A step as a few weights, from which each slice works out its own part. With v the changes of the
 * slope and last the slope itself, the step is −(Σ slopes · v over the diagonal + Σ steps · the
 * earlier steps). In the dense block, {@code block} takes the place of the first sum.
 */
record Move(double[] slopes, double[] block, double[] steps) implements Serializable {
  static final Move STAY = new Move(new double[0], new double[0], new double[0]);

  boolean stays() {
    return slopes.length == 0;
  }

  Move times(double length) {
    return new Move(
        Dense.times(length, slopes), Dense.times(length, block), Dense.times(length, steps));
  }

  /** L-BFGS's step, from dot products alone. {@code solve} applies the block's inverse. */
  static Move of(Products products, UnaryOperator<double[]> solve) {
    int pairs = products.bends().length;
    Move move =
        new Move(new double[pairs + 1], new double[products.spreads().length], new double[pairs]);
    move.slopes[pairs] = 1;
    new Recursion(products, solve, move).run(pairs);
    return move;
  }

  /** The two loops' vector is the move's weights. */
  private record Recursion(Products products, UnaryOperator<double[]> solve, Move move)
      implements TwoLoop {
    @Override
    public double bend(int pair) {
      return products.bends()[pair][pair];
    }

    @Override
    public double timesStep(int pair) {
      return Dense.dot(products.bends()[pair], move.slopes);
    }

    @Override
    public double timesChange(int pair) {
      double sum =
          Dense.dot(products.scaled()[pair], move.slopes)
              + Dense.dot(products.block()[pair], move.block);
      for (int earlier = 0; earlier < pair; earlier++) {
        sum += move.steps[earlier] * products.bends()[earlier][pair];
      }
      return sum;
    }

    @Override
    public void addStep(int pair, double factor) {
      move.steps[pair] += factor;
    }

    @Override
    public void addChange(int pair, double factor) {
      move.slopes[pair] += factor;
    }

    /** The matrix is scaled to agree with the latest pair. */
    @Override
    public void precondition() {
      int last = move.steps.length - 1;
      double scale =
          last < 0 || !(bend(last) > 0)
              ? 1
              : bend(last)
                  / (products.scaled()[last][last]
                      + Dense.dot(products.block()[last], solve.apply(products.block()[last])));
      double[] sum = new double[move.block.length];
      for (int v = 0; v < move.slopes.length; v++) {
        move.slopes[v] *= scale;
        Dense.add(move.slopes[v], products.block()[v], sum);
      }
      Dense.add(1, solve.apply(sum), move.block);
    }
  }
}
