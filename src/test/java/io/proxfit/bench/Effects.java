package io.proxfit.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.proxfit.ml.ProxFormula;
import io.proxfit.ml.ProxSummary;
import io.proxfit.testing.EffectCase;
import io.proxfit.testing.Meter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Splines, random effects and a model for each group, against lme4, mgcv and scikit-learn. */
record Effects(Bench bench, long seed) {
  private static final Path FOLDER = Path.of("target", "benchmark", "effects").toAbsolutePath();

  /** The worst distance among the cases of each kind. */
  void printAgreement(String cases) throws Exception {
    Path folder = FOLDER.resolve("agreement-" + seed);
    if (!Files.exists(folder.resolve("reference.json"))) {
      Bench.run("Rscript", "src/test/r/effects.R", folder, bench.folder(), seed);
    }
    Map<String, List<EffectCase.Distance>> byKind = new LinkedHashMap<>();
    for (EffectCase each : EffectCase.in(folder)) {
      if (each.toString().matches(cases)) {
        byKind.computeIfAbsent(each.kind(), unused -> new ArrayList<>()).add(each.fit(FOLDER));
      }
    }
    Bench.header(
        "Cases",
        "Converged",
        "Variances, %",
        "Deviations, %",
        "Fixed effects, errors",
        "Their errors, %",
        "Margins, errors");
    byKind.forEach(
        (kind, all) -> {
          ToDoubleFunction<ToDoubleFunction<EffectCase.Distance>> worst =
              figure -> EffectCase.worst(all.stream().mapToDouble(figure));
          Bench.row(
              "%s | %d of %d | %.3f | %.2f | %.4f | %.2f | %.4f",
              kind,
              all.stream().filter(each -> each.report().get("converged").asBoolean()).count(),
              all.size(),
              100 * worst.applyAsDouble(EffectCase.Distance::variance),
              100 * worst.applyAsDouble(each -> Math.sqrt(1 + each.variance()) - 1),
              Math.abs(worst.applyAsDouble(EffectCase.Distance::fixed)),
              100 * worst.applyAsDouble(EffectCase.Distance::error),
              Math.abs(worst.applyAsDouble(EffectCase.Distance::margin)));
        });
  }

  /** A standard normal number for each value of an expression. */
  private String normal(String of) {
    String uniform =
        "((pmod(xxhash64(%s, %d, %%d), 1000000007) + 0.5D) / 1000000007)"
            .formatted(of.replace("%", "%%"), seed);
    return "sqrt(-2 * ln(%s)) * cos(2 * pi() * %s)"
        .formatted(uniform.formatted(1), uniform.formatted(2));
  }

  private String level(String name, int levels) {
    return "concat('%1$s', pmod(xxhash64(id, '%1$s', %2$d), %3$d)) AS %1$s"
        .formatted(name, seed, levels);
  }

  private static String label(String margin, boolean binary) {
    return (binary ? "int(rand(7) < 1 / (1 + exp(-(%s))))" : "round(%s + randn(7), 5)")
            .formatted(margin)
        + " AS y";
  }

  /** Users and items, with the deviations 0.7 and 0.4. */
  private Dataset<Row> ratings(long rows, int users, int items, boolean binary) {
    return Bench.cached(
        bench
            .spark()
            .range(0, rows, 1, 8)
            .selectExpr(
                level("user", users),
                level("item", items),
                "round(randn(1), 5) AS a",
                "round(randn(101), 5) AS b")
            .selectExpr(
                "*",
                label(
                    "0.5 * a - 0.3 * b - 1 + 0.7 * "
                        + normal("user")
                        + " + 0.4 * "
                        + normal("item"),
                    binary)),
        8);
  }

  private static double[] numbers(String text) {
    return Stream.of(text.strip().split("\\s+")).mapToDouble(Double::parseDouble).toArray();
  }

  /** The seconds that R takes, and then its estimates. */
  private static double[] inR(Dataset<Row> rows, String method, String formula) throws Exception {
    Path folder = FOLDER.resolve("rows");
    rows.coalesce(1).write().mode("overwrite").option("header", true).csv(folder.toString());
    try (Stream<Path> files = Files.list(folder)) {
      Path file = files.filter(each -> each.toString().endsWith(".csv")).findFirst().orElseThrow();
      return numbers(
          Bench.run(
              // mgcv has threads of its own, which those of OpenBLAS would hinder.
              "env",
              "OPENBLAS_NUM_THREADS=" + (method.equals("lmer") ? 2 : 1),
              "Rscript",
              "src/test/r/effects_peer.R",
              file,
              method,
              formula));
    }
  }

  /** The first fit's seconds and traffic, and the median seconds of some more. */
  private record Run(ProxSummary summary, Meter meter, double first, double seconds) {}

  private Run run(ProxFormula estimator, Dataset<Row> rows, int more) throws Exception {
    List<PipelineModel> models = new ArrayList<>();
    Bench.Timed<Meter> first =
        Bench.timed(() -> Meter.of(bench.context().sc(), () -> models.add(estimator.fit(rows))));
    ProxSummary summary = ProxSummary.of(models.get(0));
    assertThat(summary.converged()).as("%s", summary.warnings()).isTrue();
    return new Run(
        summary,
        first.value(),
        first.seconds(),
        more == 0 ? first.seconds() : Bench.medians(more, () -> estimator.fit(rows))[0]);
  }

  /** One column of the table of strengths, where it has a figure. */
  private double[] strengths(Run run, String column) {
    return run.summary.strengths(bench.spark()).select(column).na().drop().collectAsList().stream()
        .mapToDouble(row -> row.getDouble(0))
        .toArray();
  }

