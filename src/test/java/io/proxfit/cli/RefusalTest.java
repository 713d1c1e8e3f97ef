package io.proxfit.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.proxfit.testing.CommandTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Bad options and bad input each get one message that names the cause, and nothing is written. */
class RefusalTest extends CommandTest {
  private static final String GOOD = "1 1:1 2:1\n0 1:2\n1 2:3\n";

  @TempDir Path scratch;

  /** The data, the options, and the parts of the message. FILE stands for a file of three lines. */
  static Stream<Arguments> refusals() {
    return Stream.of(
        Arguments.of(GOOD, "--l3 1", "Unknown option --l3|Did you mean"),
        Arguments.of(GOOD, "--l2 -1", "--l2 is -1.0|not negative"),
        Arguments.of(GOOD, "--l1 NaN", "--l1 is NaN"),
        Arguments.of(GOOD, "--l1 much", "'much' is not a number"),
        Arguments.of(GOOD, "--partitions 0", "--partitions is 0"),
        Arguments.of(GOOD, "--solver adam", "--solver cannot be \"adam\"|emso-newton"),
        Arguments.of(GOOD, "--group-lasso 1 --groups FILE", "--groups gives 3|2 features"),
        Arguments.of(GOOD, "--group-lasso 1", "--groups"),
        Arguments.of(GOOD, "--l1 1 --penalty-factors FILE", "--penalty-factors gives 3"),
        Arguments.of(GOOD, "--nuclear 1", "--nuclear|single output"),
        Arguments.of(GOOD, "--nuclear 1 --fused 1", "--fused cannot be combined with --nuclear"),
        Arguments.of(GOOD, "--fused 1 --lower 0", "--fused cannot be combined with --lower"),
        Arguments.of(GOOD, "--lower 1 --upper 0", "crossed|--lower|--upper"),
        Arguments.of(GOOD, "--loss hinge --solver dap", "smooth loss"),
        Arguments.of(GOOD, "--fused 1 --solver mllib", "mllib cannot take the fused"),
        Arguments.of(GOOD, "--folds 2", "--path"),
        Arguments.of(GOOD, "--positive 7", "--positive is \"7\""),
        Arguments.of(GOOD, "--weight w", "--weight is for tables"),
        Arguments.of(GOOD, "--warm-start FILE", "not a Proxfit model"),
        Arguments.of("", "", "empty"),
        Arguments.of("\n \n", "", "empty"),
        Arguments.of("label,x\n", "", "no rows|header"),
        Arguments.of("1 1:1\n1 1:2\n", "", "only one class"),
        Arguments.of("1 1:1\n2 1:2\n3 1:3\n", "", "3 distinct values|--loss multinomial"),
        Arguments.of(GOOD + "1 2=3\n", "", "data, line 4|\"2=3\""),
        Arguments.of(
            GOOD.repeat(2000) + "1 1:x\n" + GOOD + "0 oops\n",
            "--partitions 7",
            "data, line 6001|\"x\""),
        Arguments.of(GOOD + "1 2:1 1:1 2:5\n", "", "line 4|index 2 is repeated"),
        Arguments.of(GOOD + "1 1:NaN\n", "", "data, line 4|\"NaN\""),
        Arguments.of(GOOD + "1 1:1e999\n", "", "data, line 4|finite"),
        Arguments.of(GOOD + "inf 1:1\n", "", "data, line 4|\"inf\""),
        Arguments.of(GOOD + "1 3000000000:1\n", "", "line 4|limit"),
        Arguments.of(GOOD + "-2 1:1\n", "--loss poisson", "line 4|negative count"),
        Arguments.of("label,x,w\n1,1,1\n0,2,-1\n", "--weight w", "line 3|\"w\"|negative weight"),
        Arguments.of("label,x,w\n1,1,1\n0,2,NaN\n", "--weight w", "data, line 3|\"w\"|\"NaN\""),
        Arguments.of("label,x\n1,1\n0,2\nNaN,3\n", "", "data, line 4|\"label\""),
        Arguments.of(
            "label,price\n1,1\n0,2\n1,12x\n",
            "",
            "data, line 4|\"price\"|\"12x\"|--categorical price"),
        Arguments.of("label,rate\n1,1%\n0,2%\n", "", "line 2|\"1%\""),
        Arguments.of("label;x\n1;1,234\n0;2,500\n", "", "\"1,234\"|--decimal"),
        Arguments.of("label;x;y\n1;1,5;2,5\n0;2,5;3.5\n", "", "line 3|\"3.5\"|decimal comma"),
        Arguments.of("label,x\n1,1\n0,2\n1,2,3\n", "", "line 4|3 cells"),
        Arguments.of("label,x\n1,a\n0,\"b\n1,c\n", "", "line 3|never closes"),
        Arguments.of("label,x,x\n1,1,1\n", "", "both called \"x\""),
        Arguments.of("clicked,x\n1,1\n0,2\n", "--label click", "Did you mean \"clicked\""),
        Arguments.of("label,x\n1,1\n0,2\n", "--weight x --ignore x", "both name column"),
        Arguments.of("\0\1\2\3binary\0\0\7", "", "binary file"));
  }

