package io.proxfit.synthetic;

import io.proxfit.data.schema.Decimals;
import io.proxfit.local.Seeds;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A raw log of advertisements that were shown, and whether each was clicked. A few sites and
 * advertisers are frequent, and most are rare. The true model does not depend on the seed, so seeds
 * can stand for days.
 */
public record Impressions(long seed) implements GeneratedTable {
  /** A column of categories, whose effects are normal with this deviation. */
  private record Field(String name, List<String> categories, double deviation) {
    static Field numbered(String name, int count, double deviation) {
      return new Field(
          name, IntStream.range(0, count).mapToObj(k -> name + "-" + k).toList(), deviation);
    }
  }

  private static final List<Field> FIELDS =
      List.of(
          Field.numbered("site", 5000, 0.6),
          Field.numbered("advertiser", 1000, 0.5),
          Field.numbered("city", 200, 0.2),
          new Field("device", List.of("phone", "desktop", "tablet"), 0.3));

  private static final double PER_LOG_PRICE = 0.4;
  private static final double IN_THE_EVENING = 0.3;
  private static final int EVENING = 18;

  private static final List<Map.Entry<String, Double>> MODEL = drawn();

  private static List<Map.Entry<String, Double>> drawn() {
    SplittableRandom random = new SplittableRandom(0);
    List<Map.Entry<String, Double>> model = new ArrayList<>();
    FIELDS.forEach(
        field ->
            field.categories.forEach(
                category ->
                    model.add(
                        Map.entry(
                            field.name + "=" + category,
                            field.deviation * random.nextGaussian()))));
    model.addAll(
        List.of(
            Map.entry("log(price)", PER_LOG_PRICE),
            Map.entry("hour=[" + EVENING + ",inf)", IN_THE_EVENING)));
    return List.copyOf(model);
  }

  @Override
  public List<Map.Entry<String, Double>> model() {
    return MODEL;
  }

  @Override
  public double intercept() {
    return -2.5;
  }

  @Override
  public String header() {
    return "site,advertiser,city,device,hour,price,clicked\n";
  }

  @Override
  public String line(long index) {
    SplittableRandom random = new SplittableRandom(Seeds.mix(seed, index, 2));
    StringBuilder line = new StringBuilder();
    double margin = intercept();
    int first = 0;
    for (Field field : FIELDS) {
      // The chance of a category falls as 1 over its rank.
      int category = (int) Math.pow(field.categories.size() + 1, random.nextDouble()) - 1;
      line.append(field.categories.get(category)).append(',');
      margin += coefficient(first + category);
      first += field.categories.size();
    }
    int hour = random.nextInt(24);
    double price = Math.ceil(100 * Math.exp(0.7 * random.nextGaussian())) / 100;
    margin += PER_LOG_PRICE * Math.log(price) + (hour >= EVENING ? IN_THE_EVENING : 0);
    return line
        + ""
        + hour
        + ","
        + Decimals.format(price)
        + ","
        + (random.nextDouble() * (1 + Math.exp(-margin)) < 1 ? 1 : 0)
        + "\n";
  }
}
