package io.proxfit.export;

import io.proxfit.cli.Cli;
import io.proxfit.data.csv.CsvText;
import io.proxfit.option.LossKind;
import io.proxfit.testing.AwkwardTable;
import io.proxfit.testing.CommandTest;
import io.proxfit.testing.Engines;
import io.proxfit.testing.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.io.TempDir;

/** The models whose exports are compared with predict, in whichever engines a test has. */
public abstract class ExportCases extends CommandTest {
  private static final String TERMS =
      " ~ `o'clock \"x\"` * cut(age, 25, 40) + factor(doors) + doors:log(power) + I((age > 30) *"
          + " power^0.5 / (1 + age %% 7)) + `o'clock \"x\"`:factor(doors):pmin(age, 50) +"
          + " abs(sin(exp(age / 40)))";

  protected @TempDir Path scratch;

  protected abstract void check(Engines engines, boolean typed) throws Exception;

  /**
   * With gaps, a code for a missing number, and in the second file cells that training lacks and
   * bad rows.
   */
  private Path table(boolean later) throws IOException {
    SplittableRandom random = new SplittableRandom(later ? 2 : 1);
    List<String> words =
        List.of(
            "a'); DROP TABLE data; --", "b\\", "${x} proxfit_1", "é", "NA", later ? "new" : "é");
    return Tables.lines(
        scratch,
        "\"o'clock \"\"x\"\"\",age,doors,power,years,y,amount,class,kind",
        later ? 60 : 300,
        i -> {
          double power =
              later && i % 20 == 3 ? 0 : later && i == 5 ? 3e4 : Math.exp(random.nextGaussian());
          double signal = Math.log(power + 0.1) + random.nextGaussian();
          return CsvText.line(
                  Arrays.asList(
                      words.get(random.nextInt(6)),
                      i % 11 == 1 ? null : i % 13 == 0 ? -999 : 20 + 5 * random.nextInt(6),
                      2 + random.nextInt(later ? 4 : 3),
                      i % 17 == 1 ? null : power,
                      later && i == 7 ? 0 : random.nextDouble(0.5, 2),
                      Math.floor(Math.exp(signal / 2)),
                      Math.exp(signal / 2),
                      signal > 0 ? "it's" : "no",
                      signal > 1 ? 7 : signal > 0 ? -1 : 2))
              .strip();
        });
  }

  protected void checkLoss(LossKind loss) throws Exception {
    String label =
        loss == LossKind.MULTINOMIAL
            ? "kind"
            : loss.create().classifies()
                ? "class"
                : loss == LossKind.SQUARED
                    ? "cbind(y, amount)"
                    : loss == LossKind.GAMMA ? "amount" : "y";
    Path model =
        Cli.model(
            scratch,
            table(false),
            "--formula",
            label + TERMS,
            "--loss",
            loss.label(),
            "--l2",
            0.05,
            "--missing=-999",
            "--tolerance",
            1e-3,
            loss.hasRate() ? List.of("--exposure", "years") : List.of("--offset", "years"));
    Path data = table(true);
    check(
        Engines.of(
            scratch,
            model,
            data,
            spark()
                .read()
                .option("header", true)
                .option("inferSchema", true)
                .option("escape", "\"")
                .csv(data.toString())),
        true);
  }

  /** Seeds that leave 1 when divided by 3 hash their text, which no export has. */
  protected void checkAwkward(long seed, AwkwardTable.Form form) throws Exception {
    AwkwardTable table = new AwkwardTable(seed);
    Path data = table.write(spark(), scratch, form);
    DataFrameReader reader = spark().read();
    Stream.of(form.reader.split(" "))
        .map(option -> option.split("=", 2))
        .forEach(pair -> reader.option(pair[0], pair[1]).format(form.reader.split("[= ]")[1]));
    check(
        Engines.of(
            scratch,
            Cli.model(scratch, data, table.options(seed)),
            data,
            reader.load(data.toString())),
        !form.name().endsWith("EXCEL"));
  }

  /** More categories than a CASE takes, alone and in a product; and an array. */
  protected void checkWide() throws Exception {
    Dataset<Row> rows =
        spark()
            .range(0, 3000, 1, 1)
            .selectExpr(
                "concat('u', id % 1500) AS user",
                "id % 7 AS day", "array(sin(id), cos(3 * id)) AS v", "sin(id * id) AS y");
    Path data = scratch.resolve("wide");
    rows.write().parquet(data.toString());
    check(
        Engines.of(
            scratch,
            Cli.model(
                scratch,
                data,
                "--formula",
                "y ~ user * factor(day) + v",
                "--loss",
                "squared",
                "--l2",
                1,
                "--tolerance",
                1e-2),
            data,
            rows),
        true);
  }
}
