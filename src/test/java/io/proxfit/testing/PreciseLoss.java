package io.proxfit.testing;

import static io.proxfit.option.ModelOptions.NEGATIVE_BINOMIAL;
import static io.proxfit.option.SolverOptions.GAMMA;

import io.proxfit.option.LossKind;
import java.util.Arrays;
import org.apache.commons.numbers.core.DD;

/**
 * The losses' derivatives in 32 digits, from their formulas.
 *
 * @param rounding the stretch over which the hinge's corner is a parabola
 */
record PreciseLoss(LossKind kind, double rounding) {
  private static final DD LOG_2 = DD.ofSum(0.6931471805599453, 2.3190468138462996e-17);

  private static final DD ROOT_2_PI = DD.ofSum(2.5066282746310007, -1.8328579980459167e-16);
  private static final double POWER = SpoiledProblem.POWER;
  private static final double ALPHA = SpoiledProblem.DISPERSION;

  /** The slope in each of a row's margins. */
  DD[] slopes(DD[] margins, double label) {
    if (kind == LossKind.MULTINOMIAL) {
      DD[] slopes = probabilities(margins);
      slopes[(int) label] = others(slopes, (int) label).negate();
      return slopes;
    }
    DD margin = margins[0];
    DD slack = DD.ONE.subtract(margin.multiply(label));
    double delta = SpoiledProblem.HUBER_DELTA;
    return new DD[] {
      switch (kind) {
        case LOGISTIC -> DD.of(-label).divide(exp(margin.multiply(label)).add(1));
        case POISSON -> exp(margin).subtract(label);
        case GAMMA -> DD.ONE.subtract(exp(margin.negate()).multiply(label));
        case TWEEDIE ->
            exp(margin.multiply(2 - POWER))
                .subtract(exp(margin.multiply(1 - POWER)).multiply(label));
        case NEGATIVE_BINOMIAL ->
            exp(margin).subtract(label).divide(exp(margin).multiply(ALPHA).add(1));
        case PROBIT -> hazard(margin.multiply(label)).multiply(-label);
        case CLOGLOG -> label < 0 ? exp(margin) : pull(exp(margin)).negate();
        case HUBER -> clamp(margin.subtract(label), -delta, delta);
        case SQUARED_HINGE -> clamp(slack, 0, Double.MAX_VALUE).multiply(-2 * label);
        case HINGE -> clamp(slack, 0, rounding).divide(-label * rounding);
        default -> margin.subtract(label);
      }
    };
  }

  /** The row's Hessian. */
  DD[][] curvatures(DD[] margins, double label) {
    if (kind == LossKind.MULTINOMIAL) {
      DD[] p = probabilities(margins);
      DD[][] matrix = new DD[p.length][p.length];
      for (int k = 0; k < p.length; k++) {
        for (int l = 0; l < p.length; l++) {
          matrix[k][l] = p[k].multiply(k == l ? others(p, k) : p[l].negate());
        }
      }
      return matrix;
    }
    DD margin = margins[0];
    DD slack = DD.ONE.subtract(margin.multiply(label));
    DD curvature =
        switch (kind) {
          case LOGISTIC -> {
            DD tail = exp(margin.abs().negate());
            yield tail.divide(tail.add(1).square());
          }
          case POISSON -> exp(margin);
          case GAMMA -> exp(margin.negate()).multiply(label);
          case TWEEDIE ->
              exp(margin.multiply(2 - POWER))
                  .multiply(2 - POWER)
                  .add(exp(margin.multiply(1 - POWER)).multiply(label * (POWER - 1)));
          case NEGATIVE_BINOMIAL ->
              exp(margin)
                  .divide(exp(margin).multiply(ALPHA).add(1).square())
                  .multiply(DD.ofProduct(ALPHA, label).add(1));
          case PROBIT -> {
            DD hazard = hazard(margin.multiply(label));
            yield hazard.multiply(hazard.add(margin.multiply(label)));
          }
          case CLOGLOG -> {
            DD rate = exp(margin);
            yield label < 0
                ? rate
                : pull(rate)
                    .multiply(
                        rate.hi() < 1e-15 ? rate.scalb(-1) : pull(rate).add(rate).subtract(1));
          }
          case HUBER ->
              DD.of(isBelow(margin.subtract(label).abs(), SpoiledProblem.HUBER_DELTA) ? 1 : 0);
          case SQUARED_HINGE -> DD.of(slack.hi() > 0 ? 2 : 0);
          case HINGE ->
              slack.hi() > 0 && isBelow(slack, rounding) ? DD.of(rounding).reciprocal() : DD.ZERO;
          default -> DD.ONE;
        };
    return new DD[][] {{curvature}};
  }

