package io.proxfit.data.encoding;

/**
 * The arithmetic that every {@link Target} has. A missing number is NaN in Java and null in SQL.
 */
public enum Operation {
  /** The first, or the second if that is missing. */
  OR_ELSE("coalesce(%1$s, %2$s)"),

  /** The first plus the logarithm of the second. SQL's logarithm of 0 would be null. */
  PLUS_LOG("(%1$s + IF(%2$s = 0, -1e300D, ln(%2$s)))");

  private final String sql;

  Operation(String sql) {
    this.sql = sql;
  }

  public double apply(double first, double second) {
    return switch (this) {
      case OR_ELSE -> Double.isNaN(first) ? second : first;

      case PLUS_LOG -> first + Math.log(second);
    };
  }

  /** In Spark's SQL. */
  public String apply(String first, String second) {
    return sql.formatted(first, second);
  }
}
