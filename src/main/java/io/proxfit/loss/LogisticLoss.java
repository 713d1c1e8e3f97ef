package io.proxfit.loss;

/** The logistic loss log(1 + exp(−ym)) for y = ±1, stable for margins of any size. */
public record LogisticLoss() implements Family {
  @Override
  public double value(double margin, double label) {
    double agreement = margin * label;
    return Math.max(0, -agreement) + log1p(Math.exp(-Math.abs(agreement)));
  }

  @Override
  public double slope(double margin, double label) {
    return -label / (1 + Math.exp(margin * label));
  }

  @Override
  public double curvature(double margin, double label) {
    double tail = Math.exp(-Math.abs(margin));
    return tail / ((1 + tail) * (1 + tail));
  }

  @Override
  public double differentiate(
      int rows,
      double[] margins,
      double[] labels,
      double[] weights,
      double[] slopes,
      double[] curvatures) {
    double sum = 0;
    for (int i = 0; i < rows; i++) {
      double agreement = margins[i] * labels[i];
      double tail = Math.exp(-Math.abs(agreement));
      double likely = 1 / (1 + tail);
      double unlikely = tail * likely;
      sum += weights[i] * ((agreement < 0 ? -agreement : 0) + log1p(tail));
      slopes[i] = -weights[i] * labels[i] * (agreement < 0 ? likely : unlikely);
      curvatures[i] = weights[i] * likely * unlikely;
    }
    return sum;
  }

  // Math.log is a compiler intrinsic and Math.log1p is not; the quotient undoes the rounding of 1 +
  // x.
  private static double log1p(double x) {
    double sum = 1 + x;
    return sum == 1 ? x : Math.log(sum) * (x / (sum - 1));
  }

  @Override
  public double mean(double margin) {
    return 1 / (1 + Math.exp(-margin));
  }

  @Override
  public double constantMargin(double meanLabel) {
    return Math.log((1 + meanLabel) / (1 - meanLabel));
  }

  @Override
  public double infimum(double label) {
    return 0;
  }

  // A tilt moves the probability from p to p − p(1 − p)δ, and relative entropy is at most χ².
  @Override
  public double dualRadius() {
    return 1;
  }

  @Override
  public Link link() {
    return Link.LOGIT;
  }

  @Override
  public DualLoss dual() {
    return new Dual();
  }

  /** A multiplier's size is the weight times the probability of error. */
  private record Dual() implements DualLoss {
    /** In a tail, Newton's method gains a margin a step; the last few double the digits. */
    private static final int MAX_STEPS = 60;

    /** What a step of this length leaves is about its square. */
    private static final double SHORT = 1e-4;

    @Override
    public void step(double[] free, double stiffness, double label, double weight, double[] a) {
      double lead = label * free[0];
      double reach = stiffness * weight;
      // From here the equation curves one way only, so Newton's method cannot overshoot.
      double margin = lead > 0 ? lead : lead + reach < 0 ? lead + reach : 0;
      double error = 0;
      for (int steps = 0; steps < MAX_STEPS; steps++) {
        error = 1 / (1 + Math.exp(margin));
        double bend = error * (1 - error);
        double change = (lead + reach * error - margin) / (1 + reach * bend);
        margin += change;
        if (Math.abs(change) < SHORT) {
          error -= bend * change;
          break;
        }
      }
      a[0] = label * weight * error;
    }

    @Override
    public double settle(double[] a, double label, double weight) {
      a[0] = DualLoss.bounded(a[0], label, weight);
      double error = label * a[0] / weight;
      return weight * (DualLoss.entropy(error) + DualLoss.entropy(1 - error));
    }

    @Override
    public double curvature(double a, double weight) {
      double error = Math.abs(a) / weight;
      return 1 / (weight * Math.max(error * (1 - error), FAINT));
    }
  }
}
