package io.proxfit.data.schema;

import io.proxfit.InvalidInputException;
import io.proxfit.block.Summary;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.row.LabelRange;
import io.proxfit.loss.row.RowLoss;
import java.io.Serializable;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * How label values become numbers. Numbers stand for themselves, and texts for their place in
 * {@code classes}.
 *
 * @param classes the values in the order of the model's outputs; the positive one of two is the
 *     second. Empty for quantities, and for numeric classes until they have been read.
 * @param shares whether a label is the share of positive trials, between the classes 0 and 1
 */
public record LabelCoding(boolean text, List<String> classes, boolean shares)
    implements Serializable {
  public static final LabelCoding NUMBERS = new LabelCoding(false, List.of());

  public static final LabelCoding SHARES = new LabelCoding(false, List.of("0", "1"), true);

  public LabelCoding(boolean text, List<String> classes) {
    this(text, classes, false);
  }

  /** The number that stands for each class. */
  public double[] values() {
    return IntStream.range(0, classes.size())
        .mapToDouble(k -> text ? k : Decimals.parse(classes.get(k)))
        .toArray();
  }

  /**
   * Refuses too few or too many values for the loss. {@code where} names the label's column or
   * file.
   */
  public static void requireCount(Collection<String> values, RowLoss loss, String where) {
    String some = values.stream().limit(5).map(RowFault::quoted).collect(Collectors.joining(", "));
    if (values.size() == 1) {
      throw new InvalidInputException(
          "%s: every label is %s, so there is only one class and nothing to tell it from. Give rows"
              + " of at least two classes.",
          where, some);
    }
    if (values.size() > Summary.MAX_CLASSES) {
      throw new InvalidInputException(
          "%s: the label has more than %,d distinct values, which is the limit on classes. If it is"
              + " a quantity, use {loss squared}.",
          where, Summary.MAX_CLASSES);
    }
    if (values.size() > 2 && loss.labels() == LabelKind.BINARY) {
      throw new InvalidInputException(
          "%s: the label has %,d distinct values (%s%s), but the %s loss takes two. Use {loss"
              + " multinomial} for classes, or {loss squared} for a quantity. For shares from 0 to"
              + " 1, give the trials as {weight}.",
          where, values.size(), some, values.size() > 5 ? ", …" : "", loss.name());
    }
  }

  /** The same classes, with the named one of two as the positive. */
  public LabelCoding withPositive(String positive) {
    int index =
        text
            ? new LabelReader(this, LabelRange.ANY).find(positive)
            : classes.indexOf(Decimals.format(Decimals.parse(positive)));
    if (index < 0) {
      throw new InvalidInputException(
          "{positive} is %s, but the labels are %s and %s. Give one of them.",
          RowFault.quoted(positive),
          RowFault.quoted(classes.get(0)),
          RowFault.quoted(classes.get(1)));
    }
    return new LabelCoding(text, List.of(classes.get(1 - index), classes.get(index)));
  }
}
