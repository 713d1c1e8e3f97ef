package io.proxfit.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.proxfit.cli.Cli;
import io.proxfit.testing.SparkTest;
import io.proxfit.testing.Tables;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each kind of report in headless Chromium, at the width of a phone. */
@Tag("system")
class BrowserTest extends SparkTest {
  private static final String HOSTILE = "<script>console.error(1)</script>";

  /** Frames the report, and writes what it finds there into its own body. */
  private static final String PROBE =
      """
      <iframe src="report.html" style="width: 360px; height: 640px; border: 0" onload="
        const page = this.contentDocument;
        const lines = [...page.querySelectorAll('polyline')].filter(line => line.getBoundingClientRect().width > 20);
        document.body.textContent = JSON.stringify({
          charts: new Set(lines.map(line => line.ownerSVGElement)).size,
          scripts: page.scripts.length,
          requests: this.contentWindow.performance.getEntriesByType('resource').length,
          overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
          first: page.body.firstElementChild.tagName,
          text: page.body.innerText})"></iframe>
      """;

  @TempDir Path scratch;

  private JsonNode open() throws Exception {
    Path probe = Files.writeString(scratch.resolve("probe.html"), PROBE);
    try (Shell browser =
        new Shell(
            scratch,
            Map.of(),
            "chromium",
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--user-data-dir=" + scratch.resolve("profile"),
            System.getProperty("user.name").equals("root") ? "--no-sandbox" : List.of(),
            "--allow-file-access-from-files",
            "--enable-logging=stderr",
            "--dump-dom",
            probe.toUri())) {
      assertThat(browser.await()).as(browser.err()).isZero();
      assertThat(browser.err()).doesNotContain("CONSOLE");
      String body = browser.out().replaceAll("(?s).*<body>|</body>.*", "");
      return new ObjectMapper()
          .readTree(org.apache.commons.text.StringEscapeUtils.unescapeHtml4(body));
    }
  }

  @ParameterizedTest
  @CsvSource({"train, 6", "compare, 2", "evaluate, 2"})
  void thePageDrawsItsChartsAndKeepsTextAsText(String command, int charts) throws Exception {
    Path data =
        Files.writeString(
            scratch.resolve("<script>.csv"),
            Files.readString(Path.of("data-samples/measurements.csv")).replaceFirst("x1", HOSTILE));
    Path model = scratch.resolve("model");
    Cli.succeed("train", data, "--l1", 1e-3, "--output", model);
    Cli.succeed(
        command,
        command.equals("evaluate") ? List.of(model, data) : List.of(data, "--l1", 1e-5),
        command.equals("train") ? List.of("--path", 3, "--folds", 2) : List.of(),
        "--report",
        scratch.resolve("report.html"));
    JsonNode found = open();
    assertThat(found.get("charts").asInt()).isEqualTo(charts);
    assertThat(Stream.of("scripts", "requests", "overflow").map(key -> found.get(key).asInt()))
        .containsOnly(0);
    assertThat(found.get("first").asText()).isEqualTo("H1");
    assertThat(found.get("text").asText())
        .contains(command.equals("train") ? HOSTILE : "<script>.csv");
  }

  @ParameterizedTest
  @CsvSource({"--loss=logistic, 2", "--by=label2, 0"})
  void soDoThoseOfSplinesAndGroups(String option, int charts) throws Exception {
    Path data =
        Tables.lines(
            scratch,
            "y," + HOSTILE + ",g,label2",
            400,
            i ->
                (Math.sin(i * i) > Math.cos(i % 20 / 3.0) + i % 7 / 7.0 ? 1 : 0)
                    + ","
                    + i % 20
                    + ","
                    + HOSTILE
                    + i % 7
                    + ","
                    + HOSTILE
                    + i % 3);
    Cli.succeed(
        "train",
        data,
        "--formula",
        "y ~ s(`" + HOSTILE + "`) + (1 | g)",
        option,
        "--report",
        scratch.resolve("report.html"));
    JsonNode found = open();
    assertThat(found.get("charts").asInt()).isGreaterThanOrEqualTo(charts);
    assertThat(Stream.of("scripts", "requests", "overflow").map(key -> found.get(key).asInt()))
        .containsOnly(0);
    assertThat(found.get("text").asText()).contains(HOSTILE + 1);
  }
}
