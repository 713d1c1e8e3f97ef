package io.proxfit.data.formula;

import io.proxfit.InvalidInputException;
import io.proxfit.data.encoding.Expression;
import io.proxfit.data.encoding.Operation;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.data.schema.RowFault;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Arithmetic inside a formula, with R's precedence. A condition is 1 where it holds, and otherwise
 * 0.
 */
final class ExpressionParser {
  private static final Expression ZERO = Expression.of(0);
  private static final Expression ONE = Expression.of(1);

  private record Definition(int operands, Function<List<Expression>, Expression> body) {}

  private static final Map<String, Definition> FUNCTIONS = new LinkedHashMap<>();

  static {
    define("I", x -> x);
    define("log", x -> Expression.of(Operation.LOG, x));
    define("log2", x -> logarithm(x, 2));
    define("log10", x -> logarithm(x, 10));
    define("log1p", x -> Expression.of(Operation.LOG, Expression.of(Operation.PLUS, ONE, x)));
    define("exp", x -> Expression.of(Operation.EXP, x));
    define("sqrt", x -> Expression.of(Operation.SQRT, x));
    define("abs", x -> Expression.of(Operation.ABS, x));
    define("floor", ExpressionParser::floor);
    define("ceiling", x -> negative(floor(negative(x))));
    define("sin", x -> Expression.of(Operation.SIN, x));
    define(
        "cos",
        x ->
            Expression.of(
                Operation.SIN, Expression.of(Operation.PLUS, x, Expression.of(Math.PI / 2))));
    FUNCTIONS.put("pmin", new Definition(2, x -> ifLess(x.get(0), x.get(1), x.get(0), x.get(1))));
    FUNCTIONS.put("pmax", new Definition(2, x -> ifLess(x.get(0), x.get(1), x.get(1), x.get(0))));
    FUNCTIONS.put("ifelse", new Definition(3, x -> ifElse(x.get(0), x.get(1), x.get(2))));
  }

  private final Tokens tokens;
  private final UnaryOperator<String> columns;

  ExpressionParser(Tokens tokens, UnaryOperator<String> columns) {
    this.tokens = tokens;
    this.columns = columns;
  }

  private static void define(String name, UnaryOperator<Expression> body) {
    FUNCTIONS.put(name, new Definition(1, operands -> body.apply(operands.get(0))));
  }

  private static Expression ifLess(
      Expression a, Expression b, Expression then, Expression otherwise) {
    return Expression.of(Operation.IF_LESS, a, b, then, otherwise);
  }

  private static Expression ifElse(Expression condition, Expression then, Expression otherwise) {
    return ifLess(ZERO, Expression.of(Operation.ABS, condition), then, otherwise);
  }

  private static Expression floor(Expression x) {
    return Expression.of(Operation.FLOOR, x);
  }

  private static Expression negative(Expression x) {
    return x.constant() != null
        ? Expression.of(-x.constant())
        : Expression.of(Operation.MINUS, ZERO, x);
  }

  /** A quotient of logarithms would leave 1000 a little below 3, and so in the wrong bin. */
  private static Expression logarithm(Expression x, double base) {
    Expression quotient =
        Expression.of(
            Operation.OVER, Expression.of(Operation.LOG, x), Expression.of(Math.log(base)));
    Expression whole = floor(Expression.of(Operation.PLUS, quotient, Expression.of(0.5)));
    return ifLess(
        Expression.of(Operation.ABS, Expression.of(Operation.MINUS, quotient, whole)),
        Expression.of(1e-14),
        whole,
        quotient);
  }

  Expression expression() {
    Expression value = conjunction();
    while (tokens.accept("|")) {
      value = ifElse(value, ONE, ifElse(conjunction(), ONE, ZERO));
    }
    return value;
  }

  private Expression conjunction() {
    Expression value = comparison();
    while (tokens.accept("&")) {
      value = ifElse(value, ifElse(comparison(), ONE, ZERO), ZERO);
    }
    return value;
  }

