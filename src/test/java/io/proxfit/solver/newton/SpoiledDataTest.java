package io.proxfit.solver.newton;

import static org.assertj.core.api.Assertions.assertThat;

import io.proxfit.option.LossKind;
import io.proxfit.testing.SpoiledProblem;
import io.proxfit.testing.SpoiledTrial;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What a fit claims of spoiled data is true, by a reference in higher precision. */
class SpoiledDataTest {
  /** The most by which a margin of an ordinary row may be off. */
  private static final double NARROW_ERROR = 1e-3;

  private static final double WIDE_ERROR = 5e-2;

  /** The share of the wide problems that must end well. */
  private static final double WIDE_SHARE = 0.715;

  private static final int PROMPT = 30;
  private static final int MAX_ROUNDS = 60;

  /** A separable problem in which a sentinel's row keeps the others from settling. */
  private static final int HELD_BY_A_SENTINEL = 72;

  /** What is kept of a trial. */
  private record Outcome(
      int seed,
      String kind,
      boolean wide,
      boolean claimed,
      boolean prompt,
      double error,
      boolean truthful) {}

  @Test
  void aShareOfTheNarrowCases() {
    // These seeds hold every loss with every penalty, and every kind of dirt.
    List<Outcome> outcomes =
        run(IntStream.range(0, 63).filter(seed -> seed % 5 != 4), SpoiledProblem::new);
    assertThat(promptShare(outcomes)).isGreaterThanOrEqualTo(0.95);
  }

  @Test
  void lightRowsDecideAClassThatHeavyRowsAreSureOf() {
    List<Outcome> outcomes =
        run(
            // These seeds are narrow, with weights that are far apart and no penalty.
            IntStream.iterate(9, seed -> seed < 540, seed -> seed + 18)
                .filter(seed -> seed % 5 != 4),
            seed -> new SpoiledProblem(seed, LossKind.MULTINOMIAL));
    assertThat(claimedShare(outcomes)).isGreaterThanOrEqualTo(0.85);
  }

  @Tag("slow")
  @Test
  void aWideCaseOfEachSmoothLossUnderL2() {
    List<Outcome> outcomes = run(IntStream.of(19, 34, 49, 64, 79, 94), SpoiledProblem::new);
    assertThat(outcomes).allMatch(Outcome::claimed);
  }

  /** In one, a near copy drifts unseen. In the other, a Newton step leaves out a feature. */
  @Tag("slow")
  @Test
  void wideCasesThatLookSettledTooEarly() {
    assertThat(run(IntStream.of(69, 134), SpoiledProblem::new)).allMatch(Outcome::claimed);
  }

  @Test
  void theHingesEnvelopeNarrowsUntilLightRowsAndNearCopiesSettle() {
    assertThat(run(IntStream.of(63, 77), seed -> new SpoiledProblem(seed, LossKind.HINGE)))
        .anyMatch(Outcome::claimed);
  }

  @Test
  void aShareOfTheNarrowCasesOfTheOtherFamilies() {
    List<Outcome> outcomes =
        run(
            IntStream.concat(
                IntStream.range(0, 50).filter(seed -> seed % 5 != 4),
                IntStream.of(HELD_BY_A_SENTINEL)),
            SpoiledProblem::ofFamily);
    assertThat(promptShare(outcomes)).isGreaterThanOrEqualTo(0.95);
  }

  @Tag("thorough")
  @Test
  void aThousandCasesOfTheOtherFamilies() {
    List<Outcome> outcomes = run(IntStream.range(0, 1000), SpoiledProblem::ofFamily);
    assertThat(promptShare(outcomes.stream().filter(outcome -> !outcome.wide).toList()))
        .isGreaterThanOrEqualTo(0.98);
  }

  @Tag("thorough")
  @Test
  void twoThousandCases() {
    List<Outcome> outcomes = run(IntStream.range(0, 2000), SpoiledProblem::new);
    assertThat(claimedShare(outcomes.stream().filter(Outcome::wide).toList()))
        .isGreaterThanOrEqualTo(WIDE_SHARE);
    assertThat(promptShare(outcomes.stream().filter(outcome -> !outcome.wide).toList()))
        .isGreaterThanOrEqualTo(0.98);
  }

  /** For each kind: its cases, the claims within 30 rounds, all claims, and their worst error. */
  private static void print(List<Outcome> outcomes) {
    Map<String, List<Outcome>> kinds =
        outcomes.stream()
            .collect(Collectors.groupingBy(Outcome::kind, TreeMap::new, Collectors.toList()));
    kinds.put("all", outcomes);
    kinds.forEach(
        (kind, some) ->
            System.out.printf(
                Locale.ROOT,
                "| %s | %d | %d | %d | %.0e |%n",
                kind,
                some.size(),
                some.stream().filter(Outcome::prompt).count(),
                some.stream().filter(Outcome::claimed).count(),
                some.stream().mapToDouble(Outcome::error).max().orElseThrow()));
  }

  private static double promptShare(List<Outcome> outcomes) {
    return (double) outcomes.stream().filter(Outcome::prompt).count() / outcomes.size();
  }

  private static double claimedShare(List<Outcome> outcomes) {
    return (double) outcomes.stream().filter(Outcome::claimed).count() / outcomes.size();
  }

  private List<Outcome> run(IntStream seeds, IntFunction<SpoiledProblem> problems) {
    List<Outcome> outcomes =
        seeds.parallel().mapToObj(seed -> outcome(seed, problems.apply(seed))).toList();
    print(outcomes);
    assertThat(outcomes.stream().filter(outcome -> !outcome.truthful).map(Outcome::seed))
        .as("seeds with a false claim")
        .isEmpty();
    return outcomes;
  }

  private Outcome outcome(int seed, SpoiledProblem problem) {
    SpoiledTrial trial = SpoiledTrial.inMemory(problem, MAX_ROUNDS);
    boolean claimed = trial.verdict() != null;
    boolean prompt = claimed && trial.rounds() <= PROMPT;
    if (!prompt || !trial.isTruthful(NARROW_ERROR)) {
      System.out.println(trial);
    }
    return new Outcome(
        seed,
        kind(problem),
        problem.isWide(),
        claimed,
        prompt,
        trial.error(),
        trial.isTruthful(problem.isWide() ? WIDE_ERROR : NARROW_ERROR));
  }

  private static String kind(SpoiledProblem problem) {
    String loss = problem.loss() == LossKind.HINGE ? "hinge" : "smooth losses";
    return problem.isWide() ? "wide, " + loss + ", " + problem.penalty() : "narrow, " + loss;
  }
}
