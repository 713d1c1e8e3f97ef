package io.proxfit.workflow;

import static io.proxfit.option.DataOptions.FORMULA;
import static io.proxfit.option.ModelOptions.GROUPS;
import static io.proxfit.option.ModelOptions.LOSS;
import static io.proxfit.option.ModelOptions.LOWER;
import static io.proxfit.option.ModelOptions.NO_INTERCEPT;
import static io.proxfit.option.ModelOptions.NO_STANDARDIZE;
import static io.proxfit.option.ModelOptions.PATH;
import static io.proxfit.option.ModelOptions.PENALTY_FACTORS;
import static io.proxfit.option.ModelOptions.UPPER;
import static io.proxfit.option.SolverOptions.PARTITIONS;
import static io.proxfit.option.SolverOptions.SHARED_MEMORY;
import static io.proxfit.option.SolverOptions.WORKERS;

import io.proxfit.InvalidInputException;
import io.proxfit.data.TrainingData;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.encoding.FeatureIndex;
import io.proxfit.data.files.FeatureList;
import io.proxfit.data.files.Partitioning;
import io.proxfit.data.files.Reading;
import io.proxfit.data.formula.Formula;
import io.proxfit.option.Option;
import io.proxfit.option.Settings;
import io.proxfit.penalty.FusedLasso;
import io.proxfit.penalty.GroupLasso;
import io.proxfit.problem.FeatureNumbers;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.storage.Storage;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What to minimise, with the parts that wait for the names of the features. */
public final class StatedProblem {
  private final Settings settings;
  private final Map<Option<String>, FeatureNumbers> numbers = new HashMap<>();
  private final boolean byColumns;

  /** The problem as far as it is known without those. */
  private final Problem plain;

  /** Reads the files of groups, factors and bounds. */
  public StatedProblem(Settings asked, Storage storage) {
    settings =
        asked.has(FORMULA) && !Formula.of(asked.value(FORMULA)).intercept()
            ? asked.with(NO_INTERCEPT, true)
            : asked;
    Function<Option<String>, FeatureList> list =
        option -> new FeatureList(storage, option.mention(), settings.value(option));
    byColumns = "columns".equals(settings.get(GROUPS)) && !list.apply(GROUPS).exists();
    for (Option<String> option : List.of(PENALTY_FACTORS, LOWER, UPPER)) {
      if (settings.has(option)) {
        FeatureList given = list.apply(option);
        numbers.put(option, option == PENALTY_FACTORS ? given.numbers() : given.numberOrNumbers());
      }
    }
    int[] groups =
        byColumns ? new int[1] : settings.has(GROUPS) ? list.apply(GROUPS).groups() : null;
    plain =
        new Problem(
            settings.value(LOSS).create(settings),
            Penalties.of(
                settings,
                groups,
                null,
                before(PENALTY_FACTORS, 1),
                before(LOWER, Double.NEGATIVE_INFINITY),
                before(UPPER, Double.POSITIVE_INFINITY)),
            !settings.has(NO_INTERCEPT),
            !settings.has(NO_STANDARDIZE),
            null);
    if (settings.has(PENALTY_FACTORS) && !isPenalised()) {
      throw new InvalidInputException(
          "{penalty-factors} has no effect without a penalty. Give {l1} or {l2}, or leave it out.");
    }
  }

  /** With what the formula says of the intercept. */
  public Settings settings() {
    return settings;
  }

  /** Whether the formula has splines or random effects. */
  public boolean hasLearntEffects() {
    return settings.has(FORMULA) && !Formula.of(settings.value(FORMULA)).effects().isEmpty();
  }

  Problem plain() {
    return plain;
  }

  private double @Nullable [] before(Option<String> option, double otherwise) {
    return numbers.containsKey(option) ? numbers.get(option).before(otherwise) : null;
  }

  boolean isPenalised() {
    return settings.has(PATH) || !plain.penalties().isAbsent();
  }

  /** Workers that wait for no other each need a partition. */
  public Partitioning spread(boolean asynchronous, int cores) {
    int least = asynchronous && !settings.has(SHARED_MEMORY) ? settings.get(WORKERS, cores) : 1;
    return new Partitioning(settings.get(PARTITIONS), least, cores, false);
  }

  public TrainingData load(Reading reading, Partitioning spread) {
    return TrainingData.load(reading, plain.loss(), isPenalised(), spread);
  }

  /** The problem on these rows. Refuses a name that they lack. */
  public Problem on(TrainingData loaded) {
    return on(loaded, loaded.encoding());
  }

  /** The same on some of their features. */
  Problem on(TrainingData loaded, Encoding encoding) {
    FeatureIndex names = new FeatureIndex(encoding);
    BiFunction<Option<String>, Double, double @Nullable []> resolved =
        (option, otherwise) ->
            numbers.containsKey(option)
                ? numbers
                    .get(option)
                    .resolve(encoding.width(), names::name, names::termName, otherwise)
                : null;
    Penalties given = plain.penalties();
    return loaded.pose(
        plain.with(
            new Penalties(
                given.l2(),
                given.l1(),
                byColumns
                    ? GroupLasso.of(names.groups())
                    : given.coupled() instanceof FusedLasso ? names.fusedLasso() : given.coupled(),
                given.strength(),
                resolved.apply(PENALTY_FACTORS, 1.0),
                resolved.apply(LOWER, Double.NEGATIVE_INFINITY),
                resolved.apply(UPPER, Double.POSITIVE_INFINITY))));
  }
}
