package io.proxfit.export;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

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
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.spark.ml.PipelineModel;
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
    check(Engines.of(scratch, model, data, typed(data)), true);
  }

  /**
   * Splines and random effects, alone or in a model for each group. The later rows have a group
   * that is new, and values beyond the knots.
   */
  protected void checkEffects(boolean grouped) throws Exception {
    Path model =
        Cli.model(
            scratch,
            table(false),
            "--formula",
            grouped
                ? "class ~ s(age, k = 4) + factor(doors):log(power) + (1 | doors:kind)"
                : "amount ~ s(age, k = 5) + s(log(power), monotone = 'increasing') + (1 + years ||"
                    + " kind/`o'clock \"x\"`)",
            grouped ? List.of("--by", "o'clock \"x\"", "--l2", 1) : List.of("--loss", "gamma"),
            "--missing=-999");
    Path data = table(true);
    Dataset<Row> rows = typed(data);
    check(Engines.of(scratch, model, data, rows), true);
    // A pipeline fails on a bad row, as predict does without leave to skip it.
    List<Row> staged =
        PipelineModel.load(model.toString())
            .transform(rows.where("power IS NULL OR power > 0"))
            .select("prediction")
            .collectAsList();
    List<String[]> expected = Cli.csv(scratch.resolve("expected.csv"));
    for (int i = 0, good = 0; i < expected.size() - 1; i++) {
      if (i % 20 != 3) {
        Object own = staged.get(good++).get(0);
        if (own instanceof Double mean) {
          assertThat(mean)
              .isCloseTo(Double.parseDouble(expected.get(i + 1)[0]), withinPercentage(1e-7));
        } else {
          assertThat(Objects.toString(own, "")).isEqualTo(expected.get(i + 1)[0]);
        }
      }
    }
  }

  private Dataset<Row> typed(Path data) {
    return spark()
        .read()
        .option("header", true)
        .option("inferSchema", true)
        .option("escape", "\"")
        .csv(data.toString());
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
