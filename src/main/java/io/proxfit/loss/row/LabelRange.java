package io.proxfit.loss.row;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.loss.Family;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.family.ProportionLoss;
import java.io.Serializable;

/** The quantities that a loss takes as labels. */
public record LabelRange(String loss, Kind kind) implements Serializable {
  public static final LabelRange ANY = new LabelRange("", Kind.ANY);

  /** The ranges. */
  public enum Kind {
    ANY,
    COUNTS,
    COSTS,
    POSITIVE,
    SHARES
  }

  public static LabelRange of(RowLoss loss) {
    if (loss.labels() != LabelKind.NON_NEGATIVE) {
      return ANY;
    }
    double power = loss.pointwise() instanceof Family family ? family.variancePower() : 1;
    return new LabelRange(
        loss.name(),
        loss.pointwise() instanceof ProportionLoss
            ? Kind.SHARES
            : power >= 2 ? Kind.POSITIVE : power > 1 ? Kind.COSTS : Kind.COUNTS);
  }

  public boolean admits(double label) {
    return switch (kind) {
      case ANY -> true;
      case COUNTS, COSTS -> label >= 0;
      case POSITIVE -> label > 0;
      case SHARES -> label >= 0 && label <= 1;
    };
  }

  /** Why a label is outside, and the remedy. It completes "… holds −1, but". */
  public Message objection() {
    return Message.of(
        "the %s"
            + switch (kind) {
              case ANY, COUNTS ->
                  " loss cannot take a negative count. Fix the label, or use {loss squared}.";
              case COSTS ->
                  " loss cannot take a negative label. Fix the label, or use {loss squared}.";
              case POSITIVE ->
                  " loss takes only labels above 0. Leave such rows out, or use {loss tweedie},"
                      + " which takes zeros.";
              case SHARES ->
                  " family takes only labels from 0 to 1. Give each row's share of successes, with"
                      + " its trials as the weight.";
            },
        loss);
  }

  /** Refuses labels by the least of them and the greatest size. */
  public void require(double smallest, double largest) {
    if (!admits(smallest) || !admits(largest)) {
      throw new InvalidInputException(
          "A label is %s, but %s", admits(smallest) ? largest : smallest, objection());
    }
  }
}
