package io.proxfit.data.formula;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A term whose strength is estimated, as a formula states it. */
public sealed interface LearntEffect {
  /** What it reads. No other effect of a formula has the same. */
  List<Variable> variables();

  /** {@code sign} is 1 if it is to rise, −1 if it is to fall, and otherwise 0. */
  record Spline(Variable of, int k, int sign) implements LearntEffect {
    @Override
    public List<Variable> variables() {
      return List.of(of);
    }
  }

  /** Without a slope it is an intercept. */
  record Grouped(List<Variable> groups, @Nullable Variable slope) implements LearntEffect {
    @Override
    public List<Variable> variables() {
      return Stream.concat(groups.stream(), Stream.ofNullable(slope)).toList();
    }
  }
}
