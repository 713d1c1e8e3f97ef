package io.proxfit.data.encoding.effect;

import io.proxfit.data.encoding.Arithmetic;
import io.proxfit.data.encoding.Input;
import io.proxfit.data.encoding.Operation;
import io.proxfit.data.encoding.Quantity;
import io.proxfit.data.encoding.Target;
import io.proxfit.data.encoding.Term;
import io.proxfit.reml.VarianceComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Eilers and Marx's P-spline: k cubic B-splines on evenly spaced knots, with a penalty on the
 * second differences of their coefficients. Beyond its range it goes on as a straight line.
 *
 * <p>Its features span the same curves, less the constant. The first is a line, and the coefficient
 * of each other one is a second difference, so the penalty is diagonal. A monotone spline has the
 * first differences instead, on top of the line. Then its shape is a bound on each coefficient, and
 * the penalty draws the slope everywhere towards the least one.
 *
 * @param low the first knot in the range, and {@code high} the last
 * @param sign 1 if it rises, −1 if it falls, and 0 if it is free
 */
public record SplineTerm(Quantity of, double low, double high, int k, int sign) implements Term {
  /** The knots reach this part of the values' range beyond it, as mgcv's do. */
  private static final double MARGIN = 0.001;

  /** For values from the least to the greatest. */
  public static SplineTerm over(Quantity of, double least, double greatest, int k, int sign) {
    double margin = MARGIN * (greatest - least);
    return new SplineTerm(of, least - margin, greatest + margin, k, sign);
  }

  @Override
  public String name() {
    return "s(" + of.name() + ")";
  }

  @Override
  public int size() {
    return sign == 0 ? k - 1 : k;
  }

  @Override
  public String featureName(int index) {
    return name() + "[" + index + "]";
  }

  @Override
  public List<Input> reads() {
    return of.reads();
  }

  @Override
  public VarianceComponent component(int start) {
    return new VarianceComponent(name(), start, size(), null, sign);
  }

  /** The features of other knots mean something else. */
  @Override
  public IntUnaryOperator placesOf(Term earlier) {
    return index -> equals(earlier) ? index : -1;
  }

  @Override
  public <V, F> F features(Target<V, F> target) {
    return target.several(position(target, of.in(target)), t -> basis(target, t));
  }

  /** The features at a value. */
  public double[] at(double value) {
    return basis(Plain.NUMBERS, position(Plain.NUMBERS, value)).stream()
        .mapToDouble(Double::doubleValue)
        .toArray();
  }

  /** The value at which the first feature is this. */
  public double valueAt(double line) {
    return (low + high) / 2 + line * (high - low) / (k - 3);
  }

  /** In units of the knots' distance, from the first. */
  private <V> V position(Arithmetic<V> in, V value) {
    return in.apply(
        Operation.OVER,
        in.apply(Operation.MINUS, value, in.constant(low)),
        in.constant((high - low) / (k - 3)));
  }

  private <V> List<V> basis(Arithmetic<V> in, V t) {
    int last = k - 3;
    List<V> basis = new ArrayList<>(List.of(in.apply(Operation.MINUS, t, in.constant(last / 2.0))));
    if (sign == 0) {
      // A hinge and its mirror image differ by a line. Facing outwards, most are 0 in most rows.
      IntStream.rangeClosed(0, last)
          .forEach(knot -> basis.add(hinge(in, t, knot, 2 * knot > last)));
      return basis;
    }
    // The sums of the B-splines from each one on, less 1 in the lower half.
    for (int knot = -1; knot <= last; knot++) {
      boolean upper = 2 * knot >= last;
      V inner = hinge(in, t, upper ? knot : knot + 1, upper);
      V outer =
          knot < 0 || knot == last ? in.constant(0) : hinge(in, t, upper ? knot + 1 : knot, upper);
      basis.add(in.apply(Operation.MINUS, upper ? inner : outer, upper ? outer : inner));
    }
    return basis;
  }

  /** Its second derivative is the hat around a knot, as far as that lies in the range. */
  private <V> V hinge(Arithmetic<V> in, V t, int knot, boolean upper) {
    V at = in.constant(knot);
    V from = upper ? t : at;
    V to = upper ? at : t;
    V bent = in.apply(Operation.BEND, from, to);
    if (knot > 0 && knot < k - 3) {
      return bent;
    }
    V tangent =
        in.apply(
            Operation.PLUS,
            in.constant(1 / 6.0),
            in.apply(Operation.TIMES, in.constant(0.5), in.apply(Operation.MINUS, from, to)));
    boolean outwards = upper == (knot > 0);
    return in.apply(
        Operation.IF_LESS, List.of(from, to, outwards ? bent : tangent, outwards ? tangent : bent));
  }

  /** Arithmetic on numbers that are at hand. */
  private enum Plain implements Arithmetic<Double> {
    NUMBERS;

    @Override
    public Double number(String column) {
      throw new IllegalStateException("There is no row to read " + column + " from.");
    }

    @Override
    public Double constant(double value) {
      return value;
    }

    @Override
    public Double apply(Operation operation, List<Double> operands) {
      double[] all = Arrays.copyOf(operands.stream().mapToDouble(Double::doubleValue).toArray(), 4);
      return operation.apply(all[0], all[1], all[2], all[3]);
    }
  }
}
