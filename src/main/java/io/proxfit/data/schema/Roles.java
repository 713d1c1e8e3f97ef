package io.proxfit.data.schema;

import io.proxfit.InvalidInputException;
import io.proxfit.loss.Family;
import io.proxfit.loss.row.RowLoss;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a table's columns are for, as the user spells them. The other columns are features.
 *
 * @param label a name or a glob; null looks for a column called "label"
 * @param features the only columns that may be features; none leaves that to all
 * @param hashBits categories are hashed into 2 to this power features; null gives each its own
 * @param positive the label value that counts as positive
 * @param interactions pairs of columns, as "A:B", whose products are features too
 * @param balanced whether every class is to have the same weight
 * @param penalised whether a penalty or a bound will choose among models with equal margins
 */
public record Roles(
    @Nullable String label,
    @Nullable String weight,
    @Nullable String offset,
    @Nullable String exposure,
    List<String> features,
    List<String> ignored,
    List<String> categorical,
    List<String> numeric,
    @Nullable Integer hashBits,
    @Nullable String positive,
    List<String> interactions,
    boolean balanced,
    List<Key> keys,
    boolean penalised) {
  /** A column that says which rows belong together, in one of the roles of {@link RowKeys}. */
  public record Key(int role, String option, String column) implements Serializable {}

  public Roles {
    if (hashBits != null && (hashBits < 1 || hashBits > 30)) {
      throw new InvalidInputException(
          "--hash-bits is %d. Give a number from 1 to 30; 18 to 24 is usual.", hashBits);
    }
  }

  /** A label, with every other column as a feature. */
  public static Roles labelled(@Nullable String label) {
    return new Roles(
        label, null, null, null, List.of(), List.of(), List.of(), List.of(), null, null, List.of(),
        false, List.of(), true);
  }

  /**
   * Whether an exposure divides the label and weighs the row. Under a variance μᵖ with p above 1,
   * an offset alone would count short records for more. Poisson's fit is the same either way.
   */
  public static boolean fitsRates(RowLoss loss) {
    Family family = loss.family();
    return family != null && family.variancePower() > 1;
  }

  /** Refuses what only a table has. */
  public void requireNoColumns(String data) {
    Map<String, Boolean> given = new LinkedHashMap<>();
    given.put("--label", label != null && !label.equalsIgnoreCase("label"));
    given.put("--weight", weight != null);
    given.put("--offset", offset != null);
    given.put("--exposure", exposure != null);
    given.put("--interact", !interactions.isEmpty());
    keys.forEach(key -> given.put(key.option, true));
    given.put("--features", !features.isEmpty());
    given.put("--ignore", !ignored.isEmpty());
    given.put("--categorical", !categorical.isEmpty());
    given.put("--numeric", !numeric.isEmpty());
    given.put("--hash-bits", hashBits != null);
    String option = given.keySet().stream().filter(given::get).findFirst().orElse(null);
    if (option != null) {
      throw new InvalidInputException(
          "%s is for tables, but %s is LIBSVM, which has no named columns. Leave it out, or pass"
              + " --format csv.",
          option, data);
    }
  }
}
