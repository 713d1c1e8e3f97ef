package io.proxfit.data.formula;

import io.proxfit.data.encoding.Input;
import io.proxfit.data.encoding.effect.Extent;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Splines in mgcv's notation, and random effects in lme4's. */
record EffectParser(
    Tokens tokens,
    Supplier<Variable> quantity,
    Supplier<Variable> number,
    Supplier<String> column) {
  private static final int USUAL_K = 10;

  /** After "s(". */
  LearntEffect spline() {
    Variable of = quantity.get();
    int k = USUAL_K;
    int sign = 0;
    while (tokens.accept(",")) {
      Tokens.Token name = tokens.peek();
      if (!tokens.atNameAnd("=")) {
        throw tokens.fault(
            name, "a spline takes one number. Give each its own, as in s(a) + s(b).");
      }
      tokens.take();
      tokens.take();
      Tokens.Token value = tokens.take();
      switch (name.text()) {
        case "k" -> {
          k = value.text().matches("\\d{1,4}") ? Integer.parseInt(value.text()) : 0;
          require(
              k >= 4 && k <= Extent.MOST,
              value,
              "k counts the B-splines. Give a whole number from 4 to " + Extent.MOST + ".");
        }
        case "monotone" -> {
          sign = value.text().equals("increasing") ? 1 : -1;
          require(
              value.text().matches("(in|de)creasing"),
              value,
              "monotone has two choices. Give \"increasing\" or \"decreasing\".");
        }
        case "bs" ->
            require(
                value.text().equals("ps"),
                value,
                "the only basis is \"ps\". Leave bs out; a random effect is written (1 | g).");
        default -> throw tokens.fault(name, "a spline has no such argument. Give k or monotone.");
      }
    }
    tokens.close();
    return new LearntEffect.Spline(of, k, sign);
  }

  private void require(boolean holds, Tokens.Token at, String fault) {
    if (!holds) {
      throw tokens.fault(at, "%s", fault);
    }
  }

  /** After the "(" of a bracket that has a bar. */
  List<LearntEffect> random() {
    boolean intercept = true;
    List<@Nullable Variable> slopes = new ArrayList<>();
    boolean minus = tokens.accept("-");
    do {
      Tokens.Token next = tokens.peek();
      if (next.kind() == Tokens.Kind.NUMBER && next.text().matches("[01]")) {
        intercept = tokens.take().text().equals("1") != minus;
      } else {
        require(
            !minus
                && next.kind() == Tokens.Kind.NAME
                && !(tokens.atNameAnd("(") && next.text().matches("factor|cut|s")),
            next,
            "1, 0 and numbers belong before the bar. For an effect of each category within a group,"
                + " write (1 | g:a).");
        slopes.add(number.get());
      }
      minus = tokens.accept("-");
    } while (minus || tokens.accept("+"));
    if (intercept) {
      slopes.add(0, null);
    }
    Tokens.Token bar = tokens.peek();
    if (!tokens.accept("||") && !tokens.accept("|")) {
      throw tokens.unexpected("a + or the bar");
    }
    require(!slopes.isEmpty(), bar, "no effect stands before the bar. Write (1 | g).");
    require(
        slopes.size() == 1 || bar.text().equals("||"),
        bar,
        "one bar asks for correlated random effects, which Proxfit does not fit. Write || for"
            + " independent ones.");
    List<LearntEffect> effects = new ArrayList<>();
    for (List<Variable> groups : groups()) {
      slopes.forEach(slope -> effects.add(new LearntEffect.Grouped(groups, slope)));
    }
    tokens.close();
    return effects;
  }

  /** a:b is one factor, and a/b is a and a:b. */
  private List<List<Variable>> groups() {
    List<List<Variable>> factors = new ArrayList<>();
    Set<Variable> columns = new LinkedHashSet<>();
    do {
      do {
        boolean called = tokens.acceptCall("factor", "as.factor");
        columns.add(new Variable(Input.ofCategories(column.get(), null), null));
        if (called) {
          tokens.close();
        }
      } while (tokens.accept(":"));
      factors.add(List.copyOf(columns));
    } while (tokens.accept("/"));
    require(
        !tokens.at("+") && !tokens.at("*"),
        tokens.peek(),
        "each factor needs its own bracket. Write (1 | a) + (1 | b), or (1 | a/b) if b is nested in"
            + " a.");
    return factors;
  }
}