  @ParameterizedTest
  @MethodSource("refusals")
  void theMessageNamesTheCause(String data, String options, String parts) throws IOException {
    Path list = Files.writeString(scratch.resolve("list"), "1\n1\n2\n");
    Path out = Files.createDirectory(scratch.resolve("out"));
    String message =
        Cli.refusal(
            "train",
            Files.writeString(scratch.resolve("data"), data),
            Stream.of(options.split(" "))
                .filter(word -> !word.isEmpty())
                .map(word -> word.equals("FILE") ? list : word)
                .toList(),
            "--output",
            out.resolve("model"),
            "--report",
            out.resolve("report.json"));
    assertThat(message).contains(parts.split("\\|"));
    assertThat(out).isEmptyDirectory();
    assertThat(jsc().getPersistentRDDs()).isEmpty();
  }

  @Test
  void nothingIsOverwrittenUnaskedOrByMistake() throws IOException {
    Path data = Files.writeString(scratch.resolve("data"), GOOD);
    Path model = scratch.resolve("model");
    assertThat(Cli.refusal("train", scratch.resolve("absent"))).contains("absent: no such file");
    Cli.succeed("train", data, "--l2", 1, "--output", model);
    String card = Files.readString(model.resolve("proxfit.json"));
    assertThat(Cli.refusal("train", data, "--output", model))
        .contains("already exists", "--overwrite");
    assertThat(Cli.refusal("train", data, "--output", model, "--overwrite", "--nuclear", 1))
        .contains("--nuclear");
    assertThat(model.resolve("proxfit.json")).hasContent(card);
    assertThat(Cli.refusal("train", data, "--report", data)).contains("overwrite the input");
    assertThat(Cli.refusal("train", data, "--report", data.resolve("report.json")))
        .contains("cannot be written");
    assertThat(Cli.refusal("train", data, "--output", model.resolve("stages"), "--overwrite"))
        .contains("not something that Proxfit wrote");
    Cli.succeed("train", data, "--l2", 2, "--output", model, "--overwrite");
    assertThat(Cli.json(model.resolve("proxfit.json")).at("/settings/l2").asDouble()).isEqualTo(2);
    assertThat(scratch.toFile().list()).containsExactlyInAnyOrder("data", "model");
  }

  @Test
  void badRowsCanBeSkippedAndAreCounted() throws IOException {
    Cli.Trained fit =
        Cli.train(
            scratch,
            Files.writeString(scratch.resolve("dirty"), "label,x\n1,1\n0,oops\n0,2\n1\n1,4\n"),
            "--l2",
            1,
            "--skip-bad-rows");
    assertThat(fit.err()).contains("Skipped 2 bad rows", "line 3");
    fit.matches(
        Cli.train(
            scratch,
            Files.writeString(scratch.resolve("clean"), "label,x\n1,1\n0,2\n1,4\n"),
            "--l2",
            1),
        1e-9);
  }

  @Test
  void aBudgetKeepsTheModelAndWarns() throws IOException {
    Cli.Trained fit =
        Cli.train(
            scratch,
            "data-samples/clicks.svm",
            "--l2",
            1e-5,
            "--max-rounds",
            1,
            "--output",
            scratch.resolve("model"));
    assertThat(fit.report().get("converged").asBoolean()).isFalse();
    assertThat(fit.err()).contains("Warning", "--max-rounds");
    assertThat(scratch.resolve("model/proxfit.json")).exists();
  }

  @Test
  void everyCommandHasHelpWithAnExample() {
    for (String command : Main.parser().getSubcommands().keySet()) {
      assertThat(Cli.succeed(command, "--help").out())
          .containsPattern("(?s)Example:.*proxfit " + command);
    }
    assertThat(Cli.succeed("completion").out()).contains("--group-lasso", "complete -F");
    assertThat(Cli.succeed("--version").out()).matches("proxfit \\d+\\.\\d+\\.\\d+\\s+");
  }
}
