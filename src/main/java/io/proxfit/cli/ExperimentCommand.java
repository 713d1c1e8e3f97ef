package io.proxfit.cli;

import static io.proxfit.option.DataOptions.LABEL;

import io.proxfit.Message;
import io.proxfit.data.TrainingData;
import io.proxfit.data.files.Partitioning;
import io.proxfit.data.files.Source;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.experiment.ExperimentContext;
import io.proxfit.experiment.Experiments;
import io.proxfit.experiment.Figure;
import io.proxfit.option.Range;
import io.proxfit.option.Settings;
import io.proxfit.storage.Destination;
import io.proxfit.storage.InputFile;
import io.proxfit.storage.Storage;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Reproduces the papers' figures. */
@Command(
    name = "experiment",
    description = "Reproduce a figure of the papers, as NAME.csv and NAME.svg.",
    footer = "%nExample:%n  proxfit experiment dap-theory --output figures")
final class ExperimentCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "NAME",
      description =
          "emso-batch-size, emso-time, emso-synchronisation, emso-distributed, emso-scaling,"
              + " emso-theory, dap-convergence, dap-speedup, dap-theory, or all. Several, separated"
              + " by commas, share their runs.")
  private String name;

  @Option(
      names = "--output",
      paramLabel = "DIR",
      description = "The folder for the files. Default: figures.")
  private String output = "figures";

  @Option(
      names = "--data",
      paramLabel = "DATA",
      description =
          "Use this data instead of generated data: two classes for emso, numbers for dap.")
  private @Nullable String data;

  @Option(
      names = "--label",
      paramLabel = "NAME",
      description = "Its label column; the nuclear norm needs a glob of several.")
  private @Nullable String label;

  @Option(
      names = "--scale",
      paramLabel = "X",
      description =
          "Multiply generated data and budgets by X, for instance by 100 on a cluster. Default: 1.")
  private double scale = 1;

  @Option(
      names = "--examples",
      paramLabel = "N",
      description =
          "The rows that each run of the EMSO paper draws. Default: three of the largest batches,"
              + " times the scale.")
  private @Nullable Long examples;

  @Option(names = "--seed", paramLabel = "N", description = "Default: 1.")
  private long seed = Settings.DEFAULT.seed();

  @Mixin private SparkOptions sparkOptions;

  @Override
  public void run() {
    MessageSink voice = spec.commandLine().getErr()::println;
    MessageSink out = spec.commandLine().getOut()::println;
    sparkOptions.payForMessages();
    Storage storage = sparkOptions.storage();
    Range.POSITIVE.require(Message.option("scale"), scale);
    Range.POSITIVE.require(Message.option("examples"), examples);
    List<String> names = Experiments.named(name);
    Settings options = Flags.checked(spec).with(LABEL, label);
    Source source = data == null ? null : Source.find(storage, data);
    List<InputFile> files = source == null ? List.of() : source.files();
    Function<String, Destination> place =
        file -> Destination.file(storage, "--output", output + "/" + file, files);
    List<Destination> tables = names.stream().map(each -> place.apply(each + ".csv")).toList();
    try (SparkOptions.Session session =
        sparkOptions.start(voice, "Interrupted.", Stream.ofNullable(source).toList())) {
      Set<String> said = new HashSet<>();
      MessageSink once =
          line -> {
            if (said.add(line)) {
              voice.line(line);
            }
          };
      ExperimentContext setting =
          new ExperimentContext(
              JavaSparkContext.fromSparkContext(session.spark().sparkContext()),
              scale,
              examples,
              seed,
              source == null
                  ? null
                  : (loss, partitions) ->
                      TrainingData.load(
                              source.open(session.spark(), storage, options, once),
                              loss.create(),
                              true,
                              new Partitioning(partitions, 1, session.cores(), false))
                          .set(),
              voice);
      try (Experiments experiments = new Experiments(setting)) {
        for (int k = 0; k < names.size(); k++) {
          long start = System.nanoTime();
          Figure figure = experiments.run(names.get(k));
          tables.get(k).writeText(text -> text.write(figure.csv()));
          place.apply(names.get(k) + ".svg").writeText(text -> text.write(figure.svg()));
          out.say(
              "Wrote %s/%s.csv and .svg in %.0f s.",
              output, names.get(k), (System.nanoTime() - start) / 1e9);
          figure.findings().forEach(finding -> out.line("  " + finding));
        }
      }
    }
  }
}
