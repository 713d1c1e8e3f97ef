package io.proxfit.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Small tables whose rows have the form {label, feature, …}. */
public final class Tables {
  private Tables() {}

  /** Rows drawn from a fixed seed. */
  public static double[][] drawn(int rows, Function<Random, double[]> row) {
    Random random = new Random(rows);
    return Stream.generate(() -> row.apply(random)).limit(rows).toArray(double[][]::new);
  }

  /** Two normal features, and a class whose log-odds are 2 x0 − x1. */
  public static double[][] classes(int rows) {
    return drawn(
        rows,
        random -> {
          double x0 = random.nextGaussian();
          double x1 = random.nextGaussian();
          return new double[] {
            random.nextDouble() * (1 + Math.exp(x1 - 2 * x0)) < 1 ? 1 : 0, x0, x1
          };
        });
  }

  /** Two normal features, and the quantity 1 + 2 x0 − x1 with noise. */
  public static double[][] quantities(int rows) {
    return drawn(
        rows,
        random -> {
          double x0 = random.nextGaussian();
          double x1 = random.nextGaussian();
          return new double[] {1 + 2 * x0 - x1 + random.nextGaussian(), x0, x1};
        });
  }

  /** A CSV file with the columns label, x0, x1, …, in which every digit is kept. */
  public static Path csv(Path folder, double[]... rows) throws IOException {
    String header =
        IntStream.range(0, rows[0].length - 1)
            .mapToObj(j -> ",x" + j)
            .collect(Collectors.joining("", "label", "\n"));
    return text(
        folder,
        Arrays.stream(rows)
            .map(
                row ->
                    Arrays.stream(row).mapToObj(Double::toString).collect(Collectors.joining(",")))
            .collect(Collectors.joining("\n", header, "\n")));
  }

  public static Path text(Path folder, CharSequence text) throws IOException {
    return Files.writeString(Files.createTempFile(folder, "data", ""), text);
  }

  /** A file of a header and some lines. Each is given by its number, from 0. */
  public static Path lines(Path folder, String header, int rows, IntFunction<String> line)
      throws IOException {
    return text(
        folder,
        IntStream.range(0, rows)
            .mapToObj(line)
            .collect(Collectors.joining("\n", header + "\n", "\n")));
  }
}
