package io.proxfit.loss;

/** The hinge loss max(0, 1 − ym) for y = ±1. At the corner its slope is taken to be 0. */
public record HingeLoss() implements KinkedLoss {
  @Override
  public double value(double margin, double label) {
    return Math.max(0, 1 - margin * label);
  }

  @Override
  public double slope(double margin, double label) {
    return margin * label < 1 ? -label : 0;
  }

  @Override
  public double curvature(double margin, double label) {
    return 0;
  }

  // The slope changes by 1 over a margin of 1, which is the scale that a step has to respect.
  @Override
  public double maxCurvature(double largestLabel) {
    return 1;
  }

  @Override
  public double infimum(double label) {
    return 0;
  }

  @Override
  public Loss envelope(double width) {
    return new Rounded(width);
  }

  @Override
  public double firstWidth(double labelDeviation) {
    return 2;
  }

  @Override
  public double ownWidth() {
    return 0;
  }

  /** The hinge with its corner replaced by a parabola over 0 ≤ 1 − ym ≤ width. */
  private record Rounded(double width) implements Loss {
    @Override
    public double value(double margin, double label) {
      double slack = Math.max(0, 1 - margin * label);
      return slack < width ? slack * slack / (2 * width) : slack - width / 2;
    }

    @Override
    public double slope(double margin, double label) {
      return -label * Math.min(1, Math.max(0, 1 - margin * label) / width);
    }

    @Override
    public double curvature(double margin, double label) {
      double slack = 1 - margin * label;
      double room = Math.min(slack, width - slack);
      return room <= 0 ? 0 : Math.min(1, room / dualRadius()) / width;
    }

    @Override
    public double maxCurvature(double largestLabel) {
      return 1 / width;
    }

    @Override
    public double dualRadius() {
      return FADE * width;
    }
  }

  @Override
  public Link link() {
    return Link.SIGN;
  }

  @Override
  public DualLoss dual() {
    return new Dual();
  }

  /** The least value is linear. */
  private record Dual() implements DualLoss {
    @Override
    public void step(double[] free, double stiffness, double label, double weight, double[] a) {
      a[0] = DualLoss.bounded((label - free[0]) / stiffness, label, weight);
    }

    @Override
    public double settle(double[] a, double label, double weight) {
      a[0] = DualLoss.bounded(a[0], label, weight);
      return a[0] * label;
    }

    @Override
    public boolean isHeld(double a, double margin, double label, double weight) {
      return margin * label > 1 ? a == 0 : a * label == weight;
    }

    @Override
    public double curvature(double a, double weight) {
      return 0;
    }
  }
}
