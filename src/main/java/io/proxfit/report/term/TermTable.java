package io.proxfit.report.term;

import io.proxfit.data.encoding.Cells;
import io.proxfit.data.encoding.HashedTerm;
import io.proxfit.data.encoding.Term;
import io.proxfit.data.encoding.VectorTerm;
import io.proxfit.data.encoding.effect.RandomTerm;
import io.proxfit.inference.JointErrors;
import io.proxfit.reml.Strengths;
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
    boolean whole,
    @Nullable Learnt learnt) {
  /** What REML chose for a term. A spline has a curve over the values of a number. */
  public record Learnt(Strengths.Chosen chosen, String number, List<Point> curve) {}

  /** An effect on the margin at a value, with its 95% band. */
  public record Point(double x, double effect, double lower, double upper) {}

  /** Empty unless it is a spline. */
  public List<Point> curve() {
    return learnt == null ? List.of() : learnt.curve;
  }

  /** What its lines are. */
  public enum Kind {
    /** Categories, or combinations of them. */
    LEVELS,
    /** The slopes of a number within categories. */
    SLOPES,
    /** Ranges of a number. */
    BANDS,
    /** The strongest of many features. */
    FEATURES;

    static Kind of(Term term) {
      if (term instanceof RandomTerm random) {
        return random.slope() == null ? LEVELS : SLOPES;
      }
      int axes = Cells.of(term).categorical().length;
      return term instanceof HashedTerm || term instanceof VectorTerm
          ? FEATURES
          : axes == 0 ? BANDS : axes < term.factors().size() ? SLOPES : LEVELS;
    }

    /** Whether no row has two of its features. */
    boolean isByLevel() {
      return this == LEVELS || this == SLOPES;
    }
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
