package io.proxfit.cli;

import static io.proxfit.option.ModelOptions.LOSS;
import static java.util.Objects.requireNonNullElse;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.model.Coefficients;
import io.proxfit.option.LossKind;
import io.proxfit.option.Range;
import io.proxfit.option.Settings;
import io.proxfit.problem.LinearModel;
import io.proxfit.storage.Destination;
import io.proxfit.storage.Storage;
import io.proxfit.synthetic.Clicks;
import io.proxfit.synthetic.Generated;
import io.proxfit.synthetic.Impressions;
import io.proxfit.synthetic.Measurements;
import io.proxfit.synthetic.NestedClicks;
import io.proxfit.synthetic.Policies;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Writes seeded data from a known model. It starts no Spark. */
@Command(
    name = "generate",
    description = "Write seeded synthetic data from a known model.",
    footer =
        "%nExample:%n  proxfit generate clicks --rows 100000 --output clicks.svm --truth truth.csv")
final class GenerateCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "KIND",
      description =
          "clicks (sparse one-hot LIBSVM), dense (tall CSV), ads (a raw click log) or insurance (a"
              + " table of policies).")
  private String kind;

  @Option(names = "--rows", paramLabel = "N", description = "Default: 100000.")
  private long rows = 100_000;

  @Option(
      names = "--features",
      paramLabel = "N",
      description =
          "Default: 100000 for clicks, a fifth of the rows for nested ones, 20 for dense.")
  private @Nullable Integer features;

  @Option(
      names = "--fields",
      paramLabel = "N",
      description = "The nonzeros in each row of clicks. Default: 30.")
  private @Nullable Integer fields;

  @Option(
      names = "--nested",
      description =
          "Clicks like the EMSO paper's log: fields that depend on each other, about 59 nonzeros in"
              + " a row, and one click in 16.")
  private boolean nested;

  @Option(
      names = "--loss",
      paramLabel = "NAME",
      description =
          "How labels are drawn: logistic (default), squared, poisson, gamma, tweedie,"
              + " negative-binomial, probit or cloglog.")
  private @Nullable String loss;

  @Option(names = "--seed", paramLabel = "N", description = "Default: 1.")
  private long seed = Settings.DEFAULT.seed();

  @Option(names = "--output", paramLabel = "FILE", description = "Default: standard output.")
  private @Nullable String output;

  @Option(names = "--overwrite", description = "Replace the file that is there.")
  private boolean overwrite;

  @Option(
      names = "--truth",
      paramLabel = "FILE",
      description = "Write the true model, in the form of train's coefficients.")
  private @Nullable String truth;

  @Override
  public void run() {
    Generated data = data();
    Storage storage = new Storage(new Configuration(), "");
    Destination file =
        output == null ? null : Destination.file(storage, "--output", output, List.of());
    Destination model =
        truth == null ? null : Destination.file(storage, "--truth", truth, List.of());
    if (file != null && !overwrite) {
      file.requireNew("--output");
    }
    Destination.Text text =
        out -> {
          out.write(data.header());
          for (long row = 0; row < rows; row++) {
            out.write(data.line(row));
            // A pipe's reader may have gone, which a PrintWriter does not say by itself.
            if (row % 4096 == 0 && out instanceof PrintWriter printer && printer.checkError()) {
              return;
            }
          }
        };
    if (file != null) {
      file.writeText(text);
      spec.commandLine()
          .getOut()
          .println("Wrote " + MessageSink.count(rows, "row") + " to " + output + ".");
    } else {
      try {
        text.writeTo(spec.commandLine().getOut());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    if (model != null) {
      int[] used = IntStream.range(0, data.width()).filter(j -> data.coefficient(j) != 0).toArray();
      Coefficients.write(
          model,
          new LinearModel(
              data.width(),
              used,
              new double[][] {Arrays.stream(used).mapToDouble(data::coefficient).toArray()},
              new double[] {data.intercept()}),
          data::name,
          IntUnaryOperator.identity(),
          List.of("coefficient"));
    }
  }

  private Generated data() {
    Range.POSITIVE.require(Message.option("rows"), rows);
    Range.POSITIVE.require(Message.option("features"), features);
    if (nested && (!kind.equals("clicks") || fields != null)) {
      throw new InvalidInputException(
          "--nested is a form of clicks, with fields of its own. %s",
          kind.equals("clicks") ? "Leave out --fields." : "Leave it out.");
    }
    if (kind.equals("insurance") || kind.equals("ads")) {
      if (features != null || fields != null || loss != null) {
        throw new InvalidInputException(
            "The %s table has fixed columns. Leave out --features, --fields and --loss.", kind);
      }
      return kind.equals("ads") ? new Impressions(seed) : new Policies(seed);
    }
    if (kind.equals("dense") && fields != null) {
      throw new InvalidInputException(
          "--fields is for clicks, and dense data has none. Leave it out.");
    }
    LossKind labels = loss == null ? LossKind.LOGISTIC : LOSS.accept(loss);
    if (labels.create().family() == null) {
      throw new InvalidInputException(
          "generate cannot draw labels for --loss %s. Choose logistic, squared, poisson, gamma,"
              + " tweedie, negative-binomial, probit or cloglog.",
          labels.label());
    }
    if (nested) {
      long usual = Math.max(NestedClicks.LEAST_FEATURES, rows / NestedClicks.ROWS_PER_FEATURE);
      return new NestedClicks(
          requireNonNullElse(features, (int) Math.min(usual, Integer.MAX_VALUE)), labels, seed);
    }
    int width = requireNonNullElse(features, kind.equals("dense") ? 20 : 100_000);
    return switch (kind) {
      case "clicks" ->
          new Clicks(
              width,
              requireNonNullElse(fields, Math.max(1, Math.min(30, width / 2))),
              labels,
              seed);
      case "dense" -> new Measurements(width, labels, seed);
      default ->
          throw new InvalidInputException(
              "There is no kind of data \"%s\". Choose clicks, dense, ads or insurance.", kind);
    };
  }
}
