package io.proxfit.bench;

import static io.proxfit.bench.SwapCase.Kind.LINEAR;
import static io.proxfit.bench.SwapCase.Kind.LOGISTIC;
import static io.proxfit.bench.SwapCase.Kind.SVC;

import io.proxfit.ml.ProxSummary;
import io.proxfit.testing.Meter;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.Transformer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** What a user sees who changes only the class name: both sides on their defaults. */
record Swap(Bench bench, long seed) {
  private static final int PARTITIONS = 8;

  /** A fit that takes longer than this is timed once, after the warm-up. */
  private static final double LONG_SECONDS = 5;

  /** The shapes that pipelines produce. The solver was tuned without the last seven. */
  static final List<SwapCase> PIPELINES =
      List.of(
          new SwapCase(LOGISTIC, "300,000 hashed ads", 0.01, 0),
          new SwapCase(LOGISTIC, "300,000 hashed ads", 0.001, 0.5),
          new SwapCase(SVC, "300,000 hashed ads", 0.01, 0),
          new SwapCase(LOGISTIC, "80,000 one-hot ads", 0.01, 0),
          new SwapCase(LOGISTIC, "100,000 documents", 0.01, 0),
          new SwapCase(SVC, "100,000 documents", 0.01, 0),
          new SwapCase(LOGISTIC, "documents of 40 classes", 0.01, 0),
          new SwapCase(LOGISTIC, "768 embeddings", 0.001, 0),
          new SwapCase(LOGISTIC, "256 embeddings of 30 classes", 0.001, 0),
          new SwapCase(LOGISTIC, "256 embeddings of 30 classes", 0.001, 0.5),
          new SwapCase(LOGISTIC, "23 numbers of 120 classes", 0.001, 0),
          new SwapCase(LINEAR, "genotypes", 0.01, 0.5),
          new SwapCase(LINEAR, "40,000 hashed costs", 0, 0),
          new SwapCase(LOGISTIC, "hashed bank-additional", 0.01, 0),
          new SwapCase(LOGISTIC, "imdb-words as TF-IDF", 0.01, 0),
          new SwapCase(LOGISTIC, "news20 as TF-IDF", 0.01, 0.2),
          new SwapCase(LOGISTIC, "hashed adult", 0.001, 1),
          new SwapCase(SVC, "one-hot adult", 0.001, 0),
          new SwapCase(SVC, "80,000 one-hot ads", 0.1, 0),
          new SwapCase(LOGISTIC, "100,000 documents", 0.002, 1),
          new SwapCase(LINEAR, "120,000 one-hot costs", 0.1, 0));

  /** Public data sets as they come. */
  static final List<SwapCase> PUBLIC =
      List.of(
          new SwapCase(LOGISTIC, "a9a.train.svm", 0.001, 0),
          new SwapCase(LOGISTIC, "w8a.svm", 0.001, 1),
          new SwapCase(LOGISTIC, "cover.csv", 0.001, 0),
          new SwapCase(LOGISTIC, "satimage.svm", 0.001, 0),
          new SwapCase(LOGISTIC, "clicks.train.svm", 0.01, 0),
          new SwapCase(LOGISTIC, "imdb-words.test.svm", 0.001, 0.5),
          new SwapCase(LOGISTIC, "imdb-words.test.svm", 0.002, 1),
          new SwapCase(LOGISTIC, "news20.train.svm", 0.01, 0),
          new SwapCase(LINEAR, "casp.csv", 0.01, 0),
          new SwapCase(LINEAR, "bikeshare.svm", 0.1, 0.5),
          new SwapCase(LINEAR, "imdb-words.test.svm", 0.1, 0),
          new SwapCase(LINEAR, "imdb-words.test.svm", 0.003, 1),
          new SwapCase(SVC, "mushrooms.svm", 0.01, 0),
          new SwapCase(SVC, "campaign.csv", 0.01, 0),
          new SwapCase(SVC, "a9a.train.svm", 0.01, 0),
          new SwapCase(SVC, "imdb-words.test.svm", 0.1, 0));

  /** No parameter set, and so no penalty. */
  static final List<SwapCase> DEFAULTS =
      List.of(
          new SwapCase(LOGISTIC, "a9a.train.svm", 0, 0),
          new SwapCase(LOGISTIC, "300,000 hashed ads", 0, 0),
          new SwapCase(LOGISTIC, "imdb-words as TF-IDF", 0, 0),
          new SwapCase(SVC, "a9a.train.svm", 0, 0),
          new SwapCase(SVC, "imdb-words.test.svm", 0, 0));

  private record Side(Transformer model, Meter meter, double seconds) {}

  /** Races the cases whose names match a regex. */
  void print(List<SwapCase> cases, String names) throws Exception {
    warmUp();
    Bench.header(
        "Estimator, data, `regParam`, `elasticNetParam`",
        "Proxfit, s",
        "MLlib, s",
        "Ratio",
        "Jobs, and MLlib's",
        "MB, and MLlib's",
        "MLlib's objective over Proxfit's, less 1",
        "Proxfit's rounds");
    List<Double> ratios = new ArrayList<>();
    for (SwapCase problem : cases) {
      if (problem.name().matches(names)) {
        Dataset<Row> data =
            Bench.cached(new PipelineData(bench, seed).named(problem.data()), PARTITIONS);
        ratios.add(race(problem, data));
        data.unpersist(true);
      }
    }
    Bench.summarise(ratios);
  }

  /** Otherwise the side that goes first would pay for starting Spark and compiling its loops. */
  private void warmUp() {
    Dataset<Row> data = bench.frame(bench.folder().resolve(PUBLIC.get(0).data()), PARTITIONS);
    for (SwapCase.Kind kind : SwapCase.Kind.values()) {
      SwapCase problem = new SwapCase(kind, "", 0.01, 0.5);
      problem.proxfit(PARTITIONS).fit(data);
      problem.mllib().fit(data);
    }
    data.unpersist(true);
  }

  private double race(SwapCase problem, Dataset<Row> data) throws Exception {
    Side own = measure(problem.proxfit(PARTITIONS), data);
    Side theirs = measure(problem.mllib(), data);
    ProxSummary summary = ProxSummary.of(own.model);
    Bench.row(
        "%s | %.2f | %.2f | %.1f | %d, %d | %.1f, %.1f | %.0e | %d%s",
        problem.name(),
        own.seconds,
        theirs.seconds,
        theirs.seconds / own.seconds,
        own.meter.jobs(),
        theirs.meter.jobs(),
        own.meter.bytes() / 1e6,
        theirs.meter.bytes() / 1e6,
        problem.objective(theirs.model, data) / problem.objective(own.model, data) - 1,
        summary.rounds(),
        summary.converged() ? "" : ", `" + summary.stopReason() + "`");
    return theirs.seconds / own.seconds;
  }

  private Side measure(Estimator<?> estimator, Dataset<Row> data) throws Exception {
    List<Bench.Timed<Transformer>> runs = new ArrayList<>();
    Meter meter =
        Meter.of(bench.context().sc(), () -> runs.add(Bench.timed(() -> estimator.fit(data))));
    double first = runs.get(0).seconds();
    return new Side(
        runs.get(0).value(),
        meter,
        first > LONG_SECONDS ? first : Bench.medians(3, () -> estimator.fit(data))[0]);
  }
}
