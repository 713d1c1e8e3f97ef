package io.proxfit.data.formula;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.proxfit.data.encoding.Bins;
import io.proxfit.data.encoding.Expression;
import io.proxfit.data.encoding.Input;
import io.proxfit.data.schema.ColumnRole;
import io.proxfit.data.schema.Decimals;
import io.proxfit.data.schema.RowFault;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;

/** The algebra of terms, with R's precedence: ^, then :, %in%, * and /, and last + and −. */
final class FormulaParser {
  /** A power of a dot can ask for more terms than any memory holds. */
  private static final int MAX_TERMS = 100_000;

  private final Tokens tokens;
  private final ExpressionParser expressions;
  private final List<String> free;
  private final List<Variable> labels = new ArrayList<>();
  private final List<Variable> offsets = new ArrayList<>();

  /** Each meaning as it was first written, with any baseline that it was given. */
  private final Map<List<Object>, Variable> variables = new HashMap<>();

  private final EffectParser effectParser;
  private final Map<Set<List<Object>>, LearntEffect> effects = new LinkedHashMap<>();

  /** The brackets around the present place. */
  private int depth;

  private boolean intercept = true;
  private boolean removing;

  /** Terms, each by the set of its variables' meanings, which it lists as they were written. */
  private static final class Terms {
    final Map<Set<List<Object>>, List<List<Object>>> all = new LinkedHashMap<>();

    Terms with(Collection<List<Object>> term) {
      all.putIfAbsent(Set.copyOf(term), term.stream().distinct().toList());
      return this;
    }

    Terms plus(Terms others) {
      others.all.forEach(all::putIfAbsent);
      return this;
    }

    /** One term of all the variables. */
    Terms joined() {
      return new Terms().with(all.values().stream().flatMap(List::stream).toList());
    }
  }

  FormulaParser(Tokens tokens, UnaryOperator<String> columns, List<String> free) {
    this.tokens = tokens;
    this.free = free;
    expressions = new ExpressionParser(tokens, columns);
    effectParser =
        new EffectParser(
            tokens,
            this::quantity,
            () -> named(tokens.peek(), expressions.primary()),
            expressions::column);
  }

  Formula formula() {
    if (tokens.at("~")) {
      throw tokens.unexpected("the label");
    }
    boolean several = tokens.acceptCall("cbind");
    do {
      labels.add(label());
    } while (several && tokens.accept(","));
    if (several) {
      tokens.close();
    }
    if (!tokens.accept("~")) {
      throw tokens.unexpected("the ~ between the label and the terms");
    }
    Terms terms = sum();
    if (tokens.peek().kind() != Tokens.Kind.END) {
      throw tokens.unexpected("a sign between two terms");
    }
    return new Formula(
        labels,
        terms.all.values().stream()
            .sorted(Comparator.comparingInt(List::size))
            .map(
                term ->
                    term.stream().map(meaning -> requireNonNull(variables.get(meaning))).toList())
            .toList(),
        List.copyOf(effects.values()),
        offsets,
        intercept);
  }

  private Variable label() {
    if (!tokens.acceptCall("factor", "as.factor")) {
      return quantity();
    }
    Variable classes = new Variable(Input.ofCategories(expressions.column(), null), null);
    tokens.close();
    return classes;
  }

  /** Arithmetic, which may be a bare column. */
  private Variable quantity() {
    Tokens.Token first = tokens.peek();
    return named(first, expressions.expression());
  }

  private Variable named(Tokens.Token first, Expression value) {
    if (value.columns().isEmpty()) {
      throw tokens.fault(
          first,
          "this is the same in every row. Use a column in it, or put a name that is a number in"
              + " backticks.");
    }
    return value.column() != null && !tokens.since(first).endsWith(")")
        ? Variable.of(value.column())
        : new Variable(Input.of(tokens.since(first), ColumnRole.NUMBER, value), null);
  }

