package io.proxfit.data.table;

import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.ColumnNames;
import io.proxfit.data.schema.ColumnRole;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.data.schema.NumberSyntax;
import io.proxfit.data.schema.RowFault;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Says which columns became categories, and warns of those that seldom belong in a model. */
record ColumnAdvice(
    MessageSink voice,
    TableData table,
    ColumnPlan plan,
    ColumnTally tally,
    List<@Nullable Object[]> head) {
  private static final int ENOUGH_ROWS = 10;
  private static final int COMPARED = 10_000;
  private static final Pattern ID_NAME =
      Pattern.compile(
          "(?i:(.*[ ._-])?(id|uuid|key)|index|row.?(no|num|number)?|unnamed: 0)|.*[a-z]I[dD]");
  private static final Pattern DATE =
      Pattern.compile(
          "(\\d{4}[-/.]\\d{1,2}[-/.]\\d{1,2}|\\d{1,2}[-/.]\\d{1,2}[-/.]\\d{2,4}|\\d{1,2}[-"
              + " ]\\p{L}{3,9}[- ]\\d{2,4}|\\p{L}{3,9} \\d{1,2},?"
              + " \\d{4}|(19|20)\\d\\d(0[1-9]|1[012])[0-3]\\d)([ T].*)?");

  /** {@code guessed} are the columns that no option names. */
  void give(int[] inputs, @Nullable Integer hashBits, BitSet guessed) {
    List<String> categorical =
        Arrays.stream(inputs)
            .filter(c -> plan.uses().get(c) == ColumnRole.CATEGORY)
            .mapToObj(plan.columns()::get)
            .toList();
    if (!categorical.isEmpty()) {
      voice.say(
          "%s ({categorical}, {hash-bits}): %s.",
          hashBits == null ? "One-hot columns" : "Hashed columns", ColumnNames.some(categorical));
    }
    int[] open = Arrays.stream(inputs).filter(guessed::get).toArray();
    tell(
        "Codes with leading zeros, taken as categories ({numeric})",
        Arrays.stream(open)
            .filter(c -> plan.uses().get(c) == ColumnRole.CATEGORY && !tally.forms.isText(c)));
    tell(
        "Text columns that hold numbers, taken as numbers ({categorical})",
        Arrays.stream(open)
            .filter(c -> tally.weights[c] > 0 && table.hint(c) == TableData.Hint.TEXT));
    tell(
        "Text columns whose missing cells, such as empty ones, NA and None, count as one category"
            + " ({not-missing})",
        Arrays.stream(inputs).filter(c -> tally.censuses.get(c).learnsEmpty()));
    tell(
        "Text columns with too few missing cells to learn from, so that such a cell is predicted as"
            + " a typical one",
        Arrays.stream(inputs)
            .filter(
                c ->
                    hashBits == null
                        && tally.censuses.get(c).emptyRows() > 0
                        && !tally.censuses.get(c).learnsEmpty()));
    for (int c : inputs) {
      warnOfTwins(c);
      if (guessed.get(c) && plan.uses().get(c) != ColumnRole.VECTOR) {
        List<String> cells =
            head.stream()
                .map(row -> row[c])
                .filter(cell -> !plan.rules().markers().mark(cell, true))
                .map(CellText::text)
                .toList();
        String name = plan.columns().get(c);
        if (plan.uses().get(c) == ColumnRole.NUMBER && tally.weights[c] == 0) {
          voice.warn("The %s is empty in every row, so the model ignores it.", plan.what(c));
        } else if (!cells.isEmpty()
            && cells.stream()
                .allMatch(cell -> cell.length() < 60 && DATE.matcher(cell).matches())) {
          voice.warn(
              "The %s looks like a date, which says little about later rows as it stands. Derive"
                  + " features from it, or pass {ignore} %s.",
              plan.what(c), name);
        } else if (isId(c, cells)) {
          voice.warn(
              "The %s looks like a row id, from which nothing general can be learnt. Pass {ignore}"
                  + " %s.",
              plan.what(c), name);
        }
      }
    }
  }

  private void tell(String guess, IntStream columns) {
    List<String> names = columns.mapToObj(plan.columns()::get).toList();
    if (!names.isEmpty()) {
      voice.say(guess + ": %s.", ColumnNames.some(names));
    }
  }

  /** Categories stay as they are spelled, so spellings that look alike are worth a warning. */
  void warnOfTwins(int c) {
    Map<String, String> byLook = new HashMap<>();
    for (String category :
        tally.censuses.get(c).categories().stream().limit(COMPARED).sorted().toList()) {
      String look =
          Normalizer.normalize(category, Normalizer.Form.NFKC)
              .toLowerCase(Locale.ROOT)
              .replaceAll("\\s+|\\p{Cf}|\\.$", "");
      String twin = byLook.put(look, category);
      if (twin != null) {
        voice.warn(
            "The %s holds both %s and %s, which look alike but are two categories. If they are one,"
                + " spell them the same.",
            plan.what(c), RowFault.quoted(twin), RowFault.quoted(category));
        return;
      }
    }
  }

  private boolean isId(int c, List<String> cells) {
    boolean named = ID_NAME.matcher(plan.columns().get(c)).matches();
    if (cells.size() < (named ? 2 : ENOUGH_ROWS) || new HashSet<>(cells).size() < cells.size()) {
      return false;
    }
    if (plan.uses().get(c) == ColumnRole.CATEGORY) {
      return tally.censuses.get(c).categories().isEmpty()
          || tally.censuses.get(c).categories().size() > 0.99 * tally.rows;
    }
    double[] values =
        cells.stream()
            .mapToDouble(cell -> NumberSyntax.of(plan.decimalComma()).read(cell))
            .sorted()
            .toArray();
    return Arrays.stream(values).allMatch(value -> value == Math.rint(value))
        && (named || values[values.length - 1] - values[0] == values.length - 1);
  }
}
