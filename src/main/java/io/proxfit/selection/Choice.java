package io.proxfit.selection;

import io.proxfit.InvalidInputException;
import io.proxfit.inference.StandardErrors;
import io.proxfit.penalty.Penalty;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.problem.Require;
import io.proxfit.problem.Settings;
import io.proxfit.problem.SolverKind;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The models of a path, and how one of them is chosen.
 *
 * @param count the strengths for each share
 * @param shares L1's parts of the strength, with L2 as the rest; none keeps the penalty's own form
 * @param folds 0 if none are asked for
 * @param foldColumn the column whose values are the folds
 * @param groupColumn the column whose values no fold may divide
 * @param validated whether separate rows take the place of folds
 */
public record Choice(
    int count,
    List<Double> shares,
    int folds,
    @Nullable String foldColumn,
    @Nullable String groupColumn,
    boolean validated,
    @Nullable Criterion criterion,
    boolean oneStandardError) {
  public Choice {
    Require.positive("--path", count);
    if (folds < 0 || folds == 1) {
      throw new InvalidInputException(
          "--folds is %d. Give a number from 2 to the number of rows.", folds);
    }
    refuse(
        foldColumn != null && groupColumn != null,
        "--fold-column and --group-column both say how to split the rows. Drop one.");
    refuse(
        validated && (folds > 0 || foldColumn != null || groupColumn != null),
        "--validation takes the place of folds, so it cannot go with --folds, --fold-column or"
            + " --group-column. Drop one.");
    refuse(
        groupColumn != null && folds == 0,
        "--group-column keeps rows together in a fold, but there are none. Give --folds too.");
    boolean folded = folds > 0 || foldColumn != null;
    refuse(
        oneStandardError && !folded,
        "--one-standard-error takes its error from the spread between folds. Give --folds or"
            + " --fold-column.");
    refuse(
        criterion != null && !folded && !validated,
        "--choose-by needs rows that are held out. Give --folds, --fold-column or --validation.");
    refuse(
        shares.size() > 1 && !folded && !validated,
        "--l1-share has several values, and nothing to choose among them by. Give --folds,"
            + " --fold-column or --validation.");
    for (double share : shares) {
      if (!(share >= 0 && share <= 1)) {
        throw new InvalidInputException(
            "--l1-share holds %s. Give numbers from 0, for L2 alone, to 1, for L1 alone.", share);
      }
    }
    shares = shares.stream().distinct().toList();
  }

  /** A path with this many folds, or 0, and no other wish. */
  public static Choice of(int count, int folds) {
    return new Choice(count, List.of(), folds, null, null, false, null, false);
  }

  private static void refuse(boolean wrong, String message) {
    if (wrong) {
      throw new InvalidInputException("%s", message);
    }
  }

  boolean hasFolds() {
    return folds > 0 || foldColumn != null;
  }

  /** The column that the rows' keys of the split come from, if any. */
  public @Nullable String splitColumn() {
    return foldColumn != null ? foldColumn : groupColumn;
  }

  /** Refuses what does not suit a problem, whatever its data. */
  public void requireSuited(Problem problem, Settings settings, boolean standardErrors) {
    refuse(
        settings.solver() == SolverKind.MLLIB,
        "--solver mllib cannot take --path, which needs warm starts. Use the default solver.");
    Penalty coupled = problem.penalties().coupled();
    if (coupled != null && !shares.isEmpty()) {
      throw new InvalidInputException(
          "--l1-share divides a strength between L1 and L2, so it cannot go with %s. Drop one.",
          Penalties.option(coupled));
    }
    if (criterion != null) {
      criterion.requireSuited(problem.loss());
    }
    if (standardErrors && !rays(problem.penalties()).stream().allMatch(Ray::isL2)) {
      throw StandardErrors.selects("a --path that is not of L2 alone");
    }
  }

  List<Ray> rays(Penalties given) {
    return shares.isEmpty()
        ? List.of(new Ray(given, null))
        : shares.stream().map(share -> new Ray(given, share)).toList();
  }
}
