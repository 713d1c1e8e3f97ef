package io.proxfit.loss.row;

import io.proxfit.loss.KinkedLoss;
import io.proxfit.loss.LogisticLoss;
import io.proxfit.loss.Loss;
import io.proxfit.loss.PoissonLoss;
import io.proxfit.loss.SquaredHingeLoss;
import io.proxfit.loss.SquaredLoss;
import io.proxfit.loss.family.LogLinkLoss;
import io.proxfit.loss.family.SteepLoss;

/** How a loss's curvature changes with the margin, which is how far Newton's model holds. */
public enum LossShape {
  /** Never. */
  QUADRATIC,
  /** It is one constant or zero, and changes at kinks. */
  PIECEWISE,
  /**
   * By a factor of at most e for each unit, stretched for a {@link SteepLoss}. It dies away in a
   * tail.
   */
  TAILED,
  /** In any way, as under a power link or a user's loss. */
  OTHER;

  /** The shape of a problem's loss, which its envelopes share. */
  public static LossShape of(RowLoss rowLoss) {
    Loss loss = rowLoss.pointwise();
    if (loss == null
        || loss instanceof LogisticLoss
        || loss instanceof PoissonLoss
        || loss instanceof LogLinkLoss
        || loss instanceof SteepLoss) {
      return TAILED;
    }
    if (loss instanceof KinkedLoss || loss instanceof SquaredHingeLoss) {
      return PIECEWISE;
    }
    return loss instanceof SquaredLoss ? QUADRATIC : OTHER;
  }

  /**
   * The derivatives with the true curvature. A piecewise loss reports less near its kinks, for the
   * sake of the duality gap, and a Newton step on that would overshoot a row that sits there.
   */
  public Derivatives unfaded(Derivatives reported, RowLoss loss, double[] weights) {
    if (this != PIECEWISE) {
      return reported;
    }
    double full = loss.maxCurvature(1);
    double[] curvatures = new double[weights.length];
    for (int i = 0; i < weights.length; i++) {
      curvatures[i] = reported.curvatures()[0][i] > 0 ? full * weights[i] : 0;
    }
    return new Derivatives(reported.slopes(), new double[][] {curvatures}, reported.couplings());
  }
}
