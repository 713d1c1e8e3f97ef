package io.proxfit.training;

import static io.proxfit.option.SolverOptions.TOLERANCE;

import io.proxfit.engine.BlockSet;
import io.proxfit.objective.Design;
import io.proxfit.option.Settings;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Problem;
import io.proxfit.problem.Round;
import io.proxfit.problem.StopReason;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Fits a problem that depends on a positive number which depends on the fit, by taking turns until
 * the number stays.
 *
 * @param pose the problem at a value
 * @param update the value that a fit at one value asks for
 */
public record Refits(DoubleFunction<Problem> pose, Update update) {
  /** The turns converge linearly, and each usually gains a digit or more. */
  private static final int MAX_FITS = 100;

  /** Sums over the rows do not settle any further. */
  private static final double FINEST = 1e-10;

  /** The first value is a guess, and a finer fit at it would be wasted. */
  private static final double FIRST_TOLERANCE = 1e-2;

  /** The next value. */
  public interface Update {
    double next(double value, Design design, LinearModel model);
  }

  /** The last fit, with the rounds and seconds of all. The budget holds for each. */
  public Fitted run(
      BlockSet data,
      double first,
      Settings settings,
      @Nullable LinearModel warmStart,
      Consumer<Round> listener) {
    long began = System.nanoTime();
    double tolerance = Math.max(FINEST, settings.value(TOLERANCE));
    Settings rough = settings.with(TOLERANCE, Math.max(FIRST_TOLERANCE, tolerance));
    List<Fit> fits = new ArrayList<>();
    double value = first;
    LinearModel start = warmStart;
    while (true) {
      Problem problem = pose.apply(value);
      try (Design design = Trainer.design(data, problem, settings, null)) {
        Fit fit =
            Trainer.fit(
                design,
                problem.penalties(),
                (fits.isEmpty() ? rough : settings).forPart("refit-" + (fits.size() + 1)),
                start,
                listener);
        fits.add(fit);
        boolean unfinished = !fit.converged() && fit.stopReason() != StopReason.SEPARABLE;
        double next =
            unfinished && fits.size() > 1 ? value : update.next(value, design, fit.model());
        boolean settled = fits.size() > 1 && Math.abs(next - value) <= tolerance * value;
        if (settled || fits.size() == MAX_FITS) {
          return new Fitted(problem, joined(fits, settled, (System.nanoTime() - began) / 1e9));
        }
        value = next;
        start = fit.model();
      }
    }
  }

  /** The last of some fits, with the rounds of all. It has stalled unless they have settled. */
  public static Fit joined(List<Fit> fits, boolean settled, double seconds) {
    Fit last = fits.get(fits.size() - 1);
    List<Fit> earlier = fits.subList(0, fits.size() - 1);
    int rounds = earlier.stream().mapToInt(fit -> fit.last().round()).sum();
    long examples = earlier.stream().mapToLong(fit -> fit.last().examples()).sum();
    double before = earlier.stream().mapToDouble(Fit::seconds).sum();
    Map<String, Object> details = new LinkedHashMap<>(last.details());
    Map<String, Integer> kinds = new TreeMap<>();
    for (Fit fit : fits) {
      if (fit.details().get("roundKinds") instanceof Map<?, ?> own) {
        own.forEach((kind, count) -> kinds.merge((String) kind, (Integer) count, Integer::sum));
        details.put("roundKinds", kinds);
      }
    }
    details.put("refits", earlier.size());
    return new Fit(
        last.solver(),
        last.model(),
        last.classes(),
        settled ? last.stopReason() : StopReason.STALLED,
        last.separating(),
        last.history().stream()
            .map(
                line ->
                    new Round(
                        rounds + line.round(),
                        examples + line.examples(),
                        before + line.seconds(),
                        line.objective(),
                        line.dualityGap()))
            .toList(),
        seconds,
        details);
  }
}
