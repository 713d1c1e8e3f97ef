package io.proxfit.testing;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Date;
import java.sql.Timestamp;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;

/**
 * A seeded table of awkward cells and types. Its label is an exact sum of the cells' effects, so a
 * least-squares fit that reads every cell rightly predicts the label itself.
 */
public final class AwkwardTable {
  private static final int ROWS = 150;
  private static final List<String> WORDS =
      List.of(
          "15\"",
          "the \"Pro\" plan",
          "a,b",
          "a;b",
          "C:\\a\\",
          "two\nlines",
          "café",
          "O'Brien",
          "${x}",
          "=1+1",
          "日本",
          "-",
          "50%",
          "#1",
          "{\"a\":[1,2]}",
          "tab\there",
          "\"",
          "x\\\"y",
          "naïve 😀",
          "a|b");
  private static final List<String> NAMES =
      List.of("a,b", "net.pay", "job's", "on-line", "a b", "größe", "x[1]", "select", "p%", "q");

  /** Who wrote the file, and the options with which stock Spark reads it. */
  public enum Form {
    PARQUET("format=parquet"),
    ORC("format=orc"),
    JSON("format=json"),
    SPARK_CSV("format=csv header=true multiLine=true inferSchema=true"),
    PANDAS("format=csv header=true multiLine=true inferSchema=true escape=\""),
    EXCEL("format=csv header=true multiLine=true escape=\""),
    GERMAN_EXCEL("format=csv header=true multiLine=true escape=\" sep=;"),
    FRENCH_EXCEL("format=csv header=true multiLine=true escape=\" sep=;");

    public final String reader;

    Form(String reader) {
      this.reader = reader;
    }
  }

  private final SplittableRandom random;
  private final List<StructField> fields = new ArrayList<>();
  private final List<@Nullable Object[]> columns = new ArrayList<>();
  private final List<String> names = new ArrayList<>(NAMES);
  private final List<String> categorical = new ArrayList<>();
  private final double[] labels = new double[ROWS];

  public AwkwardTable(long seed) {
    random = new SplittableRandom(seed);
    List<String> words = new ArrayList<>(WORDS);
    Collections.shuffle(words, new Random(seed));
    // Flags split at commas, and no flag has to name the first column.
    Collections.shuffle(names.subList(1, names.size()), new Random(seed));
    categories("string", words.subList(0, 7));
    categories("string", List.of("02134", "00501", "90210"));
    categories("boolean", List.of(true, false));
    categories("date", List.of(Date.valueOf("2024-02-29"), Date.valueOf("1999-12-31")));
    categories(
        "timestamp",
        List.of(
            Timestamp.valueOf("2024-01-05 10:00:00"), Timestamp.valueOf("2024-01-05 23:59:01")));
    categorical.add(
        categories("decimal(20,10)", Stream.of("0", "1.5", "-20").map(BigDecimal::new).toList()));
    categorical.add(categories("int", List.of(7, -3, 2500)));
    double scale = Math.pow(10, random.nextInt(-6, 10));
    numbers("double", () -> scale * random.nextGaussian());
    numbers("bigint", () -> random.nextLong(-5000, 5_000_000));
    numbers("decimal(12,2)", () -> BigDecimal.valueOf(random.nextInt(-200_000, 200_000), 2));
    fields.add(DataTypes.createStructField("label", DataTypes.DoubleType, true));
    columns.add(Arrays.stream(labels).boxed().toArray());
  }

  private @Nullable Object[] column(String type, Supplier<Object> cell) {
    fields.add(DataTypes.createStructField(names.get(fields.size()), DataType.fromDDL(type), true));
    @Nullable Object[] cells = new Object[ROWS];
    // The second row has no feature at all.
    Arrays.setAll(cells, i -> i == 1 || random.nextInt(5) == 0 ? null : cell.get());
    columns.add(cells);
    return cells;
  }

  private String categories(String type, List<?> values) {
    @Nullable Object[] cells = column(type, () -> values.get(random.nextInt(values.size())));
    Map<@Nullable Object, Double> effects = new HashMap<>();
    for (int i = 0; i < ROWS; i++) {
      labels[i] += effects.computeIfAbsent(cells[i], unused -> random.nextGaussian());
      if (cells[i] instanceof String text && random.nextBoolean()) {
        cells[i] = Normalizer.normalize(text, Normalizer.Form.NFD);
      }
    }
    return fields.get(fields.size() - 1).name();
  }

