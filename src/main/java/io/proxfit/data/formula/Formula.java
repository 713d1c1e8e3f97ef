package io.proxfit.data.formula;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * A model in R's notation.
 *
 * @param terms the variables of each, with single ones first, then pairs, and so on
 */
public record Formula(
    List<Variable> labels,
    List<List<Variable>> terms,
    List<LearntEffect> effects,
    List<Variable> offsets,
    boolean intercept) {
  /**
   * The formula on a table. Refuses a fault, and points at it.
   *
   * @param columns gives the table's name for one in the formula, or refuses it
   * @param free the columns that a dot stands for, unless the label, a spline or the groups of a
   *     random effect have them
   */
  public static Formula of(String text, UnaryOperator<String> columns, List<String> free) {
    Formula first = new FormulaParser(new Tokens(text), columns, List.of()).formula();
    Set<String> taken =
        first.effects.stream()
            .flatMap(
                effect ->
                    effect instanceof LearntEffect.Grouped random
                        ? random.groups().stream()
                        : effect.variables().stream())
            .map(variable -> variable.input().name())
            .collect(Collectors.toSet());
    return free.isEmpty()
        ? first
        : new FormulaParser(
                new Tokens(text),
                columns,
                free.stream().filter(name -> !taken.contains(name)).toList())
            .formula();
  }

  /** As far as it is known without a table. */
  public static Formula of(String text) {
    return of(text, name -> name, List.of());
  }

  /** The names of columns in it, as they are written. */
  public static List<String> columnsOf(String text) {
    List<String> names = new ArrayList<>();
    of(
        text,
        name -> {
          names.add(name);
          return name;
        },
        List.of());
    return names;
  }
}
