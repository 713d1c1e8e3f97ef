package io.proxfit.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each page of the guide runs as written, and prints what it shows. Python's tests run its Python.
 */
@Tag("system")
class GuideTest {
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```(\\w+)\\n(.*?)^```");
  private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?(e[-+]\\d+)?");

  /** What depends on the machine. */
  private static final String VARYING = "[\\d.]+ (s|rounds?|updates|partitions?)\\b|at most \\S+";

  @TempDir Path scratch;

  static Stream<Path> pages() throws IOException {
    try (Stream<Path> pages = Files.list(Path.of("docs/guide"))) {
      return pages.sorted().toList().stream();
    }
  }

  @ParameterizedTest
  @MethodSource("pages")
  void aPageRuns(Path page) throws Exception {
    Files.createSymbolicLink(scratch.resolve("data-samples"), Shell.ROOT.resolve("data-samples"));
    Map<String, String> environment = Map.of("CLUSTER_DIR", scratch.resolve("cluster").toString());
    String printed = null;
    int shown = 0;
    try {
      for (MatchResult block : BLOCK.matcher(Files.readString(page)).results().toList()) {
        String code = block.group(2);
        if (block.group(1).equals("text") && printed != null) {
          assertShows(printed, code);
          shown++;
        } else if (block.group(1).equals("java")) {
          Files.writeString(
              scratch.resolve(code.substring("// ".length(), code.indexOf('\n'))), code);
        }
        printed =
            block.group(1).equals("sh")
                ? Shell.succeed(
                    scratch,
                    environment,
                    "bash",
                    "-eo",
                    "pipefail",
                    "-c",
                    code.replace("submit/", Shell.ROOT + "/submit/"))
                : null;
      }
    } finally {
      Shell.succeed(scratch, environment, Shell.ROOT.resolve("submit/local-cluster"), "stop");
    }
    assertThat(shown).isPositive();
  }

  /** The page's lines come in their order, and "…" stands for others. */
  private static void assertShows(String printed, String shown) {
    Iterator<String> lines = printed.lines().iterator();
    for (String line : shown.lines().filter(each -> !each.equals("…")).toList()) {
      boolean found = false;
      while (!found && lines.hasNext()) {
        found = agree(steady(line), steady(lines.next()));
      }
      assertThat(found).as("%s%nin%n%s", line, printed).isTrue();
    }
  }

  private static String steady(String line) {
    return line.replaceAll(VARYING, "").replaceAll(" +", " ");
  }

  /** Numbers may differ by a hundredth, as those of asynchronous workers do. */
  private static boolean agree(String shown, String printed) {
    double[] expected = numbers(shown);
    double[] actual = numbers(printed);
    return NUMBER.matcher(shown).replaceAll("#").equals(NUMBER.matcher(printed).replaceAll("#"))
        && IntStream.range(0, expected.length)
            .allMatch(
                n -> Math.abs(actual[n] - expected[n]) <= 0.01 * Math.abs(expected[n]) + 1e-12);
  }

  private static double[] numbers(String line) {
    return NUMBER
        .matcher(line)
        .results()
        .map(MatchResult::group)
        .mapToDouble(Double::parseDouble)
        .toArray();
  }
}
