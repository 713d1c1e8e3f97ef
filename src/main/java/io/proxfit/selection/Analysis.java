package io.proxfit.selection;

import io.proxfit.cluster.TrainingSet;
import io.proxfit.inference.Inference;
import io.proxfit.inference.StandardErrors;
import io.proxfit.problem.Fit;
import io.proxfit.problem.Problem;
import io.proxfit.training.DispersionSearch;
import io.proxfit.training.Fitted;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A fitted model, with all that was found out about it.
 *
 * @param path the one that it was chosen from, if any
 * @param inference if standard errors were asked for
 * @param warnings those beyond the fit's own
 */
public record Analysis(
    Problem problem,
    Fit fit,
    @Nullable PenaltyPath path,
    @Nullable Inference inference,
    List<String> warnings) {
  public static Analysis of(Fitted fitted) {
    return new Analysis(
        fitted.problem(), fitted.fit(), null, null, DispersionSearch.warnings(fitted.problem()));
  }

  public static Analysis of(PenaltyPath path) {
    Analysis alone = of(path.fitted());
    return new Analysis(
        alone.problem, alone.fit, path, null, joined(alone.warnings, path.warnings()));
  }

  /**
   * With standard errors, if a kind is given. {@code balanced} tells that the classes were
   * reweighted.
   */
  public Analysis withErrors(
      TrainingSet data,
      @Nullable StandardErrors kind,
      boolean balanced,
      IntFunction<String> names,
      IntPredicate isBaseline) {
    if (kind == null) {
      return this;
    }
    Inference found = Inference.of(data, problem, fit.model(), kind, names, isBaseline);
    List<String> all = joined(warnings, found.warnings());
    if (balanced && kind.kind() == StandardErrors.Kind.MODEL) {
      all =
          joined(
              all,
              List.of(
                  "Standard errors of the kind model take weights for counts of rows, which"
                      + " balanced class weights are not. Use the kind robust."));
    }
    return new Analysis(problem, fit.with(found.model()), path, found, all);
  }

  private static List<String> joined(List<String> first, List<String> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
