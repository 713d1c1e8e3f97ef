package io.proxfit.workflow;

import static io.proxfit.option.DataOptions.BY;
import static io.proxfit.option.DataOptions.CLASS_WEIGHT;
import static io.proxfit.option.ModelOptions.FUSED;
import static io.proxfit.option.ModelOptions.GROUP_LASSO;
import static io.proxfit.option.ModelOptions.L1;
import static io.proxfit.option.ModelOptions.NUCLEAR;
import static io.proxfit.option.ModelOptions.PATH;
import static io.proxfit.option.ModelOptions.STANDARD_ERRORS;
import static io.proxfit.option.ModelOptions.WEIGHT_KIND;
import static io.proxfit.option.SolverOptions.CHECKPOINT;
import static io.proxfit.option.SolverOptions.SOLVER;
import static io.proxfit.option.SolverOptions.WARM_START;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.inference.StandardErrors;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.option.Option;
import io.proxfit.option.Settings;
import io.proxfit.option.SolverKind;
import io.proxfit.option.WeightKind;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Refuses the options that do not go with learnt effects or with groups. It needs no rows. */
final class Conflicts {
  private Conflicts() {}

  static void check(StatedProblem stated) {
    Settings settings = stated.settings();
    StandardErrors errors = StandardErrors.of(settings);
    if (stated.hasLearntEffects()) {
      RowLoss loss = stated.plain().loss();
      if (loss.family() == null) {
        throw new InvalidInputException(
            "Splines and random effects need a likelihood with one output, and the %s loss is none."
                + " Choose another {loss}, such as squared, logistic, poisson or gamma.",
            loss.name());
      }
      refuse(
          settings,
          List.of(L1, GROUP_LASSO, FUSED, NUCLEAR, PATH, CHECKPOINT, CLASS_WEIGHT),
          settings.get(WEIGHT_KIND) == WeightKind.SAMPLING
              ? WEIGHT_KIND.with(WeightKind.SAMPLING)
              : errors != null && errors.kind() != StandardErrors.Kind.MODEL
                  ? STANDARD_ERRORS.with(errors.label())
                  : null,
          Message.of("the splines or random effects of {formula}, whose strengths REML chooses"));
    }
    if (settings.has(BY)) {
      refuse(
          settings,
          List.of(PATH, CHECKPOINT, WARM_START),
          errors != null && errors.cluster() != null ? STANDARD_ERRORS.with(errors.label()) : null,
          Message.of(
              "{by}, which fits each group in a task, from a cold start and with the default"
                  + " solver"));
    }
  }

  /** Refuses any of some options, another solver than the default one, and any further choice. */
  private static void refuse(
      Settings settings, List<Option<?>> options, @Nullable Message further, Message beside) {
    Stream.of(
            options.stream()
                .filter(option -> settings.has(option) && !settings.value(option).equals(0.0))
                .map(Option::mention),
            Stream.of(settings.solver())
                .filter(solver -> solver != SolverKind.EMSO_NEWTON)
                .map(SOLVER::with),
            Stream.ofNullable(further))
        .flatMap(some -> some)
        .findFirst()
        .ifPresent(
            option -> {
              throw new InvalidInputException(
                  "%s cannot go with %s. Drop one of the two.", option, beside);
            });
  }
}
