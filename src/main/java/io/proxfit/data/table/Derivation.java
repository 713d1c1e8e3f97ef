package io.proxfit.data.table;

import static java.util.Objects.requireNonNull;

import io.proxfit.data.encoding.Expression;
import io.proxfit.data.encoding.Input;
import io.proxfit.data.schema.ColumnRole;
import io.proxfit.data.schema.Decimals;
import io.proxfit.data.schema.Markers;
import io.proxfit.data.schema.RowFault;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Computes a derived value of each row, from the numbers that have been read. */
final class Derivation {
  private final Input input;
  private final Map<String, Integer> sources;
  private final double[] numbers;
  private final int[] operands;
  private final DoubleSupplier value;
  private final List<String> bins;

  Derivation(Input input, Sources sources, double[] numbers) {
    this.input = input;
    this.sources = sources.numbers();
    this.numbers = numbers;
    Expression expression = requireNonNull(input.value());
    operands =
        expression.columns().stream()
            .mapToInt(name -> requireNonNull(sources.numbers().get(name)))
            .toArray();
    RowTarget target = new RowTarget(sources, Markers.USUAL, numbers);
    value = input.bins() == null ? expression.in(target) : input.bins().in(target);
    bins = input.bins() == null ? List.of() : input.bins().names();
  }

  /** The value, or the number of its bin. NaN if a cell is missing, where that is allowed. */
  double compute() throws RowFault {
    for (int c : operands) {
      if (Double.isNaN(numbers[c])) {
        if (input.role() == ColumnRole.NUMBER || input.role() == ColumnRole.CATEGORY) {
          return Double.NaN;
        }
        throw new RowFault(
            "%s is missing where %s, but every row needs a number there. Fill the cell in, or pass"
                + " {skip-bad-rows}.",
            RowFault.quoted(input.name()), cells());
      }
    }
    double result = value.getAsDouble();
    if (Double.isNaN(result)) {
      throw new RowFault(
          "%s is no finite number where %s. Fix the cell, guard the term with ifelse or pmax, or"
              + " pass {skip-bad-rows}.",
          RowFault.quoted(input.name()), cells());
    }
    return result;
  }

  /** The category of a result, if it has bins. */
  @Nullable String category(double result) {
    return bins.isEmpty() || Double.isNaN(result) ? null : bins.get((int) result);
  }

  private String cells() {
    return input.columns().stream()
        .map(
            column -> {
              double number = numbers[requireNonNull(sources.get(column.name()))];
              return RowFault.quoted(column.name())
                  + " is "
                  + (Double.isNaN(number) ? "missing" : Decimals.format(number));
            })
        .collect(Collectors.joining(" and "));
  }
}
