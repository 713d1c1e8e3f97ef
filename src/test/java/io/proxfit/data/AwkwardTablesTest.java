package io.proxfit.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.cli.Cli;
import io.proxfit.testing.AwkwardTable;
import io.proxfit.testing.SparkTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whoever wrote a table, it gives the same model, which predicts every row of every other form. */
class AwkwardTablesTest extends SparkTest {
  @TempDir Path scratch;

  @ParameterizedTest
  @ValueSource(longs = {1})
  void everyFormGivesTheSameModel(long seed) throws IOException {
    AwkwardTable table = new AwkwardTable(seed);
    Path before = null;
    for (AwkwardTable.Form form : AwkwardTable.Form.values()) {
      Path data = table.write(spark(), scratch, form);
      Path model = Cli.model(scratch, data, table.options(seed));
      for (Path rows : before == null ? List.of(data) : List.of(data, before)) {
        assertThat(Cli.predictions(scratch, model, rows))
            .as("the model of %s on %s", form, rows)
            .containsExactly(table.labels(), within(1e-5));
      }
      before = data;
    }
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(longs = {0, 2})
  void everyFormGivesTheSameModelInFurtherCases(long seed) throws IOException {
    everyFormGivesTheSameModel(seed);
  }

  @Test
  @Tag("thorough")
  void andSoItIsOnManyTables(@TempDir Path root) throws IOException {
    for (long seed = 3; seed < 40; seed++) {
      scratch = Files.createDirectory(root.resolve("seed" + seed));
      everyFormGivesTheSameModel(seed);
    }
  }
}
