package io.proxfit.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.proxfit.data.files.SqlText;
import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.Encoding;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.spark.ml.feature.CountVectorizerModel;
import org.apache.spark.ml.feature.HashingTF;
import org.apache.spark.ml.feature.Interaction;
import org.apache.spark.ml.feature.VectorAssembler;

/**
 * The stock stages that turn a table's row into a vector.
 *
 * <p>SQL fills missing numbers and gathers a row's categories as terms such as "job=admin", which
 * are counted or hashed. The vector has the numbers, then the terms, then the products, then the
 * offset, whose coefficient is 1.
 */
record EncodingStages(Encoding encoding) {
  static final String FEATURES = "proxfit_features";
  private static final String TERMS = "proxfit_terms";
  private static final String COUNTS = "proxfit_counts";
  private static final String OFFSET = "proxfit_offset";

  /** A vector cannot be empty, so a model without features has an offset of 0. */
  boolean hasOffset() {
    return encoding.offset() != null || encoding.exposure() != null || encoding.width() == 0;
  }

  List<StockStage> stages() {
    List<String> select = new ArrayList<>();
    List<String> assembled = new ArrayList<>();
    for (Encoding.Input input : encoding.inputs()) {
      for (int e = 0;
          input.kind() != Encoding.Kind.CATEGORY && e < (input.array() ? input.size() : 1);
          e++) {
        String value =
            input.array()
                ? element(input, e)
                : input.kind() == Encoding.Kind.VECTOR
                    ? SqlText.identifier(input.name())
                    : filled(input);
        select.add(value + " AS proxfit_" + assembled.size());
        assembled.add("proxfit_" + assembled.size());
      }
    }
    List<StockStage> stages = new ArrayList<>();
    List<Encoding.Input> texts =
        encoding.inputs().stream().filter(input -> input.kind() == Encoding.Kind.CATEGORY).toList();
    if (encoding.hashBits() != null || texts.stream().anyMatch(input -> input.size() > 0)) {
      select.add(terms(texts) + " AS " + TERMS);
      stages.add(
          encoding.hashBits() == null
              ? counter(texts, TERMS, COUNTS)
              : new StockStage(
                  HashingTF.class,
                  Map.of(
                      "inputCol",
                      TERMS,
                      "outputCol",
                      COUNTS,
                      "numFeatures",
                      1 << encoding.hashBits()),
                  List.of()));
      assembled.add(COUNTS);
    }
    for (Encoding.Product product : encoding.products()) {
      List<Encoding.Input> pair =
          List.of(encoding.inputs().get(product.first()), encoding.inputs().get(product.second()));
      if (pair.stream().allMatch(input -> input.size() > 0)) {
        assembled.add(
            addProduct(
                pair, "proxfit_" + product.first() + "_by_" + product.second(), select, stages));
      }
    }
    if (hasOffset()) {
      select.add(offset() + " AS " + OFFSET);
      assembled.add(OFFSET);
    }
    stages.add(0, StockStage.sql(select));
    stages.add(
        new StockStage(
            VectorAssembler.class,
            Map.of("inputCols", assembled, "outputCol", FEATURES),
            List.of()));
    return stages;
  }

  /** Returns the name. */
  private String addProduct(
      List<Encoding.Input> pair, String name, List<String> select, List<StockStage> stages) {
    List<String> factors = List.of(name + "_first", name + "_second");
    for (int side = 0; side < 2; side++) {
      Encoding.Input input = pair.get(side);
      String factor = factors.get(side);
      if (input.kind() == Encoding.Kind.CATEGORY) {
        select.add(terms(List.of(input)) + " AS " + factor + "_terms");
        stages.add(counter(List.of(input), factor + "_terms", factor));
      } else {
        select.add(filled(input) + " AS " + factor);
      }
    }
    stages.add(
        new StockStage(
            Interaction.class, Map.of("inputCols", factors, "outputCol", name), List.of()));
    return name;
  }

  private static StockStage counter(List<Encoding.Input> texts, String from, String to) {
    String[] vocabulary =
        texts.stream()
            .flatMap(
                input -> input.categories().stream().map(category -> input.name() + "=" + category))
            .toArray(String[]::new);
    return new StockStage(
        CountVectorizerModel.class,
        Map.of("inputCol", from, "outputCol", to),
        List.of(new ParquetRow.Field("vocabulary", vocabulary)));
  }

  /** SQL's logarithm of 0 is null, where a mean of 0 is wanted. */
  private String offset() {
    String offset = encoding.offset() != null ? number(encoding.offset()) : "0D";
    return encoding.exposure() == null
        ? offset
        : "%1$s + IF(%2$s = 0, -1e300D, ln(%2$s))".formatted(offset, number(encoding.exposure()));
  }

  private String filled(Encoding.Input input) {
    return "coalesce(nanvl(" + number(input.name()) + ", NULL), " + input.mean() + "D)";
  }

  private static String terms(List<Encoding.Input> texts) {
    return texts.stream()
        .map(EncodingStages::term)
        .collect(Collectors.joining(", ", "filter(array(", "), term -> term IS NOT NULL)"));
  }

  private String number(String column) {
    String name = SqlText.identifier(column);
    // Spark's CSV reader leaves numbers with a decimal comma, or with thousands marks, as text.
    String marks = encoding.decimalComma() ? "',.', '.'" : "'.,', '.'";
    return "CASE typeof("
        + name
        + ") WHEN 'string' THEN try_cast(translate(CAST("
        + name
        + " AS STRING), "
        + marks
        + ") AS DOUBLE) ELSE try_cast("
        + name
        + " AS DOUBLE) END";
  }

  /**
   * No stock stage takes an array. One of another size gives a null, which the assembler refuses.
   */
  private static String element(Encoding.Input input, int index) {
    String name = SqlText.identifier(input.name());
    String value = "CAST(" + name + "[" + index + "] AS DOUBLE)";
    return index > 0 ? value : "IF(size(" + name + ") = " + input.size() + ", " + value + ", NULL)";
  }

  /** {@link CellText#category} in SQL, behind the column's name; null for an empty cell. */
  private static String term(Encoding.Input input) {
    String name = SqlText.identifier(input.name());
    String text = "btrim(CAST(" + name + " AS STRING), " + literal(" \t\u00a0") + ")";
    String category =
        "CASE WHEN lower(%1$s) IN ('true', 'false') THEN lower(%1$s) ELSE regexp_replace(%1$s, '%2$s', '$1') END"
            .formatted(text, CellText.EMPTY_FRACTION);
    int length = input.codeLength();
    if (length > 0) {
      category =
          "IF(typeof(%1$s) != 'string' AND %2$s RLIKE '^[0-9]{1,%3$s}$', lpad(%2$s, %3$s, '0'), %2$s)"
              .formatted(name, category, length);
    }
    return "concat(" + literal(input.name() + "=") + ", nullif(" + category + ", ''))";
  }

  private static String literal(String text) {
    return text.matches("[\\w =.-]*")
        ? "'" + text + "'"
        : "CAST(X'" + HexFormat.of().formatHex(text.getBytes(UTF_8)) + "' AS STRING)";
  }
}
