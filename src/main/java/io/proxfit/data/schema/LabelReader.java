package io.proxfit.data.schema;

import io.proxfit.loss.row.LabelRange;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;

/** Turns labels into the numbers of a {@link LabelCoding}, and refuses those that do not belong. */
public final class LabelReader {
  private final LabelCoding coding;
  private final LabelRange range;
  private final Map<String, Integer> exact = new HashMap<>();
  private final Map<String, Integer> loose = new HashMap<>();
  private final double[] known;

  public LabelReader(LabelCoding coding, LabelRange range) {
    this.coding = coding;
    this.range = coding.shares() ? new LabelRange("binomial", LabelRange.Kind.SHARES) : range;
    known = coding.shares() ? new double[0] : Arrays.stream(coding.values()).sorted().toArray();
    for (String name : coding.classes()) {
      loose.merge(loosely(name), exact.size(), (one, another) -> -1);
      exact.put(name, exact.size());
    }
  }

  /** Test files have been known to change the letter case, or to add a full stop. */
  private static String loosely(String label) {
    return StringUtils.removeEnd(composed(label), ".").toLowerCase(Locale.ROOT);
  }

  /** A label or a key with its accents composed, so that it has one spelling. */
  public static String composed(String text) {
    return Normalizer.normalize(text, Normalizer.Form.NFC);
  }

  public boolean isText() {
    return coding.text();
  }

  /** The index of a text class, or −1. */
  int find(String label) {
    Integer index = exact.get(label);
    index = index != null ? index : exact.get(composed(label));
    return index != null ? index : loose.getOrDefault(loosely(label), -1);
  }

  /** {@code what} names the label in messages. */
  public double ofText(String label, String what) throws RowFault {
    int index = find(label);
    if (index < 0) {
      throw unknown(label, what);
    }
    return index;
  }

  /** {@code what} names the label in messages. */
  public double ofNumber(double label, String what) throws RowFault {
    if (!range.admits(label)) {
      throw outside(range, label, what);
    }
    if (known.length > 0 && Arrays.binarySearch(known, label + 0.0) < 0) {
      throw unknown(Decimals.format(label), what);
    }
    return label;
  }

  public static RowFault outside(LabelRange range, double label, String what) {
    return new RowFault("%s holds %s, but %s", what, Decimals.format(label), range.objection());
  }

  private RowFault unknown(String label, String what) {
    return new RowFault(
        "%s holds %s, which is none of the model's classes (%s%s). Use the training data's labels,"
            + " or pass {skip-bad-rows}.",
        what,
        RowFault.quoted(label),
        coding.classes().stream().limit(5).map(RowFault::quoted).collect(Collectors.joining(", ")),
        coding.classes().size() > 5 ? ", …" : "");
  }
}
