package io.proxfit.data.schema;

import static io.proxfit.testing.RandomText.noise;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** Seeded properties of the parsing of numbers. */
class NumberTextTest {
  @Test
  void decimalsAgreeWithTheJdk() {
    SplittableRandom random = new SplittableRandom(1);
    for (int trial = 0; trial < 100_000; trial++) {
      String text =
          trial % 2 == 0
              ? noise(random, "00123456789..e+-", 22)
              : String.format(
                  Locale.ROOT,
                  "%." + random.nextInt(1, 19) + (random.nextBoolean() ? "g" : "f"),
                  random.nextGaussian() * Math.pow(10, random.nextInt(-25, 25)));
      double expected;
      try {
        expected = Double.parseDouble(text);
      } catch (NumberFormatException none) {
        expected = Double.NaN;
      }
      assertThat(Double.valueOf(Decimals.parse(text))).as(text).isEqualTo(Double.valueOf(expected));
    }
  }

  @Test
  void numbersAreReadAsEachLanguageWritesThem() {
    SplittableRandom random = new SplittableRandom(2);
    for (int trial = 0; trial < 5000; trial++) {
      double value = random.nextLong(-1_000_000_000, 1_000_000_000) / 100.0;
      for (String language : List.of("en-US", "de-DE", "fr-FR", "de-CH")) {
        String text = String.format(Locale.forLanguageTag(language), "%,.2f", value);
        boolean comma = language.matches("de-DE|fr-FR");
        assertThat(NumberSyntax.of(comma).read(text)).as(text).isEqualTo(value);
        assertThat(CellText.form(text, Markers.USUAL))
            .isEqualTo(comma ? CellText.Form.COMMA : CellText.Form.POINT);
      }
    }
  }
}
