package io.proxfit.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.cli.Cli;
import io.proxfit.testing.AwkwardTable;
import io.proxfit.testing.SparkTest;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** On a Spark that has no Proxfit, a stored pipeline predicts what the command does. */
@Tag("system")
class StockPipelineTest extends SparkTest {
  @TempDir Path scratch;

  @Test
  void awkwardTablesInEveryForm() throws Exception {
    List<Object> arguments = new ArrayList<>();
    List<double[]> expected = new ArrayList<>();
    long seed = 0;
    for (AwkwardTable.Form form : AwkwardTable.Form.values()) {
      AwkwardTable table = new AwkwardTable(++seed);
      Path data = table.write(spark(), scratch, form);
      Path model = Cli.model(scratch, data, table.options(seed));
      arguments.addAll(List.of(model, data, form.reader));
      expected.add(Cli.predictions(scratch, model, data));
    }
    Path rows = Path.of("src/test/resources/effects/rows.csv").toAbsolutePath();
    Path grouped =
        Cli.model(
            scratch,
            rows,
            "--formula",
            "count ~ s(u) + s(z, monotone = 'increasing') + (1 + x || g/part)",
            "--by",
            "kind",
            "--loss",
            "poisson",
            "--exposure",
            "years");
    arguments.addAll(List.of(grouped, rows, "format=csv header=true"));
    expected.add(Cli.predictions(scratch, grouped, rows));
    for (String version : List.of("repl", "4.1")) {
      List<String> lines =
          Shell.onSpark(
              scratch, Shell.sparkHome(version) + "/jars/*", StockPipelines.class, arguments);
      assertThat(lines).hasSameSizeAs(expected);
      for (int i = 0; i < lines.size(); i++) {
        assertThat(
                Arrays.stream(lines.get(i).split(" ")).mapToDouble(Double::parseDouble).toArray())
            .as("%s on %s", arguments.get(3 * i + 1), version)
            .containsExactly(expected.get(i), within(1e-9));
      }
    }
  }
}
