package io.proxfit.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.proxfit.ml.ProxLogisticRegression;
import io.proxfit.ml.ProxSummary;
import io.proxfit.testing.Meter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Proxfit against MLlib: the time of fit, from the same cached DataFrame, to within 1e-6 of the
 * optimum. Proxfit has its defaults. MLlib has its fastest block size and just enough iterations.
 */
record Race(Bench bench) {
  private static final double ACCURACY = 1e-6;
  private static final int MAX_ITERATIONS = 1000;

  /** A peer that takes longer than this is timed once, by the run that finds its iterations. */
  private static final double LONG_SECONDS = 20;

  /** A case without a file has generated data. */
  record Case(String name, String file, double l2, double l1, boolean standardize) {
    <E extends LogisticRegression> E set(E estimator) {
      estimator
          .setRegParam(l1 + l2)
          .setElasticNetParam(l1 / (l1 + l2))
          .setStandardization(standardize);
      return estimator;
    }
  }

  static final List<Case> CASES =
      List.of(
          new Case("words-l2", "imdb-words.train.svm", 4e-6, 0, false),
          new Case("words-standardized", "imdb-words.train.svm", 0.01, 0, true),
          new Case("words-l1", "imdb-words.train.svm", 0, 1e-4, false),
          new Case("bigrams", "imdb-bigrams.train.svm", 4e-6, 0, false),
          new Case("url", "url-slice.svm", 1e-3, 0, false),
          new Case("clicks", "clicks.train.svm", 1e-4, 0, false),
          new Case("a9a-l2", "a9a.train.svm", 1e-5, 0, true),
          new Case("cover-l2", "cover.csv", 1e-6, 0, true),
          new Case("campaign", "campaign.csv", 1e-5, 0, true),
          new Case("news20-multinomial", "news20.train.svm", 1e-5, 0, false),
          new Case("generated-clicks", "", 1e-5, 0, false));

  /** Where MLlib is hardest to beat: strong penalties, and L1 that leaves thousands of features. */
  static final List<Case> CLOSE =
      List.of(
          new Case("words-strong", "imdb-words.train.svm", 1, 0, true),
          new Case("words-strong-l1", "imdb-words.train.svm", 0, 0.01, true),
          new Case("words-net", "imdb-words.train.svm", 5e-3, 5e-3, true),
          new Case("words-weak-net", "imdb-words.train.svm", 1e-3, 1e-3, true),
          new Case("words-weak-l1", "imdb-words.train.svm", 0, 2e-3, true),
          new Case("clicks-strong", "clicks.train.svm", 0.1, 0, true),
          new Case("cover-strong", "cover.csv", 0.1, 0, true),
          new Case("generated-dense", "", 1e-3, 0, true));

  /** MLlib's settings, and what its first full run showed. */
  private record Peer(double blockSize, int iterations, double distance, double seconds) {}

  void print(List<Case> cases, String names) throws Exception {
    Bench.header(
        "Case",
        "Proxfit, s",
        "MLlib, s",
        "Ratio",
        "Rounds",
        "MLlib iterations",
        "Jobs",
        bench.spark().sparkContext().isLocal() ? "Peak heap, MB" : "MB sent",
        "Cache against MLlib's");
    List<Double> ratios = new ArrayList<>();
    for (Case problem : cases) {
      if (problem.name.matches(names)) {
        Dataset<Row> data = bench.frame(file(problem), 2);
        ratios.add(race(problem, data));
        data.unpersist(true);
      }
    }
    Bench.summarise(ratios);
  }

  private Path file(Case problem) {
    return switch (problem.name) {
      case "generated-clicks" -> Bench.clicks();
      case "generated-dense" -> Bench.generated("dense", 60_000, 300);
      default -> bench.folder().resolve(problem.file);
    };
  }

  private double race(Case problem, Dataset<Row> data) throws Exception {
    ProxSummary precise =
        ProxSummary.of(problem.set(new ProxLogisticRegression()).setTol(1e-8).fit(data));
    double optimum = precise.objective();
    // With thousands of nonzeros under L1 alone, rounding keeps the gap from that last digit.
    if (problem.name.equals("words-weak-l1")) {
      assertThat(precise.dualityGap()).isLessThan(1e-7 * optimum);
    } else {
      assertThat(precise.converged()).isTrue();
    }
    ProxSummary[] latest = new ProxSummary[1];
    Meter.Work own =
        () -> latest[0] = ProxSummary.of(problem.set(new ProxLogisticRegression()).fit(data));
    Meter[] meter = new Meter[1];
    double heap = Bench.peakMegabytes(() -> meter[0] = Meter.of(bench.spark().sparkContext(), own));
    assertThat(latest[0].objective() / optimum - 1).isLessThan(ACCURACY);
    // On two cores the compiler needs a while to catch up.
    for (long end = System.nanoTime() + 5_000_000_000L; System.nanoTime() < end; ) {
      own.run();
    }
    Meter theirs = Meter.of(bench.spark().sparkContext(), () -> mllib(problem, 0, 1).fit(data));
    Peer peer = tune(problem, data, optimum);
    double[] seconds =
        peer.seconds > LONG_SECONDS
            ? new double[] {Bench.medians(3, own)[0], peer.seconds}
            : Bench.medians(
                peer.seconds > 10 ? 3 : 5,
                own,
                () -> mllib(problem, peer.blockSize, peer.iterations).fit(data));
    Bench.row(
        "%s | %.2f | %.2f | %.1f | %d | %s | %d | %.0f | %.2f",
        problem.name,
        seconds[0],
        seconds[1],
        seconds[1] / seconds[0],
        latest[0].rounds(),
        peer.distance > ACCURACY
            ? String.format(Locale.ROOT, "%d, still %.0e off", peer.iterations, peer.distance)
            : peer.iterations,
        meter[0].jobs(),
        bench.spark().sparkContext().isLocal() ? heap : meter[0].bytes() / 1e6,
        (double) meter[0].cachedBytes() / theirs.cachedBytes());
    return seconds[1] / seconds[0];
  }

  private static LogisticRegression mllib(Case problem, double blockSize, int iterations) {
    return problem
        .set(new LogisticRegression())
        .setMaxBlockSizeInMB(blockSize)
        .setMaxIter(iterations)
        .setTol(0);
  }

  private Peer tune(Case problem, Dataset<Row> data, double optimum) throws Exception {
    double[] sizes = {0.25, 1, 16};
    double[] trials =
        Bench.medians(
            1,
            Arrays.stream(sizes)
                .<Meter.Work>mapToObj(size -> () -> mllib(problem, size, 4).fit(data))
                .toArray(Meter.Work[]::new));
    double size =
        sizes[
            IntStream.range(0, sizes.length)
                .boxed()
                .min(Comparator.comparingDouble(s -> trials[s]))
                .orElseThrow()];
    // A tolerance that ends the run soon after the goal spares most of the thousand iterations.
    for (double tolerance = 1e-9; ; tolerance = 0) {
      LogisticRegression estimator = mllib(problem, size, MAX_ITERATIONS).setTol(tolerance);
      Bench.Timed<double[]> run =
          Bench.timed(() -> estimator.fit(data).summary().objectiveHistory());
      double[] history = run.value();
      int needed =
          IntStream.range(0, history.length)
              .filter(i -> history[i] / optimum - 1 <= ACCURACY)
              .findFirst()
              .orElse(history.length - 1);
      double distance = history[needed] / optimum - 1;
      if (distance <= ACCURACY || tolerance == 0 || needed == MAX_ITERATIONS) {
        return new Peer(size, needed, distance, run.seconds() * needed / (history.length - 1));
      }
    }
  }
}
