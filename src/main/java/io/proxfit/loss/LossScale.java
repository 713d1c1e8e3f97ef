package io.proxfit.loss;

/**
 * The sizes that go with one row. Each is ∞ if its label does not tell. Not public API.
 *
 * @param margin that of a change of margin that matters
 * @param loss that of its loss at a fair model
 * @param curvature that of its curvature there
 */
public record LossScale(double margin, double loss, double curvature) {
  /** With no word on the curvature. */
  public LossScale(double margin, double loss) {
    this(margin, loss, Double.POSITIVE_INFINITY);
  }

  /** What the kind of labels alone tells, if real ones have this spread. */
  public static LossScale of(LabelKind labels, double spread) {
    return switch (labels) {
      case BINARY, CLASSES -> new LossScale(1, 1);
      case NON_NEGATIVE -> new LossScale(1, Double.POSITIVE_INFINITY);
      case REAL -> new LossScale(spread, Double.POSITIVE_INFINITY);
    };
  }
}
