package io.proxfit.loss.row;

import io.proxfit.loss.LossShape;

/**
 * The weighted derivatives of some rows' losses in their margins, by output and row. A row's
 * Hessian has the curvatures on its diagonal and −qₖqₗ off it, where q is its couplings, if there
 * are any.
 */
public record Derivatives(double[][] slopes, double[][] curvatures, double[][] couplings) {
  /** Room for the derivatives of this many rows. */
  public static Derivatives allocate(RowLoss loss, int outputs, int rows) {
    return new Derivatives(
        new double[outputs][rows],
        new double[outputs][rows],
        new double[loss.isCoupled() ? outputs : 0][rows]);
  }

  /** Each row's Hessian times that row's entries of z. */
  public double[][] times(double[][] z) {
    double[][] product = new double[z.length][z[0].length];
    times(z, product);
    return product;
  }

  /** The same, written to another array. */
  public void times(double[][] z, double[][] product) {
    for (int i = 0; i < z[0].length; i++) {
      double total = 0;
      for (int k = 0; k < couplings.length; k++) {
        total += couplings[k][i] * z[k][i];
      }
      for (int k = 0; k < z.length; k++) {
        product[k][i] = curvatures[k][i] * z[k][i];
      }
      for (int k = 0; k < couplings.length; k++) {
        product[k][i] -= couplings[k][i] * (total - couplings[k][i] * z[k][i]);
      }
    }
  }

  /**
   * The same with the true curvature. A piecewise loss reports less near its kinks, for the sake of
   * the duality gap, and a Newton step on that would overshoot a row that sits there.
   */
  public Derivatives unfaded(LossShape shape, RowLoss loss, double[] weights) {
    if (shape != LossShape.PIECEWISE) {
      return this;
    }
    double full = loss.maxCurvature(1);
    double[] whole = new double[weights.length];
    for (int i = 0; i < weights.length; i++) {
      whole[i] = curvatures[0][i] > 0 ? full * weights[i] : 0;
    }
    return new Derivatives(slopes, new double[][] {whole}, couplings);
  }
}
