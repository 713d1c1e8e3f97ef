package io.proxfit.bench;

import io.proxfit.block.Block;
import io.proxfit.block.BlockBuilder;
import io.proxfit.block.Columns;
import io.proxfit.local.CoordinateFrame;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.option.LossKind;
import io.proxfit.testing.Given;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * The inner loops on one core, over blocks larger than the processor's cache, beside a plain read.
 */
@State(Scope.Benchmark)
public class Kernels {
  private static final int FEATURES = 20_000;
  private static final int PER_ROW = 100;
  private static final long ENTRIES = 60_000_000;

  /** Whether entries have values, which makes them 10 bytes each instead of 2. */
  @org.openjdk.jmh.annotations.Param({"true", "false"})
  public boolean valued;

  private final List<Block> blocks = new ArrayList<>();
  private final double[] rows = new double[Columns.MAX_ROWS];
  private final double[] model = new SplittableRandom(2).doubles(FEATURES + 1, -0.1, 0.1).toArray();
  private long[] memory = new long[0];
  private long parcels;

  private final Shipment<CoordinateFrame> frame =
      new Given<>(
          0,
          new CoordinateFrame(
              IntStream.range(0, FEATURES).toArray(),
              DoubleStream.generate(() -> 1).limit(FEATURES).toArray(),
              1,
              new double[] {0, 1},
              1,
              null));

  @Setup
  public void build() {
    SplittableRandom random = new SplittableRandom(1);
    BlockBuilder builder = new BlockBuilder(1);
    for (long row = 1; row <= ENTRIES / PER_ROW; row++) {
      for (int field = 0; field < PER_ROW; field++) {
        builder.add(
            field * (FEATURES / PER_ROW) + random.nextInt(FEATURES / PER_ROW),
            valued ? random.nextDouble(0.5, 1) : 1);
      }
      builder.label(0, row % 2);
      builder.endRow(1, 0);
      if (builder.isFull() || row == ENTRIES / PER_ROW) {
        blocks.add(builder.build(blocks.size()));
      }
    }
    memory = new long[(int) (ENTRIES * bytes(valued) / Long.BYTES)];
  }

  private static int bytes(boolean valued) {
    return valued ? 10 : 2;
  }

  /** Reads as many bytes as the blocks have. */
  @org.openjdk.jmh.annotations.Benchmark
  public long plainRead() {
    long sum = 0;
    for (long word : memory) {
      sum += word;
    }
    return sum;
  }

  /** Margins, derivatives and moments, which reads the blocks twice. */
  @org.openjdk.jmh.annotations.Benchmark
  public double statistics() {
    Shipment<double[]> at = new Given<>(++parcels, model);
    return blocks.stream()
        .mapToDouble(
            block ->
                Shard.of(block, frame)
                    .statistics(at, LossKind.LOGISTIC.create())
                    .message(null)
                    .scalars()[0])
        .sum();
  }

  /** The same without the features' curvatures, as in a secant round. */
  @org.openjdk.jmh.annotations.Benchmark
  public double gradient() {
    Shipment<double[]> at = new Given<>(++parcels, model);
    return blocks.stream()
        .mapToDouble(
            block -> Shard.of(block, frame).slopes(at, LossKind.LOGISTIC.create()).scalars()[0])
        .sum();
  }

  /** The second read of the statistics. */
  @org.openjdk.jmh.annotations.Benchmark
  public double moments() {
    double[] out = new double[3];
    double sum = 0;
    for (Block block : blocks) {
      double[] terms = block.columns().interleave(rows, rows);
      for (int column = 0; column < FEATURES; column++) {
        block.columns().moments(column, terms, out);
        sum += out[0] + out[1] + out[2];
      }
    }
    return sum;
  }

  @org.openjdk.jmh.annotations.Benchmark
  public double dot() {
    double sum = 0;
    for (Block block : blocks) {
      for (int column = 0; column < FEATURES; column++) {
        sum += block.columns().dot(column, rows);
      }
    }
    return sum;
  }

  @org.openjdk.jmh.annotations.Benchmark
  public double add() {
    for (Block block : blocks) {
      for (int column = 0; column < FEATURES; column++) {
        block.columns().addTo(column, model[column], rows);
      }
    }
    return rows[0];
  }

  static void print() throws RunnerException {
    Collection<RunResult> results =
        new Runner(
                new OptionsBuilder()
                    .include(Kernels.class.getName())
                    .forks(1)
                    .warmupIterations(2)
                    .warmupTime(TimeValue.seconds(1))
                    .measurementIterations(3)
                    .measurementTime(TimeValue.seconds(1))
                    .verbosity(VerboseMode.SILENT)
                    .build())
            .run();
    Bench.header(
        "Kernel",
        "Bytes a nonzero",
        "Million nonzeros a second",
        "GB a second",
        "Part of the plain read");
    double plain =
        results.stream()
            .filter(result -> name(result).equals("plainRead") && isValued(result))
            .mapToDouble(Kernels::gigabytes)
            .findFirst()
            .orElseThrow();
    for (RunResult result : results) {
      Bench.row(
          "%s | %d | %.0f | %.1f | %.2f",
          name(result),
          bytes(isValued(result)),
          ENTRIES * result.getPrimaryResult().getScore() / 1e6,
          gigabytes(result),
          gigabytes(result) / plain);
    }
  }

  private static String name(RunResult result) {
    return result.getPrimaryResult().getLabel();
  }

  private static boolean isValued(RunResult result) {
    return Boolean.parseBoolean(result.getParams().getParam("valued"));
  }

  private static double gigabytes(RunResult result) {
    int reads = name(result).matches("statistics|gradient") ? 2 : 1;
    return reads * bytes(isValued(result)) * ENTRIES * result.getPrimaryResult().getScore() / 1e9;
  }
}
