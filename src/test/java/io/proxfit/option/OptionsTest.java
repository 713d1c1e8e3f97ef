package io.proxfit.option;

import static io.proxfit.option.ModelOptions.DISPERSION;
import static io.proxfit.option.SolverOptions.STEP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Each option is declared once, and everything else knows it by its key. */
class OptionsTest {
  private static final Pattern LITERAL = Pattern.compile("\"(?:[^\"\\\\\\n]|\\\\.)*+\"");

  /** What a pattern's first group finds in the texts of the main source, but for some packages. */
  private static List<String> inTexts(String pattern, String leftOut) throws IOException {
    List<String> found = new ArrayList<>();
    try (Stream<Path> files = Files.walk(Path.of("src/main/java"))) {
      for (Path file :
          files
              .filter(Files::isRegularFile)
              .filter(each -> !each.toString().matches(leftOut))
              .toList()) {
        String source =
            Files.readString(file)
                .replaceAll("(?s)/\\*\\*.*?\\*/|'\"'", "")
                .replaceAll("\"\\s*\\+ \"", "");
        LITERAL
            .matcher(source)
            .results()
            .flatMap(literal -> Pattern.compile(pattern).matcher(literal.group()).results())
            .forEach(match -> found.add(match.group(1)));
      }
    }
    return found;
  }

  @Test
  void onlyTheCommandAndItsReportsSpellAFlag() throws IOException {
    assertThat(inTexts("(--[a-z][a-z-]*)", "nothing")).contains("--output");
    assertThat(inTexts("(--[a-z][a-z-]*)", ".*/(cli|report)/.*")).isEmpty();
  }

  @Test
  void everyKeyInAMessageIsAnOptionOrAFlagOfTheCommand() throws IOException {
    Set<String> known = new HashSet<>(inTexts("^\"--([a-z-]+)\"$", "(?!.*/cli/).*"));
    Topic.allOptions().map(Option::key).forEach(known::add);
    assertThat(inTexts("(?<![\\\\px])\\{([a-z][\\w-]*)[ }]", "nothing"))
        .hasSizeGreaterThan(100)
        .isSubsetOf(known);
  }

  @Test
  void keysAndParameterNamesAreUnique() {
    assertThat(Topic.allOptions().map(Option::key)).doesNotHaveDuplicates();
    assertThat(Topic.allOptions().map(Option::estimatorName).filter(Objects::nonNull))
        .doesNotHaveDuplicates();
  }

  @Test
  void eachFrontEndWordsAMessageAndUsersTextStays() {
    String text = "a {step} --step $1 \u001f%s";
    Message message =
        Message.of("Raise {max-rounds} or %s, use {loss hinge}, or drop %s.", STEP, text);
    String shown = text.replace('\u001f', '?');
    assertThat(message)
        .hasToString("Raise --max-rounds or --step, use --loss hinge, or drop " + shown + ".");
    assertThat(EstimatorWords.of(Message.of("%s", message)))
        .isEqualTo("Raise maxIter or stepSize, use the hinge loss, or drop " + shown + ".");
  }

  @Test
  void everyRangeRefusesWhatIsNoFiniteNumber() {
    List<Option<?>> numbers =
        Topic.allOptions().filter(option -> option.givenType() == Double.class).toList();
    assertThat(numbers).hasSizeGreaterThan(10);
    for (Option<?> option : numbers) {
      for (double value : new double[] {Double.NaN, Double.POSITIVE_INFINITY, -1}) {
        assertThatThrownBy(() -> Settings.DEFAULT.withGiven(option, value))
            .isInstanceOf(InvalidInputException.class)
            .hasMessageStartingWith("--" + option.key() + " is " + value);
      }
    }
  }

  @Test
  void aRuleHoldsOnlyAmongTheOptionsThatAFrontEndOffers() {
    Settings counts = Settings.DEFAULT.with(DISPERSION, 2.0);
    assertThatThrownBy(() -> counts.checked(Option::hasFlag))
        .hasMessageStartingWith("--dispersion has no effect under --loss logistic");
    assertThatThrownBy(
            () ->
                EstimatorWords.during(
                    () -> counts.checked(option -> option.estimatorName() != null)))
        .hasMessageStartingWith("dispersion has no effect without negativeBinomial");
    assertThat(
            counts
                .with(ModelOptions.LOSS, LossKind.NEGATIVE_BINOMIAL)
                .checked(Option::hasFlag)
                .get(DISPERSION))
        .isEqualTo(2.0);
  }
}
