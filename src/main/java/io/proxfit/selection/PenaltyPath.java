package io.proxfit.selection;

import static java.util.Objects.requireNonNull;

import io.proxfit.Message;
import io.proxfit.option.Criterion;
import io.proxfit.problem.Fit;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.training.Fitted;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Fits at falling strengths of the penalty, for one or more shares of L1, and the one that is
 * chosen.
 *
 * @param problem the one that was posed, with any dispersion that had to be estimated
 * @param points by share, and then by falling strength
 * @param chosen the last, if no rows were held out
 * @param criterion null if no rows were held out
 */
public record PenaltyPath(
    Problem problem,
    List<Point> points,
    int chosen,
    @Nullable Criterion criterion,
    List<Message> warnings) {
  /**
   * One model.
   *
   * @param loss on the rows that were held out, if any were; likewise the criterion's {@code score}
   */
  public record Point(
      double strength,
      @Nullable Double l1Share,
      Penalties penalties,
      Fit fit,
      @Nullable Mean loss,
      @Nullable Mean score) {}

  /**
   * A mean over the folds, by their weights, and its standard error; null for a single set of rows.
   */
  public record Mean(double value, @Nullable Double error) {
    static Mean of(List<HeldOutRows.Score> folds, ToDoubleFunction<HeldOutRows.Score> figure) {
      double weight = folds.stream().mapToDouble(HeldOutRows.Score::weight).sum();
      double mean =
          folds.stream()
              .mapToDouble(fold -> fold.weight() / weight * figure.applyAsDouble(fold))
              .sum();
      double variance =
          folds.stream()
              .mapToDouble(
                  fold -> fold.weight() / weight * Math.pow(figure.applyAsDouble(fold) - mean, 2))
              .sum();
      return new Mean(mean, folds.size() > 1 ? Math.sqrt(variance / (folds.size() - 1)) : null);
    }
  }

  public Point best() {
    return points.get(chosen);
  }

  PenaltyPath warning(Message warning) {
    return new PenaltyPath(
        problem,
        points,
        chosen,
        criterion,
        Stream.concat(warnings.stream(), Stream.of(warning)).toList());
  }

  /** Whether held-out rows chose the weakest of several strengths. */
  boolean endsAtItsChoice() {
    int count = beside(best()).size();
    return criterion != null && count > 1 && chosen % count == count - 1;
  }

  /** A point's held-out score, so that less is better. */
  double cost(Point point) {
    return requireNonNull(criterion).cost(requireNonNull(point.score).value);
  }

  /**
   * If the last strength was chosen, what dropping the penalty would gain along the line through
   * the last two scores, as a part of the distance to a perfect one; otherwise 0.
   */
  double gainBeyond() {
    if (!endsAtItsChoice()) {
      return 0;
    }
    Point before = points.get(chosen - 1);
    double gain =
        (cost(before) - cost(best())) * best().strength / (before.strength - best().strength);
    return gain / Math.abs(cost(best()) + (criterion == Criterion.AUC ? 1 : 0));
  }

  /** The chosen fit, with its problem. */
  public Fitted fitted() {
    return new Fitted(problem.with(best().penalties()), best().fit());
  }

  /** The points that have the same share as this one. */
  public List<Point> beside(Point point) {
    return points.stream().filter(other -> Objects.equals(other.l1Share, point.l1Share)).toList();
  }

  /**
   * The best point; under the rule of one standard error, the strongest of its share that is as
   * good as that.
   */
  static int choose(List<Point> points, Criterion criterion, boolean oneStandardError) {
    ToDoubleFunction<Point> cost = point -> criterion.cost(requireNonNull(point.score).value);
    // NaN, which an overflow leaves, sorts last.
    Point best = Collections.min(points, Comparator.comparingDouble(cost));
    double allowed =
        cost.applyAsDouble(best)
            + (oneStandardError ? requireNonNull(requireNonNull(best.score).error) : 0);
    return IntStream.range(0, points.size())
        .filter(
            index ->
                Objects.equals(points.get(index).l1Share, best.l1Share)
                    && cost.applyAsDouble(points.get(index)) <= allowed)
        .findFirst()
        .orElse(0);
  }
}