  private Expression comparison() {
    if (tokens.accept("!")) {
      return ifElse(comparison(), ZERO, ONE);
    }
    Expression a = sum();
    if (Stream.of("<", ">", "<=", ">=", "==", "!=").noneMatch(tokens::at)) {
      return a;
    }
    String sign = tokens.take().text();
    Expression b = sum();
    return switch (sign) {
      case "<" -> ifLess(a, b, ONE, ZERO);
      case ">" -> ifLess(b, a, ONE, ZERO);
      case "<=" -> ifLess(b, a, ZERO, ONE);
      case ">=" -> ifLess(a, b, ZERO, ONE);
      case "==" -> ifElse(Expression.of(Operation.MINUS, a, b), ZERO, ONE);
      default -> ifElse(Expression.of(Operation.MINUS, a, b), ONE, ZERO);
    };
  }

  private Expression sum() {
    Expression value = product();
    while (tokens.at("+") || tokens.at("-")) {
      value =
          Expression.of(
              tokens.take().text().equals("+") ? Operation.PLUS : Operation.MINUS,
              value,
              product());
    }
    return value;
  }

  private Expression product() {
    Expression value = remainder();
    while (tokens.at("*") || tokens.at("/")) {
      value =
          Expression.of(
              tokens.take().text().equals("*") ? Operation.TIMES : Operation.OVER,
              value,
              remainder());
    }
    return value;
  }

  private Expression remainder() {
    Expression value = signed();
    while (tokens.accept("%%")) {
      Expression divisor = signed();
      value =
          Expression.of(
              Operation.MINUS,
              value,
              Expression.of(
                  Operation.TIMES, divisor, floor(Expression.of(Operation.OVER, value, divisor))));
    }
    return value;
  }

  private Expression signed() {
    if (tokens.accept("-")) {
      return negative(signed());
    }
    Expression value = primary();
    return tokens.accept("^") ? Expression.of(Operation.POWER, value, signed()) : value;
  }

  /** A number, a column, a call, or something in brackets. */
  Expression primary() {
    if (tokens.accept("(")) {
      Expression inside = expression();
      tokens.close();
      return inside;
    }
    Tokens.Token first = tokens.peek();
    if (first.kind() == Tokens.Kind.NUMBER) {
      return Expression.of(number());
    }
    if (first.kind() == Tokens.Kind.TEXT) {
      throw tokens.fault(
          first,
          "arithmetic takes no text. Put a column's name in backticks; to compare text, make a"
              + " column of the result first.");
    }
    // A column of this name needs backticks.
    if (first.text().equals("pi") && first.end() - first.start() == 2) {
      tokens.take();
      return Expression.of(Math.PI);
    }
    return tokens.atNameAnd("(") ? call() : Expression.of(column());
  }

  double number() {
    Tokens.Token token = tokens.take();
    double value = Double.parseDouble(token.text());
    if (Double.isInfinite(value)) {
      throw tokens.fault(token, "this is too large for a number. Give a smaller one.");
    }
    return value;
  }

  /** The table's name for the column that comes next. */
  String column() {
    if (tokens.peek().kind() != Tokens.Kind.NAME) {
      throw tokens.unexpected("a column");
    }
    Tokens.Token name = tokens.take();
    try {
      return columns.apply(name.text());
    } catch (InvalidInputException unknown) {
      throw tokens.fault(name, "%s", unknown);
    }
  }

  private Expression call() {
    Tokens.Token name = tokens.take();
    Definition function = FUNCTIONS.get(name.text());
    if (function == null) {
      throw tokens.fault(
          name,
          "%s",
          switch (name.text()) {
            case "bs", "ns", "te" ->
                "the only spline is the penalised one of one number. Write s(a).";
            case "poly" -> "there is no poly. Write the powers out, as in a + I(a^2).";
            case "relevel", "C" ->
                "a baseline is chosen as in factor(a, base = \"x\"). Write that.";
            case "factor", "cut", "s", "offset", "cbind" ->
                name.text() + " cannot stand here. Make it a term of its own.";
            default ->
                "there is no function %s. Use one of factor, cut, s, offset, %s."
                    .formatted(RowFault.quoted(name.text()), String.join(", ", FUNCTIONS.keySet()));
          });
    }
    tokens.take();
    List<Expression> operands = new ArrayList<>();
    do {
      operands.add(expression());
    } while (tokens.accept(","));
    tokens.close();
    if (operands.size() != function.operands) {
      throw tokens.fault(
          name,
          "%s takes %s, and has %d. Correct it.",
          name.text(),
          MessageSink.count(function.operands, "argument"),
          operands.size());
    }
    return function.body.apply(operands);
  }
}