  private void numbers(String type, Supplier<Object> cell) {
    @Nullable Object[] cells = column(type, cell);
    DoubleSummaryStatistics filled =
        Arrays.stream(cells)
            .filter(Objects::nonNull)
            .mapToDouble(each -> ((Number) each).doubleValue())
            .summaryStatistics();
    for (int i = 0; i < ROWS; i++) {
      labels[i] +=
          (cells[i] instanceof Number number ? number.doubleValue() : filled.getAverage())
              / (filled.getMax() - filled.getMin());
    }
  }

  public double[] labels() {
    return labels.clone();
  }

  /** Those of train. Some tables get products that add nothing, and some have their text hashed. */
  public List<String> options(long seed) {
    List<String> options = new ArrayList<>(List.of("--loss", "squared"));
    categorical.forEach(name -> options.addAll(List.of("--categorical", name)));
    if (seed % 3 == 1) {
      options.addAll(List.of("--hash-bits", "18"));
    } else if (seed % 3 == 2) {
      options.addAll(
          List.of(
              "--interact", plain(2) + ":" + plain(3), "--interact", plain(2) + ":" + plain(8)));
    }
    return options;
  }

  private String plain(int column) {
    return fields.get(column).name();
  }

  /** Writes it under a folder, in the rows' order. */
  public Path write(SparkSession spark, Path folder, Form form) throws IOException {
    Path path = Files.createDirectories(folder).resolve(form.name());
    if (form.compareTo(Form.PANDAS) < 0) {
      spark
          .createDataFrame(
              IntStream.range(0, ROWS).mapToObj(i -> RowFactory.create(row(i).toArray())).toList(),
              DataTypes.createStructType(fields))
          .coalesce(1)
          .write()
          .option("header", true)
          .format(form == Form.SPARK_CSV ? "csv" : form.name())
          .save(path.toString());
      return path;
    }
    StringBuilder text = new StringBuilder(form == Form.PANDAS ? "," : "\ufeff");
    text.append(line(fields.stream().map(StructField::name), form));
    for (int i = 0; i < ROWS; i++) {
      text.append(form == Form.PANDAS ? i + "," : "")
          .append(line(row(i).map(cell -> shown(cell, form)), form));
    }
    return Files.writeString(path, text);
  }

  private Stream<@Nullable Object> row(int i) {
    return columns.stream().map(cells -> cells[i]);
  }

  private static String line(Stream<String> cells, Form form) {
    String separator = form.reader.contains("sep=;") ? ";" : ",";
    return cells
        .map(
            cell ->
                StringUtils.containsAny(cell, separator + "\"\n")
                    ? '"' + cell.replace("\"", "\"\"") + '"'
                    : cell)
        .collect(Collectors.joining(separator, "", form == Form.PANDAS ? "\n" : "\r\n"));
  }

  /** pandas turns whole numbers with gaps into floats, and Excel groups digits by its language. */
  private static String shown(@Nullable Object cell, Form form) {
    if (cell instanceof Boolean truth) {
      return form == Form.PANDAS
          ? StringUtils.capitalize(truth.toString())
          : truth.toString().toUpperCase(Locale.ROOT);
    }
    if (cell instanceof Number number) {
      Locale language =
          form == Form.GERMAN_EXCEL
              ? Locale.GERMANY
              : form == Form.FRENCH_EXCEL ? Locale.FRANCE : Locale.US;
      return form == Form.PANDAS
          ? Double.toString(number.doubleValue()).toLowerCase(Locale.ROOT)
          : new DecimalFormat(
                  cell instanceof Integer ? "0" : "#,##0." + "#".repeat(22),
                  DecimalFormatSymbols.getInstance(language))
              .format(number);
    }
    return cell == null
        ? (form == Form.GERMAN_EXCEL ? "#N/A" : "")
        : StringUtils.removeEnd(cell.toString(), cell instanceof Timestamp ? ".0" : "");
  }
}
