package io.proxfit.synthetic;

import io.proxfit.data.schema.Decimals;
import io.proxfit.local.Seeds;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Motor policies with their years of exposure, their claims and the cost of those. The true model
 * is that of the cost for each year, with each first category as its baseline. Half of each effect
 * is on the number of claims and half on their size, so the cost has the Tweedie distribution of
 * the power 1.5.
 */
public record Policies(long seed) implements GeneratedTable {
  private static final double CLAIMS_A_YEAR = 0.3;
  private static final double CLAIM = 1500;

  /** A column of text. */
  private record Factor(String name, List<String> categories, List<Double> effects) {}

  private static final List<Factor> FACTORS =
      List.of(
          new Factor(
              "region",
              List.of("city", "coast", "hills", "suburb", "town"),
              List.of(0.0, -0.4, -0.7, -0.2, -0.5)),
          new Factor(
              "vehicle",
              List.of("compact", "estate", "sports", "van"),
              List.of(0.0, 0.1, 0.9, 0.3)),
          new Factor(
              "colour",
              List.of("black", "blue", "grey", "red", "white"),
              List.of(0.0, 0.0, 0.0, 0.0, 0.0)));

  private static final double PER_YEAR_OF_AGE = -0.015;
  private static final double PER_BONUS_YEAR = -0.08;

  private static final List<Map.Entry<String, Double>> MODEL =
      Stream.concat(
              FACTORS.stream()
                  .flatMap(
                      factor ->
                          IntStream.range(0, factor.categories.size())
                              .mapToObj(
                                  k ->
                                      Map.entry(
                                          factor.name + "=" + factor.categories.get(k),
                                          factor.effects.get(k)))),
              Stream.of(
                  Map.entry("driver_age", PER_YEAR_OF_AGE),
                  Map.entry("bonus_years", PER_BONUS_YEAR)))
          .toList();

  @Override
  public List<Map.Entry<String, Double>> model() {
    return MODEL;
  }

  @Override
  public double intercept() {
    return Math.log(CLAIMS_A_YEAR * CLAIM);
  }

  @Override
  public String header() {
    return "region,vehicle,colour,driver_age,bonus_years,exposure,claims,cost\n";
  }

  @Override
  public String line(long index) {
    SplittableRandom random = new SplittableRandom(Seeds.mix(seed, index, 1));
    List<Object> cells = new ArrayList<>();
    double effect = 0;
    for (Factor factor : FACTORS) {
      int category = random.nextInt(factor.categories.size());
      cells.add(factor.categories.get(category));
      effect += factor.effects.get(category);
    }
    int age = random.nextInt(18, 81);
    int bonus = random.nextInt(Math.min(10, age - 17));
    double half = Math.exp((effect + PER_YEAR_OF_AGE * age + PER_BONUS_YEAR * bonus) / 2);
    double exposure = Math.min(100, random.nextInt(5, 200)) / 100.0;
    int claims = Synthetic.events(CLAIMS_A_YEAR * half * exposure, random);
    double cost = Math.ceil(Synthetic.amounts(claims, CLAIM * half, random));
    cells.addAll(List.of(age, bonus, Decimals.format(exposure), claims, Decimals.format(cost)));
    return cells.stream().map(String::valueOf).collect(Collectors.joining(",", "", "\n"));
  }
}
