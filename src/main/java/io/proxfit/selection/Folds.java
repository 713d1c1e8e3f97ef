package io.proxfit.selection;

import static io.proxfit.option.ModelOptions.FOLDS;
import static io.proxfit.option.ModelOptions.FOLD_COLUMN;
import static io.proxfit.option.ModelOptions.GROUP_COLUMN;
import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.engine.BlockSet;
import io.proxfit.local.Fold;
import io.proxfit.local.Sum;
import io.proxfit.objective.Design;
import io.proxfit.option.Criterion;
import io.proxfit.option.Settings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/** The folds of a cross-validation, and what is amiss with them. */
record Folds(Fold.Dealing dealing, List<Message> warnings) {
  /**
   * Deals the rows, in two or three jobs. Refuses folds that cannot be fitted or scored.
   *
   * @param classNames those of the design's classes
   */
  static Folds of(Design design, Settings settings, Criterion criterion, List<String> classNames) {
    TrainingSet data = TrainingSet.behind(design.data());
    int folds = settings.get(FOLDS, 0);
    if (folds > design.rows()) {
      throw new InvalidInputException(
          "{folds} is %d. Give a number from 2 to the number of rows, %d.", folds, design.rows());
    }
    Fold.Dealing dealing;
    if (settings.has(FOLD_COLUMN)) {
      dealing = KeyedDealing.ofFolds(data, settings.value(FOLD_COLUMN), folds);
    } else if (settings.has(GROUP_COLUMN)) {
      dealing = KeyedDealing.ofGroups(data, settings.value(GROUP_COLUMN), folds, settings.seed());
    } else {
      data.fixOrder();
      dealing = StratifiedDealing.of(data, design.classes(), folds, settings.seed());
    }
    return new Folds(dealing, review(design, dealing, criterion, classNames));
  }

  private static List<Message> review(
      Design design, Fold.Dealing dealing, Criterion criterion, List<String> classNames) {
    int count = dealing.count();
    double[] classes = design.classes();
    double[] rows = census(design.data(), dealing, classes);
    int strata = rows.length / count;
    for (int fold = 0; fold < count; fold++) {
      if (Arrays.stream(rows, fold * strata, (fold + 1) * strata).sum() == 0) {
        throw new InvalidInputException(
            "{folds} %d leaves a fold without rows. Use fewer folds.", count);
      }
    }
    List<Message> warnings = new ArrayList<>();
    for (int k = 0; k < classes.length; k++) {
      int stratum = k;
      Map<Boolean, List<Integer>> has =
          IntStream.range(0, count)
              .boxed()
              .collect(Collectors.partitioningBy(fold -> rows[fold * strata + stratum] > 0));
      List<Integer> holders = requireNonNull(has.get(true));
      List<Integer> others = requireNonNull(has.get(false));
      if (holders.isEmpty() || others.isEmpty()) {
        continue;
      }
      String lack =
          "%s%s no rows of the class \"%s\""
              .formatted(
                  name(dealing, others.get(0)),
                  others.size() > 1 ? " and " + (others.size() - 1) + " more have" : " has",
                  classNames.get(k));
      if (criterion == Criterion.AUC) {
        throw new InvalidInputException(
            "%s, so there is no AUC to choose by. Use fewer folds, or split the rows in another"
                + " way.",
            lack);
      }
      warnings.add(
          Message.of(
              "%s, %s. Use fewer folds, or split the rows in another way.",
              lack,
              holders.size() > 1
                  ? "so the folds' scores are not alike"
                  : "and the one fold that has it is scored by a model that never saw it"));
    }
    return warnings.size() <= 3
        ? warnings
        : Stream.concat(
                warnings.stream().limit(2),
                Stream.of(Message.of("Other classes that a fold lacks: %d.", warnings.size() - 2)))
            .toList();
  }

  private static String name(Fold.Dealing dealing, int fold) {
    return "Fold "
        + (dealing instanceof KeyedDealing keyed && !keyed.names().isEmpty()
            ? '"' + keyed.names().get(fold) + '"'
            : Integer.toString(fold + 1));
  }

  /** The rows of each fold and class. */
  private static double[] census(BlockSet data, Fold.Dealing dealing, double[] classes) {
    int strata = Math.max(1, classes.length);
    return data.now(
            "counting folds",
            block -> {
              double[] rows = new double[dealing.count() * strata];
              int[] folds = dealing.folds(block);
              for (int i = 0; i < folds.length; i++) {
                rows[
                    folds[i] * strata
                        + Math.max(0, ArrayUtils.indexOf(classes, block.labels()[0][i]))]++;
              }
              return Sum.of(rows);
            },
            Sum::plus,
            (long) Double.BYTES * dealing.count() * strata)
        .scalars();
  }
}