  private Terms sum() {
    Terms terms = new Terms();
    boolean minus = tokens.accept("-");
    do {
      boolean outer = removing;
      removing ^= minus;
      Terms next = crossing();
      removing = outer;
      if (minus) {
        terms.all.keySet().removeAll(next.all.keySet());
      } else {
        terms.plus(next);
      }
      minus = tokens.accept("-");
    } while (minus || tokens.accept("+"));
    if (tokens.at("|") || tokens.at("||")) {
      throw tokens.fault(
          tokens.peek(), "a random effect stands in brackets. Write it as + (1 | g).");
    }
    return terms;
  }

  private Terms crossing() {
    Terms terms = nesting();
    while (tokens.at("*") || tokens.at("/")) {
      boolean crossed = tokens.take().text().equals("*");
      Terms next = nesting();
      Terms products = products(crossed ? terms : terms.joined(), next);
      terms = (crossed ? terms.plus(next) : terms).plus(products);
    }
    return terms;
  }

  private Terms nesting() {
    Terms terms = product();
    while (tokens.accept("%in%")) {
      terms = products(terms, product().joined());
    }
    return terms;
  }

  private Terms product() {
    Terms terms = power();
    while (tokens.accept(":")) {
      terms = products(terms, power());
    }
    return terms;
  }

  private Terms products(Terms first, Terms second) {
    if ((long) first.all.size() * second.all.size() > MAX_TERMS) {
      throw tokens.fault(
          tokens.peek(), "up to here it makes more than %,d terms. Cross fewer.", MAX_TERMS);
    }
    Terms products = new Terms();
    first
        .all
        .values()
        .forEach(a -> second.all.values().forEach(b -> products.with(ListUtils.union(a, b))));
    return products;
  }

  private Terms power() {
    Tokens.Token first = tokens.peek();
    Terms terms = atom();
    if (!tokens.accept("^")) {
      return terms;
    }
    if (!tokens.peek().text().matches("[1-9]")) {
      throw tokens.unexpected("an order from 1 to 9");
    }
    int order = Integer.parseInt(tokens.take().text());
    if (first.kind() == Tokens.Kind.NAME) {
      throw tokens.fault(
          first,
          "^ crosses terms, and one term crossed with itself stays as it is. For a power, write"
              + " I(%s).",
          tokens.since(first));
    }
    Terms crossed = terms;
    for (int more = 1; more < order; more++) {
      crossed = new Terms().plus(crossed).plus(products(crossed, terms));
    }
    return crossed;
  }

  private Terms atom() {
    Tokens.Token first = tokens.peek();
    Terms terms = new Terms();
    if (tokens.atBracketWithBar()) {
      tokens.take();
      add(first, effectParser.random());
    } else if (tokens.acceptCall("s")) {
      add(first, List.of(effectParser.spline()));
    } else if (tokens.accept("(")) {
      depth++;
      terms = sum();
      depth--;
      tokens.close();
    } else if (tokens.accept(".")) {
      for (String column : free) {
        if (labels.stream()
            .flatMap(label -> label.input().columns().stream())
            .noneMatch(used -> used.name().equals(column))) {
          terms.with(List.of(declare(first, Variable.of(column))));
        }
      }
    } else if (first.kind() == Tokens.Kind.NUMBER && first.text().matches("[01]")) {
      intercept = tokens.take().text().equals("1") != removing;
      requireAlone(first);
    } else if (tokens.acceptCall("offset")) {
      offsets.add(quantity());
      tokens.close();
      requireAlone(first);
    } else if (first.kind() == Tokens.Kind.NAME) {
      Variable variable = variable();
      if (!removing
          && variable.input().value() == null
          && labels.stream()
              .anyMatch(label -> label.input().name().equals(variable.input().name()))) {
        throw tokens.fault(first, "the label cannot predict itself. Leave it out of the terms.");
      }
      terms.with(List.of(declare(first, variable)));
    } else {
      throw tokens.unexpected("a term");
    }
    return terms;
  }

