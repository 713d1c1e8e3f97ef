package io.proxfit.option;

import static io.proxfit.option.SolverOptions.CHECKPOINT;
import static io.proxfit.option.SolverOptions.MAX_ROUNDS;
import static io.proxfit.option.SolverOptions.SEED;
import static io.proxfit.option.SolverOptions.SOLVER;
import static io.proxfit.option.SolverOptions.TOLERANCE;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.proxfit.InvalidInputException;
import java.io.Serializable;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The values that were given for some options, by their keys. */
public record Settings(Map<String, Object> given) implements Serializable {
  public static final Settings DEFAULT = new Settings(Map.of());

  /** A solver that runs to a tolerance, or for so many rounds. */
  public static Settings of(SolverKind solver, double tolerance, @Nullable Integer rounds) {
    return DEFAULT.with(SOLVER, solver).with(TOLERANCE, tolerance).with(MAX_ROUNDS, rounds);
  }

  /** Null unsets the option. Refuses a value outside its range. */
  public <T> Settings with(Option<T> option, @Nullable T value) {
    return withGiven(option, value);
  }

  /** The same for a value as a user gives it. */
  public Settings withGiven(Option<?> option, @Nullable Object value) {
    Map<String, Object> values = new HashMap<>(given);
    values.compute(option.key(), (key, earlier) -> value == null ? null : option.accept(value));
    return new Settings(Map.copyOf(values));
  }

  /** Those of some topics alone. */
  public Settings only(Topic... topics) {
    Map<String, Object> values = new HashMap<>(given);
    values.keySet().retainAll(Stream.of(topics).flatMap(Topic::options).map(Option::key).toList());
    return new Settings(Map.copyOf(values));
  }

  /** The value or else the default, which is null where Proxfit chooses. */
  public <T> @Nullable T get(Option<T> option) {
    Object value = given.get(option.key());
    return value == null ? option.fallback() : option.cast(value);
  }

  public <T> T get(Option<T> option, T otherwise) {
    return requireNonNullElse(get(option), otherwise);
  }

  /** For an option that has a default, or is known to be given. */
  public <T> T value(Option<T> option) {
    return requireNonNull(get(option), option.key());
  }

  public List<String> list(Option<String[]> option) {
    return List.of(get(option, new String[0]));
  }

  /** Whether it is given, and is no toggle that is off. */
  public boolean has(Option<?> option) {
    return !given.getOrDefault(option.key(), false).equals(false);
  }

  public SolverKind solver() {
    return value(SOLVER);
  }

  public long seed() {
    return value(SEED);
  }

  /**
   * Every flag's value or its default as a user would give it, which is how a model records them.
   */
  public Map<String, @Nullable Object> recorded() {
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    for (Option<?> option : Topic.allOptions().filter(Option::hasFlag).toList()) {
      Object value = get(option);
      values.put(
          option.key(),
          value instanceof Labelled choice
              ? choice.label()
              : value instanceof Character mark
                  ? mark.toString()
                  : value != null
                      ? value
                      : option.givenType() == Boolean.class
                          ? false
                          : option.givenType().isArray() ? List.of() : null);
    }
    return values;
  }

  /** For one of several fits of a run, each of which has its own checkpoints. */
  public Settings forPart(String name) {
    return has(CHECKPOINT) ? with(CHECKPOINT, get(CHECKPOINT) + "/" + name) : this;
  }

  /** The given options that have no effect under the present value of another. */
  public List<Option<?>> idleUnder(Option<?> other) {
    return Topic.allOptions()
        .filter(this::has)
        .filter(
            option ->
                option.rules().stream()
                    .anyMatch(
                        rule ->
                            rule instanceof Rule.OnlyWith only
                                && only.other() == other
                                && !rule.holds(this)))
        .toList();
  }

  /** Refuses an option that breaks a rule, among the options that a front end offers. */
  public Settings checked(Predicate<Option<?>> offered) {
    for (Option<?> option : Topic.allOptions().filter(this::has).toList()) {
      for (Rule rule : option.rules()) {
        if (rule.others().stream().anyMatch(offered) && !rule.holds(this)) {
          throw new InvalidInputException("%s %s", option, rule.objection(this));
        }
      }
    }
    SolverOptions.requireUsed(this);
    return this;
  }
}
