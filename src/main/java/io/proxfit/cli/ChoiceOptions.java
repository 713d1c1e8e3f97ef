package io.proxfit.cli;

import static java.util.Objects.requireNonNullElse;

import io.proxfit.InvalidInputException;
import io.proxfit.block.RowKeys;
import io.proxfit.data.schema.Roles;
import io.proxfit.selection.Choice;
import io.proxfit.selection.Criterion;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that ask for a path of models, and say how to choose among them. */
final class ChoiceOptions {
  @Option(
      names = "--path",
      paramLabel = "N",
      description = "Fit N strengths, from the least that zeroes the model down to the one given.")
  private @Nullable Integer path;

  @Option(
      names = "--l1-share",
      paramLabel = "X",
      split = "\\s*,\\s*",
      splitSynopsisLabel = ",",
      description =
          "Fit a path for each of these parts of L1 in the strength, with L2 as the rest.")
  private List<Double> shares = new ArrayList<>();

  @Option(
      names = "--folds",
      paramLabel = "K",
      description = "Choose among them by K-fold cross-validation, stratified by class.")
  private @Nullable Integer folds;

  @Option(
      names = "--fold-column",
      paramLabel = "NAME",
      description = "The column whose values are the folds.")
  private @Nullable String foldColumn;

  @Option(
      names = "--group-column",
      paramLabel = "NAME",
      description = "The column whose rows of one value stay in one fold.")
  private @Nullable String groupColumn;

  @Option(
      names = "--validation",
      paramLabel = "DATA",
      description = "Choose on these rows, in place of folds.")
  private @Nullable String validation;

  @Option(
      names = "--choose-by",
      paramLabel = "NAME",
      description = "deviance (default, where the loss has one), loss or auc.")
  private @Nullable String criterion;

  @Option(
      names = "--one-standard-error",
      description = "Choose the strongest penalty that scores within a standard error of the best.")
  private boolean oneStandardError;

  @Nullable String validation() {
    return validation;
  }

  /** Null if no path is asked for. */
  @Nullable Choice choice() {
    if (path != null) {
      return new Choice(
          path,
          shares,
          requireNonNullElse(folds, 0),
          foldColumn,
          groupColumn,
          validation != null,
          criterion == null ? null : Criterion.named(criterion),
          oneStandardError);
    }
    String given =
        folds != null
            ? "--folds"
            : foldColumn != null
                ? "--fold-column"
                : groupColumn != null
                    ? "--group-column"
                    : validation != null
                        ? "--validation"
                        : criterion != null
                            ? "--choose-by"
                            : oneStandardError
                                ? "--one-standard-error"
                                : !shares.isEmpty() ? "--l1-share" : null;
    if (given != null) {
      throw new InvalidInputException(
          "%s chooses among the strengths of a path. Add --path 20.", given);
    }
    return null;
  }

  /** The column that splits the rows, if there is one. */
  Stream<Roles.Key> keys() {
    return Stream.ofNullable(foldColumn != null ? foldColumn : groupColumn)
        .map(
            name ->
                new Roles.Key(
                    RowKeys.SPLIT, foldColumn != null ? "--fold-column" : "--group-column", name));
  }
}
