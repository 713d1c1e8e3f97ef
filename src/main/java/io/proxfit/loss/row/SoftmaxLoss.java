package io.proxfit.loss.row;

import io.proxfit.loss.BuiltInLoss;
import io.proxfit.loss.DualLoss;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.Link;
import io.proxfit.loss.Loss;
import io.proxfit.loss.LossScale;
import io.proxfit.loss.LossShape;
import org.jspecify.annotations.Nullable;

/** The multinomial loss log Σₖ exp(mₖ) − m_y. Its Hessian is diag(p) − ppᵀ. */
public record SoftmaxLoss() implements RowLoss {
  @Override
  public String name() {
    return "multinomial";
  }

  @Override
  public LabelKind labels() {
    return LabelKind.CLASSES;
  }

  @Override
  public @Nullable Loss pointwise() {
    return null;
  }

  @Override
  public double differentiate(
      int rows, double[][] margins, double[][] labels, double[] weights, Derivatives out) {
    int classes = margins.length;
    double[][] slopes = out.slopes();
    double sum = 0;
    for (int i = 0; i < rows; i++) {
      int top = top(margins, i);
      // Summing the classes below the top on their own keeps 1 − p accurate when p is near 1.
      double rest = 0;
      for (int k = 0; k < classes; k++) {
        slopes[k][i] = k == top ? 1 : Math.exp(margins[k][i] - margins[top][i]);
        rest += k == top ? 0 : slopes[k][i];
      }
      int label = (int) labels[0][i];
      double weight = weights[i];
      double root = Math.sqrt(weight);
      double inverse = 1 / (1 + rest);
      sum += weight * (Math.log1p(rest) + (margins[top][i] - margins[label][i]));
      for (int k = 0; k < classes; k++) {
        double probability = slopes[k][i] * inverse;
        double complement = k == top ? rest * inverse : 1 - probability;
        slopes[k][i] = weight * (k == label ? -complement : probability);
        out.curvatures()[k][i] = weight * probability * complement;
        out.couplings()[k][i] = root * probability;
      }
    }
    return sum;
  }

  /** The class with a row's highest margin. */
  public static int top(double[][] margins, int row) {
    int top = 0;
    for (int k = 1; k < margins.length; k++) {
      top = margins[k][row] > margins[top][row] ? k : top;
    }
    return top;
  }

  @Override
  public double infimum(double label) {
    return 0;
  }

  // A tilt δ multiplies pₖ by 1 − δₖ + p·δ, which stays positive, and relative entropy is at most
  // χ².
  @Override
  public double dualRadius() {
    return 0.5;
  }

  @Override
  public double maxCurvature(double largestLabel) {
    return 0.5;
  }

  @Override
  public LossShape shape() {
    return LossShape.TAILED;
  }

  @Override
  public Link link() {
    return Link.LOGIT;
  }

  @Override
  public LossScale scale(double label, double spread) {
    return LossScale.of(labels(), spread);
  }

  @Override
  public DualLoss dual() {
    return new SoftmaxDual();
  }

  @Override
  public boolean isZeroAtBest() {
    return true;
  }

  @Override
  public BuiltInLoss.@Nullable Parameter parameter() {
    return null;
  }
}
