package io.proxfit.loss.family;

import io.proxfit.loss.Family;
import io.proxfit.loss.Link;
import io.proxfit.loss.LossScale;

/** A family of counts or costs whose mean is exp(m). */
public interface LogLinkLoss extends Family {
  @Override
  default double mean(double margin) {
    return Math.exp(margin);
  }

  @Override
  default double constantMargin(double meanLabel) {
    return Math.log(meanLabel);
  }

  @Override
  default double infimum(double label) {
    return label > 0 ? value(Math.log(label), label) : 0;
  }

  // Each is a line plus Poisson or logistic terms in km with |k| ≤ 1, whose radius is at least 1.
  @Override
  default double dualRadius() {
    return 1;
  }

  @Override
  default Link link() {
    return Link.LOG;
  }

  @Override
  default LossScale scale(double label, double spread) {
    double size = information(Math.log(label));
    return new LossScale(1, size, size);
  }
}
