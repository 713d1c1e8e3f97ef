package io.proxfit.data.formula;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.InvalidInputException;
import io.proxfit.data.encoding.Arithmetic;
import io.proxfit.data.encoding.Operation;
import io.proxfit.testing.RandomText;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The notation means what it does in R, and a fault is pointed at. */
class FormulaTest {
  private static String terms(String text) {
    Formula formula = Formula.of(text, name -> name, List.of("y", "a", "b", "c"));
    return formula.terms().stream()
            .map(
                term ->
                    term.stream()
                        .map(variable -> variable.input().name())
                        .collect(Collectors.joining(":")))
            .collect(Collectors.joining(" "))
        + (formula.intercept() ? "" : " -1");
  }

  /** The right sides are those of R's terms(). */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "y ~ .; a b c",
        "log(y) ~ . - b; a c",
        "y ~ a*b*c; a b c a:b a:c b:c a:b:c",
        "y ~ .^2 - b:a; a b c a:c b:c",
        "y ~ (a + b):c + a; a a:c b:c",
        "y ~ (a + b)/c; a b a:b:c",
        "y ~ a + b %in% a; a b:a",
        "y ~ a:a + a + b:a + a:b; a b:a",
        "y ~ 0 + a; a -1",
        "y ~ -1 + a + 1; a",
        "y ~ a - (b - 1) + b; a b",
        "y~log(a)+log( a )+`b`+`x y`:größe; log(a) b x y:größe",
        "y ~ cut(a,1.50,2e1) + offset(b); cut(a, 1.5, 20)"
      })
  void termsAreThoseOfR(String formula, String expected) {
    assertThat(terms(formula)).isEqualTo(expected);
  }

  private static final Arithmetic<Double> AT_THREE =
      new Arithmetic<>() {
        @Override
        public Double number(String column) {
          return 3.0;
        }

        @Override
        public Double constant(double value) {
          return value;
        }

        @Override
        public Double apply(Operation operation, List<Double> operands) {
          double[] all =
              Arrays.copyOf(operands.stream().mapToDouble(Double::doubleValue).toArray(), 4);
          return operation.apply(all[0], all[1], all[2], all[3]);
        }
      };

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "-a^2; -9",
        "2^a^2; 512",
        "12 / a * 2 - 1 - 1; 6",
        "2 * -a %% 5; 4",
        "a^-1 * 6; 2",
        "floor(log10(997 + a)); 3",
        "ceiling(log2(5 + a)); 3",
        "cos(a * pi); -1",
        "a >= 3 & a != 4 | a < 0; 1",
        "!a == 3; 0",
        "(a <= 2) + (a > 2) * 5; 5",
        "pmax(a, 4) - pmin(a, 4); 1",
        "ifelse(a > 3, log(3 - a), 7); 7",
        "log(a - 3); NaN",
        "1 / (a - 3); NaN"
      })
  void arithmeticIsThatOfR(String text, double expected) {
    assertThat(Formula.of("y ~ I(" + text + ")").terms().get(0).get(0).input().value().in(AT_THREE))
        .isCloseTo(expected, within(1e-12));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '§',
      value = {
        "y + a; 6; the ~",
        "~ a; 1; the label",
        "y ~ a +; 8; a term",
        "y ~ a b; 7; backticks",
        "y ~ log(a; 10; closing bracket",
        "y ~ `a; 5; never closed",
        "y ~ a$b; 6; backticks",
        "y ~ lg(a); 5; no function",
        "y ~ a^2; 5; I(a^2)",
        "y ~ 2*a; 5; a term",
        "y ~ a:1; 7; only be added",
        "y ~ a * offset(b); 9; only be added",
        "y ~ y + a; 5; itself",
        "y ~ cut(a, 3, 2); 15; ascending",
        "y ~ cut(a, c(1, 2)); 12; plain numbers",
        "y ~ cut(a); 5; breaks",
        "y ~ factor(a, ref = 1); 15; base =",
        "y ~ factor(log(a)); 12; cut",
        "y ~ ns(a); 5; s(a)",
        "y ~ s(a, b); 10; one number",
        "y ~ s(a, k = 3); 14; from 4",
        "y ~ s(a, monotone = 'up'); 21; increasing",
        "y ~ s(a):b; 5; only be added",
        "y ~ (s(a) + b):c; 6; only be added",
        "y ~ s(a) + s(a, k = 5); 12; already",
        "y ~ 1 | g; 7; brackets",
        "y ~ (1 + a | g); 12; correlated",
        "y ~ (0 | g); 8; no effect",
        "y ~ (1 | a + b); 12; its own bracket",
        "y ~ (1 | y); 5; itself",
        "y ~ I(a == 'x'); 12; no text",
        "y ~ pmin(a); 5; 2 arguments",
        "y ~ I(2); 5; same in every row",
        "y ~ factor(a, base = 1) + b:factor(a, base = 2); 29; already"
      })
  void aFaultIsPointedAt(String formula, int place, String cause) {
    assertThatThrownBy(() -> Formula.of(formula))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("character " + place + ":", cause)
        .satisfies(
            refusal -> {
              List<String> lines = refusal.getMessage().lines().toList();
              assertThat(formula.substring(place - 1))
                  .isEqualTo(lines.get(1).substring(lines.get(2).indexOf('^')));
            });
  }

  @Test
  void anyTextIsAFormulaOrIsRefused() {
    SplittableRandom random = new SplittableRandom(1);
    int accepted = 0;
    for (int trial = 0; trial < 5000; trial++) {
      try {
        accepted +=
            Formula.of("y~" + RandomText.noise(random, "aab1I.+-*:^(),`\"|% ", 7)).labels().size();
      } catch (InvalidInputException refusal) {
        assertThat(refusal).hasMessageEndingWith("^");
      }
    }
    assertThat(accepted).isBetween(100, 2500);
  }
}
