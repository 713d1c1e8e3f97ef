package io.proxfit.model;

import io.proxfit.data.csv.CsvText;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.encoding.FeatureIndex;
import io.proxfit.data.schema.LabelCoding;
import io.proxfit.inference.Estimate;
import io.proxfit.problem.LinearModel;
import io.proxfit.storage.Destination;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The coefficients file: the intercept, and then each feature that has a coefficient. */
public final class Coefficients {
  private Coefficients() {}

  /** The name of each of a model's outputs. */
  public static List<String> outputs(LinearModel model, Encoding encoding, LabelCoding labels) {
    return model.outputs() == 1
        ? List.of("coefficient")
        : labels.classes().isEmpty() ? encoding.labels() : labels.classes();
  }

  public static void write(
      Destination destination, LinearModel model, Encoding encoding, LabelCoding labels) {
    FeatureIndex index = new FeatureIndex(encoding);
    write(destination, model, index::name, index.ranks(), outputs(model, encoding, labels));
  }

  /** {@code ranks} gives each feature's place in the list. */
  public static void write(
      Destination destination,
      LinearModel model,
      IntFunction<String> names,
      IntUnaryOperator ranks,
      List<String> outputs) {
    destination.writeText(
        out -> {
          out.write(CsvText.line(Stream.concat(Stream.of("feature"), outputs.stream()).toList()));
          for (Iterator<List<Object>> lines = lines(model, names, ranks).iterator();
              lines.hasNext(); ) {
            out.write(CsvText.line(lines.next()));
          }
        });
  }

  /** The lines below the header. */
  public static Stream<List<Object>> lines(
      LinearModel model, IntFunction<String> names, IntUnaryOperator ranks) {
    int[] features = model.features();
    long[] order =
        IntStream.range(0, features.length)
            .filter(q -> Arrays.stream(model.values()).anyMatch(output -> output[q] != 0))
            .mapToLong(q -> (long) ranks.applyAsInt(features[q]) << 32 | q)
            .sorted()
            .toArray();
    return Stream.concat(
        Stream.of(line("(intercept)", Arrays.stream(model.intercepts()).boxed())),
        Arrays.stream(order)
            .mapToObj(
                entry ->
                    line(
                        names.apply(features[(int) entry]),
                        Arrays.stream(model.values()).map(output -> output[(int) entry] + 0.0))));
  }

  /** With standard errors. A figure that does not exist is an empty cell. */
  public static void write(
      Destination destination, List<Estimate> table, IntFunction<String> names) {
    destination.writeText(
        out -> {
          out.write(CsvText.line(Estimate.COLUMNS));
          if (table.isEmpty() || table.get(0).feature() != Estimate.INTERCEPT) {
            out.write(
                CsvText.line(
                    Arrays.asList(
                        Arrays.copyOf(
                            new Object[] {"(intercept)", 0.0}, Estimate.COLUMNS.size()))));
          }
          for (Estimate estimate : table) {
            out.write(CsvText.line(estimate.cells(names)));
          }
        });
  }

  private static List<Object> line(String first, Stream<?> rest) {
    return Stream.<Object>concat(Stream.of(first), rest).toList();
  }
}