  private void add(Tokens.Token first, List<LearntEffect> stated) {
    if (tokens.isCrossed(first) || removing || depth > 0) {
      throw tokens.fault(
          first,
          "a spline or a random effect can only be added to the terms. Put it after a +, outside"
              + " other brackets; for a curve in each group, use {by}.");
    }
    for (LearntEffect effect : stated) {
      if (effect.variables().stream()
          .anyMatch(
              own ->
                  labels.stream()
                      .anyMatch(label -> label.input().name().equals(own.input().name())))) {
        throw tokens.fault(first, "the label cannot predict itself. Leave it out of the terms.");
      }
      LearntEffect known =
          effects.putIfAbsent(
              effect.variables().stream().map(Variable::meaning).collect(Collectors.toSet()),
              effect);
      if (known instanceof LearntEffect.Spline && !known.equals(effect)) {
        throw tokens.fault(first, "there is already a spline of this number. Give it one.");
      }
    }
  }

  /** The intercept and an offset are no terms, so they cannot be crossed. */
  private void requireAlone(Tokens.Token first) {
    if (tokens.isCrossed(first) || (removing && first.kind() == Tokens.Kind.NAME)) {
      throw tokens.fault(
          first,
          "%s can only be added to the terms. For arithmetic, use I().",
          tokens.since(first));
    }
  }

  private List<Object> declare(Tokens.Token at, Variable variable) {
    Variable known = variables.getOrDefault(variable.meaning(), variable);
    if (known.base() != null && variable.base() != null && !known.base().equals(variable.base())) {
      throw tokens.fault(
          at,
          "this factor already has the baseline %s. Give it one.",
          RowFault.quoted(known.base()));
    }
    variables.put(
        variable.meaning(),
        known.base() != null ? known : new Variable(known.input(), variable.base()));
    return variable.meaning();
  }

  private Variable variable() {
    Tokens.Token first = tokens.peek();
    Input input;
    String base = null;
    if (tokens.acceptCall("factor", "as.factor")) {
      boolean binned = tokens.atNameAnd("(");
      if (binned && !tokens.peek().text().equals("cut")) {
        throw tokens.fault(
            tokens.peek(), "factor takes a column. To make categories of a number, use cut.");
      }
      input = binned ? variable().input() : Input.ofCategories(expressions.column(), null);
      base = tokens.accept(",") ? base() : null;
    } else if (tokens.acceptCall("cut")) {
      Input value = quantity().input();
      List<Double> breaks = new ArrayList<>();
      while (base == null && tokens.accept(",")) {
        if (tokens.atNameAnd("=") && !breaks.isEmpty()) {
          base = base();
        } else {
          breaks.add(nextBreak(breaks));
        }
      }
      if (breaks.isEmpty()) {
        throw tokens.fault(first, "cut needs its breaks, as in cut(age, 25, 40, 60).");
      }
      String name =
          Stream.concat(Stream.of(value.name()), breaks.stream().map(Decimals::format))
              .collect(Collectors.joining(", ", "cut(", ")"));
      input =
          Input.ofCategories(
              name,
              new Bins(
                  value.name(),
                  requireNonNullElse(value.value(), Expression.of(value.name())),
                  breaks));
    } else {
      return named(first, expressions.primary());
    }
    tokens.close();
    return new Variable(input, base);
  }

  private double nextBreak(List<Double> earlier) {
    Tokens.Token first = tokens.peek();
    double sign = tokens.accept("-") ? -1 : 1;
    if (tokens.peek().kind() != Tokens.Kind.NUMBER) {
      throw tokens.fault(
          first,
          "cut takes its breaks as plain numbers, as in cut(age, 25, 40, 60). The outer bins have"
              + " no end.");
    }
    double value = sign * expressions.number() + 0.0;
    if (!earlier.isEmpty() && value <= earlier.get(earlier.size() - 1)) {
      throw tokens.fault(
          first, "this break is not above the one before it. Give them in ascending order.");
    }
    return value;
  }

  private String base() {
    if (!tokens.atNameAnd("=") || !tokens.peek().text().equals("base")) {
      throw tokens.unexpected("base = \"CATEGORY\"");
    }
    tokens.take();
    tokens.take();
    String sign = tokens.accept("-") ? "-" : "";
    if (tokens.peek().kind() == Tokens.Kind.SIGN || tokens.peek().kind() == Tokens.Kind.END) {
      throw tokens.unexpected("a category in quotes");
    }
    return sign + tokens.take().text();
  }
}
