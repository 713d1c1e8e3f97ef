package io.proxfit.synthetic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.cli.Cli;
import io.proxfit.option.LossKind;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The click log against table 1 of the EMSO paper. */
class NestedClicksTest {
  @ParameterizedTest
  @ValueSource(longs = {1, 2})
  void rowsHaveThePapersStatistics(long seed) {
    Synthetic log = new NestedClicks(4000, LossKind.LOGISTIC, seed);
    SummaryStatistics ones = new SummaryStatistics();
    double clicks = 0;
    Map<Integer, Integer> sites = new HashMap<>();
    for (int i = 30_000; i < 50_000; i++) {
      Synthetic.Sample row = log.row(i);
      int[] features = row.features();
      assertThat(IntStream.range(1, features.length)).allMatch(e -> features[e - 1] < features[e]);
      // A page is always on the same site.
      assertThat(sites.computeIfAbsent(features[0], page -> features[2])).isEqualTo(features[2]);
      ones.addValue(features.length);
      clicks += row.label();
    }
    assertThat(ones.getMean()).isCloseTo(59, within(1.0));
    assertThat(ones.getStandardDeviation()).isCloseTo(26, within(1.5));
    assertThat(20_000 / clicks).isCloseTo(16, within(1.5));
  }

  @Test
  void theCommandWritesItAndRefusesWhatDoesNotGoWithIt() {
    assertThat(Cli.succeed("generate", "clicks", "--nested", "--rows", 3).out().lines())
        .hasSize(3)
        .allMatch(line -> line.matches("[01]( \\d+:1){24,}"));
    assertThat(Cli.refusal("generate", "clicks", "--nested", "--fields", 5)).contains("--fields");
    assertThat(Cli.refusal("generate", "dense", "--nested")).contains("form of clicks");
    assertThat(Cli.refusal("generate", "clicks", "--nested", "--features", 50)).contains("1000");
  }
}
