package io.proxfit.cli;

import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.Version;
import io.proxfit.cluster.Jobs;
import io.proxfit.option.DataOptions;
import io.proxfit.option.ModelOptions;
import io.proxfit.option.SolverOptions;
import io.proxfit.option.Topic;
import io.proxfit.problem.DivergenceException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;

/** The entry point of the command, under the launcher and under spark-submit. */
@Command(
    name = "proxfit",
    scope = CommandLine.ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    versionProvider = Main.class,
    sortOptions = false,
    sortSynopsis = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 100,
    description = "Fits regularised linear models on Apache Spark, in few communication rounds.",
    footer =
        "%nExample:%n  proxfit train data-samples/clicks.svm --l2 1e-3 --no-standardize --output"
            + " model",
    subcommands = {
      TrainCommand.class,
      PredictCommand.class,
      EvaluateCommand.class,
      ExportCommand.class,
      CompareCommand.class,
      GenerateCommand.class,
      ExperimentCommand.class,
      ClasspathCommand.class,
      CompletionCommand.class
    })
public final class Main implements CommandLine.IVersionProvider {
  private static final int BAD_INPUT = 2;
  private static final int FAILURE = 1;

  private Main() {}

  /** Runs a command. It exits only on failure, because YARN takes any exit of a driver for one. */
  public static void main(String[] arguments) {
    SparkOptions.setUpLogging(List.of(arguments).contains("--verbose"));
    int status = DriverOutcome.relay((out, err) -> run(arguments, out, err));
    if (status != 0) {
      System.exit(status);
    }
  }

  /** Runs a command, and returns its exit status. */
  static int run(String[] arguments, PrintWriter out, PrintWriter err) {
    CommandLine line = parser().setOut(out).setErr(err);
    line.setParameterExceptionHandler(
        (failure, given) -> {
          err.println("proxfit: " + advice(failure));
          return BAD_INPUT;
        });
    boolean verbose = List.of(arguments).contains("--verbose");
    line.setExecutionExceptionHandler((failure, command, parsed) -> explain(failure, verbose, err));
    try {
      return line.execute(arguments);
    } catch (OutOfMemoryError e) {
      return explain(e, verbose, err);
    } finally {
      out.flush();
      err.flush();
    }
  }

  static CommandLine parser() {
    CommandLine line = new CommandLine(new Main());
    List<Topic> reading = List.of(DataOptions.READING);
    List<Topic> racing = new ArrayList<>(Topic.all());
    racing.removeAll(List.of(ModelOptions.ERRORS, ModelOptions.PATHS, SolverOptions.RUNS));
    Map.of(
            "train",
            Topic.all(),
            "compare",
            racing,
            "predict",
            reading,
            "evaluate",
            reading,
            "experiment",
            reading)
        .forEach(
            (name, topics) ->
                Flags.add(
                    requireNonNull(line.getSubcommands().get(name)).getCommandSpec(), topics));
    return line.setExpandAtFiles(false);
  }

  private static String advice(CommandLine.ParameterException failure) {
    String message =
        String.valueOf(failure.getMessage())
            .replace("is not a double", "is not a number")
            .replaceAll("is not an? (int|long)", "is not a whole number");
    if (failure instanceof CommandLine.UnmatchedArgumentException unmatched
        && !unmatched.getUnmatched().isEmpty()) {
      String word = unmatched.getUnmatched().get(0);
      CommandSpec command = failure.getCommandLine().getCommandSpec();
      Set<String> known =
          word.startsWith("-") ? command.optionsMap().keySet() : command.subcommands().keySet();
      message =
          known.stream()
              .min(
                  Comparator.comparingInt(
                      name ->
                          org.apache.commons.text.similarity.LevenshteinDistance
                              .getDefaultInstance()
                              .apply(name, word)))
              .map(
                  nearest ->
                      String.format(
                          "Unknown %s %s. Did you mean %s?",
                          word.startsWith("-") ? "option" : "command", word, nearest))
              .orElse(
                  "Unexpected argument "
                      + word
                      + ". If the shell expanded a glob, put it in quotes.");
    }
    return message
        + (message.endsWith("?") || message.endsWith(".") ? "" : ".")
        + " See "
        + failure.getCommandLine().getCommandSpec().qualifiedName()
        + " --help.";
  }

  private static int explain(Throwable failure, boolean verbose, PrintWriter err) {
    if (org.apache.hadoop.util.ShutdownHookManager.get().isShutdownInProgress()) {
      return FAILURE;
    }
    List<Throwable> causes =
        org.apache.commons.lang3.exception.ExceptionUtils.getThrowableList(failure);
    Optional<Throwable> invalid =
        Optional.of(failure instanceof Exception known ? Jobs.explain(known) : failure)
            .filter(InvalidInputException.class::isInstance);
    if (verbose) {
      failure.printStackTrace(err);
    }
    String message = invalid.orElse(failure).getMessage();
    if (causes.stream().anyMatch(OutOfMemoryError.class::isInstance)) {
      message =
          "Out of memory. Give Spark more with --driver-memory 8g, and on a cluster --conf"
              + " spark.executor.memory=8g.";
    } else if (invalid.isEmpty()
        && !(failure instanceof DivergenceException || failure instanceof UncheckedIOException)) {
      message =
          failure.toString().lines().findFirst().orElse("")
              + (verbose ? "" : " (--verbose shows more.)");
    }
    err.println("proxfit: " + message);
    return invalid.isPresent() ? BAD_INPUT : FAILURE;
  }

  @Override
  public String[] getVersion() {
    return new String[] {"proxfit " + Version.current()};
  }
}
