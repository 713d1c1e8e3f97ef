package io.proxfit.selection;

import io.proxfit.Message;
import io.proxfit.engine.BlockSet;
import io.proxfit.inference.Inference;
import io.proxfit.inference.Naming;
import io.proxfit.inference.StandardErrors;
import io.proxfit.loss.family.NegativeBinomialLoss;
import io.proxfit.problem.Fit;
import io.proxfit.problem.Problem;
import io.proxfit.reml.Reml;
import io.proxfit.reml.Strengths;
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
 * @param strengths those of any splines and random effects
 * @param warnings those beyond the fit's own
 */
public record Analysis(
    Problem problem,
    Fit fit,
    @Nullable PenaltyPath path,
    @Nullable Inference inference,
    @Nullable Strengths strengths,
    List<Message> warnings) {
  public static Analysis of(Fitted fitted) {
    return new Analysis(
        fitted.problem(),
        fitted.fit(),
        null,
        null,
        null,
        DispersionSearch.warnings(fitted.problem()));
  }

  public static Analysis of(PenaltyPath path) {
    Analysis alone = of(path.fitted());
    return new Analysis(
        alone.problem, alone.fit, path, null, null, joined(alone.warnings, path.warnings()));
  }

  public static Analysis of(Reml.Result chosen) {
    Inference inference = chosen.inference();
    return new Analysis(
        chosen.problem(),
        chosen.fit(),
        null,
        inference,
        chosen.strengths(),
        joined(
            joined(chosen.strengths().warnings(), DispersionSearch.warnings(chosen.problem())),
            inference == null ? List.of() : inference.warnings()));
  }

  /** With standard errors, if a kind is given. The model stays as it is. */
  public Analysis withErrors(
      BlockSet data, @Nullable StandardErrors kind, Naming naming, boolean jointly) {
    if (kind == null || inference != null) {
      return this;
    }
    Inference found = Inference.of(data, problem, fit, kind, naming, jointly);
    return new Analysis(problem, fit, path, found, null, joined(warnings, found.warnings()));
  }

  /** The negative binomial's α, or φ if REML or the standard errors have brought one; or NaN. */
  public double dispersion() {
    return problem.loss().family() instanceof NegativeBinomialLoss counts
        ? counts.dispersion()
        : strengths != null
            ? strengths.scale()
            : inference != null ? inference.dispersion() : Double.NaN;
  }

  private static List<Message> joined(List<Message> first, List<Message> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
