package io.proxfit.data.formula;

import static java.util.Objects.requireNonNullElse;

import io.proxfit.data.encoding.Bins;
import io.proxfit.data.encoding.Input;
import io.proxfit.data.schema.ColumnRole;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One factor of a term, or a label, as a formula states it.
 *
 * @param input its role is NUMBER unless it was declared to be categories. What a bare column holds
 *     is then still open
 * @param base the category that was chosen as the baseline
 */
public record Variable(Input input, @Nullable String base) {
  static Variable of(String column) {
    return new Variable(Input.of(column, ColumnRole.NUMBER), null);
  }

  public boolean isBare() {
    return input.value() == null && input.role() == ColumnRole.NUMBER;
  }

  /** The same for variables that differ only in how they are written, or in their baseline. */
  public List<Object> meaning() {
    Bins bins = input.bins();
    return List.of(
        input.role(),
        requireNonNullElse(input.value(), input.name()),
        bins == null ? List.of() : bins.breaks());
  }
}
