package io.proxfit.solver.newton;

import io.proxfit.solver.newton.method.Choice;
import io.proxfit.solver.newton.method.Kind;
import io.proxfit.solver.newton.method.Progress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a fit has tried so far, from which the {@link Plan} follows.
 *
 * @param latest the plan of the round before, or null at the start
 * @param spent the cost of all rounds that gathered no Hessian
 * @param values F after each of the latest few rounds
 * @param failures for each kind that stalled or declined, what must have been spent for another try
 */
record Ledger(
    @Nullable Choice latest, double spent, List<Double> values, Map<Kind, Double> failures) {
  static final Ledger EMPTY = new Ledger(null, 0, List.of(), Map.of());

  /** After a matrix was too costly, it is tried again once this many times as much is spent. */
  private static final double RETRY = 4;

  Ledger after(Choice choice, double cost, Progress at) {
    Map<Kind, Double> failed = new HashMap<>(failures);
    if (at.state() == Progress.State.DECLINED) {
      failed.put(choice.kind(), RETRY * (spent + cost));
      return new Ledger(latest, spent, values, Map.copyOf(failed));
    }
    if (at.state() == Progress.State.STALLED && (choice.exact() || choice.kind() != Kind.NEWTON)) {
      failed.put(choice.kind(), Double.POSITIVE_INFINITY);
    }
    return new Ledger(
        choice,
        spent + (choice.kind().gathersHessian() ? 0 : cost),
        Stream.concat(values.stream().skip(Math.max(0, values.size() - 4)), Stream.of(at.value()))
            .toList(),
        Map.copyOf(failed));
  }

  boolean allows(Kind kind) {
    return spent >= failures.getOrDefault(kind, 0.0);
  }

  boolean hasStalled(Kind kind) {
    return Double.isInfinite(failures.getOrDefault(kind, 0.0));
  }

  boolean isAt(Kind kind) {
    return latest != null && latest.kind() == kind;
  }

  /** Whether the last two rounds gained over a quarter of what the two before did. */
  boolean isSlow() {
    return values.size() > 4 && 4 * (values.get(2) - values.get(4)) > values.get(0) - values.get(2);
  }
}
