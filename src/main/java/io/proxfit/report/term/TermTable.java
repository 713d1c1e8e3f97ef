package io.proxfit.report.term;

import io.proxfit.inference.JointErrors;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One term of a model, for one of its outputs. A figure that does not exist is NaN.
 *
 * @param output the class or the target, if the model has several
 * @param baseline what the effects are measured from
 * @param size the number of its features
 * @param strength the standard deviation of its part of the margin
 * @param slope the effect of one unit more, for a number
 * @param lines all of them only if {@code whole}
 */
public record TermTable(
    String term,
    @Nullable String output,
    Kind kind,
    @Nullable String baseline,
    int size,
    double strength,
    @Nullable Line slope,
    JointErrors.@Nullable Test test,
    List<Line> lines,
    boolean whole) {
  /** What its lines are. */
  public enum Kind {
    /** Categories, or combinations of them. */
    LEVELS,
    /** The slopes of a number within categories. */
    SLOPES,
    /** Ranges of a number. */
    BANDS,
    /** The strongest of many features. */
    FEATURES
  }

  /** An effect on the margin with its 95% interval, and the totals of the rows that it is for. */
  public record Line(String level, double effect, double lower, double upper, Totals totals) {}

  /**
   * {@code exposure} is the rows' weight, times their exposure under a link that has one. The last
   * two are weighted sums.
   */
  public record Totals(long rows, double exposure, double actual, double expected) {
    static final Totals NONE = new Totals(0, 0, 0, 0);
  }

  public String title() {
    return output == null ? term : term + " → " + output;
  }
}
