package io.proxfit.selection;

import io.proxfit.Message;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.inference.Inference;
import io.proxfit.inference.Naming;
import io.proxfit.inference.StandardErrors;
import io.proxfit.problem.Fit;
import io.proxfit.problem.Problem;
import io.proxfit.training.DispersionSearch;
import io.proxfit.training.Fitted;
import java.util.List;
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
    List<Message> warnings) {
  public static Analysis of(Fitted fitted) {
    return new Analysis(
        fitted.problem(), fitted.fit(), null, null, DispersionSearch.warnings(fitted.problem()));
  }

  public static Analysis of(PenaltyPath path) {
    Analysis alone = of(path.fitted());
    return new Analysis(
        alone.problem, alone.fit, path, null, joined(alone.warnings, path.warnings()));
  }

  /** With standard errors, if a kind is given. The model stays as it is. */
  public Analysis withErrors(
      TrainingSet data, @Nullable StandardErrors kind, Naming naming, boolean jointly) {
    if (kind == null) {
      return this;
    }
    Inference found = Inference.of(data, problem, fit, kind, naming, jointly);
    return new Analysis(problem, fit, path, found, joined(warnings, found.warnings()));
  }

  private static List<Message> joined(List<Message> first, List<Message> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
