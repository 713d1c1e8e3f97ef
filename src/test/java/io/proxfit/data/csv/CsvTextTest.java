package io.proxfit.data.csv;

import static io.proxfit.testing.RandomText.noise;
import static org.assertj.core.api.Assertions.assertThat;

import io.proxfit.data.schema.RowFault;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Seeded properties of the writing and splitting of CSV lines. */
class CsvTextTest {
  @Test
  void writtenCellsAreReadBackAndAreNoFormulas() throws RowFault {
    SplittableRandom random = new SplittableRandom(3);
    Dialect dialect = new Dialect(',', Dialect.DOUBLED);
    CsvSplitter splitter = new CsvSplitter(dialect);
    for (int trial = 0; trial < 5000; trial++) {
      List<String> cells =
          Stream.generate(
                  () -> noise(random, "a=+-@,;\"é", 4) + "x" + noise(random, "\n\", ", 3) + "y")
              .limit(3)
              .toList();
      String line = CsvText.line(cells);
      assertThat(splitter.split(line.strip()))
          .containsExactly(
              cells.stream()
                  .map(cell -> cell.matches("(?s)[=+@-].*") ? "'" + cell : cell)
                  .toArray(String[]::new));
      List<String> lines = line.lines().toList();
      boolean open = false;
      for (int i = 0; i < lines.size(); i++) {
        open = dialect.quoting(lines.get(i), open) == Dialect.Quoting.OPEN;
        assertThat(open).isEqualTo(i + 1 < lines.size());
      }
    }
  }
}
