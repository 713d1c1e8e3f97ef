package io.proxfit.data.encoding;

import java.util.List;
import org.apache.commons.lang3.StringUtils;

/**
 * The arithmetic that every {@link Target} has. A missing number is NaN in Java and null in SQL,
 * and so is a result that does not exist, such as the logarithm of 0. The names are stored with
 * models.
 */
public enum Operation {
  PLUS("(%1$s + %2$s)"),
  MINUS("(%1$s - %2$s)"),
  TIMES("(%1$s * %2$s)"),
  OVER("(%1$s / nullif(%2$s, 0))"),
  POWER(
      "CASE WHEN %1$s > 0 OR (%1$s < 0 AND %2$s = floor(%2$s)) OR (%1$s = 0 AND %2$s >= 0) THEN"
          + " power(%1$s, %2$s) END"),
  LOG("CASE WHEN %1$s > 0 THEN ln(%1$s) END"),
  /** PostgreSQL fails where a result is too small or too large for a number. */
  EXP("CASE WHEN %1$s < -700 THEN 0e0 WHEN %1$s < 709.78 THEN exp(%1$s) END"),
  SQRT("CASE WHEN %1$s >= 0 THEN sqrt(%1$s) END"),
  ABS("abs(%1$s)"),
  FLOOR("(floor(%1$s) + 0e0)"),
  SIN("sin(%1$s)"),
  /** See {@link #bend}, of the first less the second. */
  BEND(
      "CASE WHEN %1$s - %2$s <= -1 THEN 0e0 WHEN %1$s < %2$s THEN power(1 + (%1$s - %2$s), 3) / 6"
          + " WHEN %1$s - %2$s < 1 THEN %1$s - %2$s + power(1 - (%1$s - %2$s), 3) / 6 ELSE %1$s -"
          + " %2$s END"),
  /** The third if the first is below the second, and otherwise the fourth. */
  IF_LESS("CASE WHEN %1$s < %2$s THEN %3$s WHEN %1$s >= %2$s THEN %4$s END"),
  /** The second if the first is missing, and otherwise the third. */
  IF_MISSING("CASE WHEN %1$s IS NULL THEN %2$s ELSE %3$s END"),
  /** The first, or the second if that is missing. */
  OR_ELSE("coalesce(%1$s, %2$s)"),
  /** The first plus the logarithm of the second, which may be 0. */
  PLUS_LOG("(%1$s + CASE WHEN %2$s = 0 THEN -1e300 WHEN %2$s > 0 THEN ln(%2$s) END)");

  private final String sql;

  Operation(String sql) {
    this.sql = sql;
  }

  /** Operands beyond its own are ignored. */
  public double apply(double a, double b, double c, double d) {
    double result =
        switch (this) {
          case PLUS -> a + b;
          case MINUS -> a - b;
          case TIMES -> a * b;
          case OVER -> a / b;
          case POWER -> Math.pow(a, b);
          case LOG -> Math.log(a);
          case EXP -> Math.exp(a);
          case SQRT -> Math.sqrt(a);
          case ABS -> Math.abs(a);
          case FLOOR -> Math.floor(a);
          case SIN -> Math.sin(a);
          case BEND -> bend(a - b);
          case IF_LESS -> a < b ? c : a >= b ? d : Double.NaN;
          case IF_MISSING -> Double.isNaN(a) ? b : c;
          case OR_ELSE -> Double.isNaN(a) ? b : a;
          case PLUS_LOG -> a + Math.log(b);
        };
    return Double.isFinite(result) || this == PLUS_LOG ? result : Double.NaN;
  }

  /** max(0, x), rounded off between −1 and 1 so that its second derivative is a hat. */
  public static double bend(double x) {
    // Without a branch, which could not be predicted.
    double inside = 1 - Math.abs(x);
    double near = (inside + Math.abs(inside)) / 2;
    return (x + Math.abs(x)) / 2 + near * near * near * (1 / 6.0);
  }

  /** In SQL of any dialect. */
  public String apply(List<String> operands) {
    return sql.formatted(operands.toArray());
  }

  /** Whether its SQL has an operand more than once. They count from 0. */
  public boolean repeats(int operand) {
    return StringUtils.countMatches(sql, "%" + (operand + 1) + "$s") > 1;
  }
}