  private static void row(String name, Run run, double[] peer, double[] own) {
    Bench.row(
        "%s | %.1f | %.1f | %.1f | %.1f | %d | %,.0f | %.0e",
        name,
        run.first,
        run.seconds,
        peer[0],
        peer[0] / run.seconds,
        run.meter.jobs(),
        run.meter.bytes() / 1e6,
        Math.abs(
            EffectCase.worst(
                IntStream.range(0, own.length).mapToDouble(j -> own[j] / peer[j + 1] - 1))));
  }

  /** Both sides have the rows in memory. */
  void printRaces(String cases) throws Exception {
    Bench.header(
        "Case",
        "First fit, s",
        "Later fits, s",
        "Peer, s",
        "Ratio",
        "Jobs",
        "MB",
        "Estimates differ by");
    if ("crossed".matches(cases)) {
      Dataset<Row> rows = ratings(1_000_000, 50_000, 5000, false);
      String formula = "y ~ a + b + (1 | user) + (1 | item)";
      Run run = run(new ProxFormula().setFormula(formula).setLoss("squared"), rows, 3);
      row(
          "Crossed factors, against `lmer`",
          run,
          inR(rows, "lmer", formula),
          strengths(run, "variance"));
      rows.unpersist(true);
    }
    for (boolean binary : new boolean[] {false, true}) {
      if ((binary ? "splines-logistic" : "splines").matches(cases)) {
        raceSplines(binary);
      }
    }
    for (boolean skewed : new boolean[] {false, true}) {
      if ((skewed ? "groups-skewed" : "groups").matches(cases)) {
        raceGroups(skewed);
      }
    }
  }

  private static String joined(int count, String between, IntFunction<String> each) {
    return IntStream.range(0, count).mapToObj(each).collect(Collectors.joining(between));
  }

  private void raceSplines(boolean binary) throws Exception {
    Dataset<Row> rows =
        Bench.cached(
            bench
                .spark()
                .range(0, 2_000_000, 1, 8)
                .selectExpr(
                    joined(10, ";", j -> "round(rand(" + (1000 * seed + 100 * j) + "), 5) AS x" + j)
                        .split(";", 0))
                .selectExpr(
                    "*",
                    label(
                        joined(10, " + ", j -> "0.4 * sin(" + (j + 1) + " * x" + j + ")") + " - 1",
                        binary)),
            8);
    String formula = "y ~ " + joined(10, " + ", j -> "s(x" + j + ")");
    Run run =
        run(
            new ProxFormula().setFormula(formula).setLoss(binary ? "logistic" : "squared"),
            rows,
            3);
    row(
        "Ten splines, " + (binary ? "logistic" : "squared") + ", against `bam`",
        run,
        inR(rows, binary ? "binomial" : "gaussian", formula),
        strengths(run, "degrees_of_freedom"));
    rows.unpersist(true);
  }

  /** With {@code skewed}, as many rows again are of one further group. */
  private void raceGroups(boolean skewed) throws Exception {
    Path file = FOLDER.resolve("groups");
    bench
        .spark()
        .range(0, skewed ? 4_000_000 : 2_000_000, 1, 8)
        .selectExpr(
            ("concat('s', IF(id < 2000000, id % 10000, 10000)) AS shop;"
                    + joined(20, ";", j -> "randn(" + (1000 * seed + 100 * j) + ") AS x" + j))
                .split(";", 0))
        .selectExpr(
            "*",
            label(
                "0.5 * "
                    + normal("shop")
                    + " + "
                    + joined(20, " + ", j -> 0.5 * Math.cos(j) + " * x" + j),
                true))
        .write()
        .mode("overwrite")
        .parquet(file.toString());
    Dataset<Row> rows = Bench.cached(bench.spark().read().parquet(file.toString()), 8);
    double l2 = 0.005;
    Run run =
        run(
            new ProxFormula()
                .setFormula("y ~ .")
                .setByCol("shop")
                .setL2(l2)
                .setStandardization(false),
            rows,
            3);
    rows.unpersist(true);
    row(
        (skewed
            ? "The same, and one group of half the rows"
            : "10,000 groups, against `applyInPandas`"),
        run,
        numbers(Bench.run(Bench.python(), "src/test/python/groups_peer.py", file, l2)),
        new double[] {
          run.summary
              .coefficients(bench.spark())
              .where("feature = 'x0'")
              .selectExpr("avg(coefficient)")
              .first()
              .getDouble(0)
        });
  }

  /** Ten million rows with a million users, whose true deviation is 0.7. */
  void printLevels(String cases) throws Exception {
    Bench.header("Model", "Seconds", "Rounds", "Jobs", "MB", "Deviations");
    for (String model :
        List.of("squared (1 | user)", "logistic (1 | user)", "squared (1 | user) + (1 | item)")) {
      if (model.matches(cases)) {
        String[] parts = model.split(" ", 2);
        Dataset<Row> rows =
            ratings(
                10_000_000,
                1_000_000,
                model.contains("item") ? 10_000 : 1,
                parts[0].equals("logistic"));
        Run run =
            run(new ProxFormula().setFormula("y ~ a + b + " + parts[1]).setLoss(parts[0]), rows, 0);
        Bench.row(
            "%s, `%s` | %.0f | %d | %d | %,.0f | %s",
            parts[0],
            parts[1].replace("|", "\\|"),
            run.seconds,
            run.summary.rounds(),
            run.meter.jobs(),
            run.meter.bytes() / 1e6,
            Arrays.stream(strengths(run, "variance"))
                .mapToObj(variance -> String.format(Locale.ROOT, "%.4f", Math.sqrt(variance)))
                .collect(Collectors.joining(", ")));
        rows.unpersist(true);
      }
    }
  }
}