  /** How far into its tail a row with this lead is: about minus the logarithm of its slope. */
  double depth(double lead, double label) {
    return switch (kind) {
      case PROBIT -> lead * Math.abs(lead) / 2;
      case CLOGLOG -> label > 0 ? Math.exp(lead) : lead;
      case TWEEDIE -> (2 - POWER) * lead;
      default -> lead;
    };
  }

  /** u/(exp(u) − 1). */
  private static DD pull(DD u) {
    return u.hi() < 1e-8
        ? DD.ONE.subtract(u.scalb(-1)).add(u.square().divide(12))
        : u.hi() > 300 ? DD.ZERO : u.divide(exp(u).subtract(1));
  }

  /** φ(z)/Φ(z), by Φ's series near 0 and by Laplace's continued fraction beyond. */
  private static DD hazard(DD z) {
    DD density = exp(z.square().scalb(-1).negate()).divide(ROOT_2_PI);
    if (Math.abs(z.hi()) < 4) {
      DD sum = DD.ZERO;
      DD term = z;
      for (int odd = 3; Math.abs(term.hi()) > 1e-33 * Math.abs(sum.hi()); odd += 2) {
        sum = sum.add(term);
        term = term.multiply(z.square()).divide(odd);
      }
      return density.divide(density.multiply(sum).add(0.5));
    }
    DD fraction = z.abs();
    for (int level = 100; level > 0; level--) {
      fraction = z.abs().add(DD.of(level).divide(fraction));
    }
    return z.hi() < 0 ? fraction : density.divide(DD.ONE.subtract(density.divide(fraction)));
  }

  static boolean isBelow(DD value, double limit) {
    return value.subtract(limit).hi() < 0;
  }

  static DD clamp(DD value, double low, double high) {
    return isBelow(value, low) ? DD.of(low) : isBelow(value, high) ? value : DD.of(high);
  }

  private static DD others(DD[] probabilities, int left) {
    DD sum = DD.ZERO;
    for (int k = 0; k < probabilities.length; k++) {
      sum = k == left ? sum : sum.add(probabilities[k]);
    }
    return sum;
  }

  private static DD[] probabilities(DD[] margins) {
    double top = Arrays.stream(margins).mapToDouble(DD::hi).max().orElseThrow();
    DD[] powers = Arrays.stream(margins).map(m -> exp(m.subtract(top))).toArray(DD[]::new);
    DD total = Arrays.stream(powers).reduce(DD.ZERO, DD::add);
    return Arrays.stream(powers).map(power -> power.divide(total)).toArray(DD[]::new);
  }

  /** By Taylor's series of exp − 1 at a small argument, and doubling. It saturates at e^±300. */
  private static DD exp(DD exponent) {
    DD x = clamp(exponent, -300, 300);
    int twos = (int) Math.rint(x.hi() / LOG_2.hi());
    DD small = x.subtract(LOG_2.multiply(twos)).scalb(-8);
    DD sum = DD.ZERO;
    for (int term = 10; term > 0; term--) {
      sum = sum.add(1).multiply(small).divide(term);
    }
    for (int doubling = 0; doubling < 8; doubling++) {
      sum = sum.multiply(sum.add(2));
    }
    return sum.add(1).scalb(twos);
  }
}
