package io.proxfit.data.table;

import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.data.encoding.ProductTerm;
import io.proxfit.data.encoding.Term;
import io.proxfit.data.schema.ColumnNames;
import io.proxfit.data.schema.ColumnRole;
import io.proxfit.data.schema.RowFault;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/** The pairs of columns that interact, and the features that they make. */
record Products(List<int[]> pairs) {
  /** Refuses what is no pair of columns. A column's own name may hold a colon. */
  static Products named(List<String> texts, ColumnNames names) {
    List<int[]> pairs = new ArrayList<>();
    for (String text : texts) {
      int split =
          IntStream.range(0, text.length())
              .filter(
                  at ->
                      text.charAt(at) == ':'
                          && names.find(text.substring(0, at)) >= 0
                          && names.find(text.substring(at + 1)) >= 0)
              .findFirst()
              .orElse(text.indexOf(':'));
      if (split < 1
          || split == text.length() - 1
          || (text.indexOf(':', split + 1) > 0 && names.find(text.substring(split + 1)) < 0)) {
        throw new InvalidInputException(
            "{interact} is %s. Give two columns with a colon between them, as in age:region.",
            RowFault.quoted(text));
      }
      int first = names.require(text.substring(0, split), Message.of("{interact} names"));
      int second = names.require(text.substring(split + 1), Message.of("{interact} names"));
      if (pairs.stream()
          .noneMatch(
              pair ->
                  Math.min(pair[0], pair[1]) == Math.min(first, second)
                      && Math.max(pair[0], pair[1]) == Math.max(first, second))) {
        pairs.add(new int[] {first, second});
      }
    }
    return new Products(pairs);
  }

  boolean involves(int column) {
    return pairs.stream().anyMatch(pair -> pair[0] == column || pair[1] == column);
  }

  /** The products of the columns' own terms. Refuses a column that has no such product. */
  List<Term> among(int[] inputs, ColumnPlan plan, Map<Integer, Term> terms) {
    for (int[] pair : pairs) {
      for (int c : pair) {
        ColumnRole use = plan.uses().get(c);
        String fault =
            !ArrayUtils.contains(inputs, c)
                ? "is no feature. Make it one"
                : use == ColumnRole.VECTOR
                    ? "holds vectors. Name a column of numbers or text"
                    : !terms.containsKey(c)
                        ? "is hashed. Drop {hash-bits}"
                        : use == ColumnRole.CATEGORY && pair[0] == pair[1]
                            ? "holds text, whose product with itself adds nothing. Name another"
                            : null;
        if (fault != null) {
          throw new InvalidInputException(
              "{interact} names %s, which %s, or leave the product out.",
              plan.what(c), Message.of(fault));
        }
      }
    }
    return pairs.stream()
        .<Term>map(
            pair ->
                new ProductTerm(
                    requireNonNull(terms.get(pair[0])), requireNonNull(terms.get(pair[1]))))
        .toList();
  }
}
