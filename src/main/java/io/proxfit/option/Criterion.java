package io.proxfit.option;

import io.proxfit.InvalidInputException;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.row.RowLoss;

/** What models are compared by on rows that were held out. */
public enum Criterion implements Labelled {
  /** The mean loss. */
  LOSS("loss"),

  /**
   * Twice the mean loss above its floor. It ranks as the loss does, but varies less between folds.
   */
  DEVIANCE("deviance"),

  /** The area under the ROC curve. */
  AUC("AUC");

  private final String word;

  Criterion(String word) {
    this.word = word;
  }

  /** How a sentence has it. */
  public String word() {
    return word;
  }

  /** The deviance where the loss has one. */
  public static Criterion usual(RowLoss loss) {
    return loss.family() != null || loss.isCoupled() ? DEVIANCE : LOSS;
  }

  public void requireSuited(RowLoss loss) {
    if (this == AUC ? loss.labels() != LabelKind.BINARY : this == DEVIANCE && usual(loss) == LOSS) {
      throw new InvalidInputException(
          "{choose-by} is %s, which needs %s, and the %s loss has none. Leave it out.",
          label(), this == AUC ? "a pair of classes" : "a likelihood", loss.name());
    }
  }

  /** A score, so that less is better. */
  public double cost(double score) {
    return this == AUC ? -score : score;
  }
}
