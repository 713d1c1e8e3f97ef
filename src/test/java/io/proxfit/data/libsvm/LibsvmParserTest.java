package io.proxfit.data.libsvm;

import static io.proxfit.testing.RandomText.noise;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.proxfit.data.files.FilePiece;
import io.proxfit.data.files.Lines;
import io.proxfit.data.files.RowNotes;
import io.proxfit.data.schema.Example;
import io.proxfit.data.schema.LabelCoding;
import io.proxfit.data.schema.LabelReader;
import io.proxfit.data.schema.RowFault;
import io.proxfit.loss.row.LabelRange;
import io.proxfit.storage.InputFile;
import io.proxfit.storage.Storage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Seeded properties of the LIBSVM parser. */
class LibsvmParserTest {
  private static final Storage STORAGE = new Storage(new Configuration(), "");

  @TempDir Path scratch;

  private List<InputFile> files(byte[] bytes) throws IOException {
    return InputFile.find(STORAGE, Files.write(scratch.resolve("data"), bytes).toString());
  }

  @Test
  void libsvmRowsAreReadBack() throws IOException, RowFault {
    SplittableRandom random = new SplittableRandom(5);
    for (int trial = 0; trial < 200; trial++) {
      int[] features =
          random.ints(random.nextInt(100), 0, Integer.MAX_VALUE - 1).distinct().toArray();
      double[] values = Arrays.stream(features).mapToDouble(j -> random.nextGaussian()).toArray();
      String line =
          IntStream.range(0, features.length)
              .mapToObj(e -> noise(random, " \t", 2) + " " + (features[e] + 1) + ":" + values[e])
              .collect(Collectors.joining("", "-7", "\n"));
      try (Lines lines =
          new Lines(FilePiece.whole(files(line.getBytes(UTF_8)).get(0)), STORAGE, null, false)) {
        Example row = new Example(1, 0);
        lines.next();
        new LibsvmParser(1, Integer.MAX_VALUE, new LabelReader(LabelCoding.NUMBERS, LabelRange.ANY))
            .parse(lines, row, new RowNotes());
        assertThat(row.labels).containsExactly(-7);
        assertThat(Arrays.copyOf(row.features, row.count)).isEqualTo(features);
        assertThat(Arrays.copyOf(row.values, row.count)).isEqualTo(values);
      }
    }
  }
}
