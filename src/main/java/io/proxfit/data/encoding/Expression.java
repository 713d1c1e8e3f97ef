package io.proxfit.data.encoding;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Arithmetic on a row's numbers: a column, a constant, or an operation on other expressions. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Expression(
    @Nullable String column,
    @Nullable Double constant,
    @Nullable Operation operation,
    List<Expression> operands)
    implements Serializable {
  public static Expression of(String column) {
    return new Expression(column, null, null, List.of());
  }

  public static Expression of(double constant) {
    return new Expression(null, constant, null, List.of());
  }

  public static Expression of(Operation operation, Expression... operands) {
    return new Expression(null, null, operation, List.of(operands));
  }

  /** The columns that it reads, each once. */
  public List<String> columns() {
    return column != null
        ? List.of(column)
        : operands.stream().flatMap(each -> each.columns().stream()).distinct().toList();
  }

  /** Missing if it does not exist for a row, whether or not a cell is missing. */
  public <V> V in(Arithmetic<V> target) {
    if (operation != null) {
      return target.apply(operation, operands.stream().map(each -> each.in(target)).toList());
    }
    return column != null ? target.number(column) : target.constant(requireNonNull(constant));
  }

  /** {@code complete} for the rows that have all of its cells, and {@code otherwise} for others. */
  public <V> V ifComplete(Arithmetic<V> target, V complete, V otherwise) {
    V result = complete;
    for (String name : columns()) {
      result = target.apply(Operation.IF_MISSING, List.of(target.number(name), otherwise, result));
    }
    return result;
  }
}
