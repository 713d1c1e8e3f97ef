package io.proxfit.option;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The options under one heading, in the order of their declarations. */
public final class Topic {
  private final String title;
  private final List<Option<?>> options = new ArrayList<>();

  Topic(String title) {
    this.title = title;
  }

  /** All topics, in the order of the manual. */
  public static List<Topic> all() {
    return List.of(
        ModelOptions.LOSSES,
        ModelOptions.PENALTIES,
        DataOptions.COLUMNS,
        ModelOptions.ERRORS,
        ModelOptions.PATHS,
        SolverOptions.RUNS,
        SolverOptions.BUDGETS,
        SolverOptions.TUNING,
        DataOptions.READING);
  }

  public static Stream<Option<?>> allOptions() {
    return all().stream().flatMap(Topic::options);
  }

  public String title() {
    return title;
  }

  public Stream<Option<?>> options() {
    return options.stream();
  }

  /** {@code usage} is the key, and then what stands for the value in the help. */
  <T> Option<T> of(Class<T> type, String usage, String help) {
    Option<T> option = new Option<>(type, usage, help);
    options.add(option);
    return option;
  }

  Option<Double> number(String usage, Range range, String help) {
    return of(Double.class, usage, help).within(range);
  }

  Option<Integer> count(String usage, Range range, String help) {
    return of(Integer.class, usage, help).within(range);
  }

  Option<Boolean> toggle(String key, String help) {
    return of(Boolean.class, key, help);
  }

  Option<String> text(String usage, String help) {
    return of(String.class, usage, help);
  }

  Option<String[]> texts(String usage, String help) {
    return of(String[].class, usage, help);
  }

  /** One that only the estimators have. */
  Option<String> param(String name, ParamType type, String help) {
    return text(name, help).withoutFlag().param(name, type);
  }
}
