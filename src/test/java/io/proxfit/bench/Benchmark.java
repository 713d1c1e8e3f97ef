package io.proxfit.bench;

import java.nio.file.Path;
import org.apache.spark.sql.SparkSession;

/** The entry point of submit/benchmark: one section, as a Markdown table on standard output. */
public final class Benchmark {
  /** That of the generated tables. */
  private static final long SEED = Long.parseLong(System.getenv().getOrDefault("SEED", "1"));

  private Benchmark() {}

  /**
   * The arguments are the folder of data, the section, and for a race optionally a regex of cases.
   */
  public static void main(String[] arguments) throws Exception {
    Path data = Path.of(arguments[0]);
    if (arguments[1].equals("kernels")) {
      Kernels.print();
      return;
    }
    if (arguments[1].equals("glum")) {
      new Glum(data).print();
      return;
    }
    SparkSession spark =
        SparkSession.builder()
            .master(System.getProperty("spark.master", "local[2]"))
            .config("spark.ui.enabled", false)
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.driver.maxResultSize", "0")
            .config("spark.sql.shuffle.partitions", 2)
            .getOrCreate();
    try {
      Bench bench = new Bench(spark, data);
      String cases = arguments.length > 2 ? arguments[2] : ".*";
      switch (arguments[1]) {
        case "swap" -> new Swap(bench, SEED).print(Swap.PUBLIC, cases);
        case "pipelines" -> new Swap(bench, SEED).print(Swap.PIPELINES, cases);
        case "defaults" -> new Swap(bench, SEED).print(Swap.DEFAULTS, cases);
        case "race" -> new Race(bench).print(Race.CASES, cases);
        case "partitions" -> new ManyPartitions(bench).print();
        case "tweedie" -> new Tweedie(bench).print();
        case "close" -> new Race(bench).print(Race.CLOSE, cases);
        case "solvers" -> new Solvers(bench).print();
        case "papers" -> new PaperSolvers(bench).print();
        case "scaling" -> new Scaling(bench).print();
        case "beyond-memory" -> new Scaling(bench).printBeyondMemory();
        case "wide" -> new Scaling(bench).printWide();
        case "widest" -> new Widest(bench).print(cases);
        case "peers" -> new Peers(bench).print();
        case "tuning" -> new TuningRace(bench, SEED).print();
        case "formulas" -> new Production(bench, SEED).printFormulas();
        case "updates" -> new Production(bench, SEED).printUpdates();
        case "onnx" -> new Production(bench, SEED).printOnnx();
        case "agreement" -> new Effects(bench, SEED).printAgreement(cases);
        case "effects" -> new Effects(bench, SEED).printRaces(cases);
        case "levels" -> new Effects(bench, SEED).printLevels(cases);
        case "rounds" -> new SteadyRounds(bench, SEED).print();
        default -> throw new IllegalArgumentException("There is no section " + arguments[1]);
      }
    } finally {
      spark.stop();
    }
  }
}
