package io.proxfit.synthetic;

import io.proxfit.InvalidInputException;
import io.proxfit.local.Seeds;
import io.proxfit.option.LossKind;
import java.util.Arrays;
import java.util.NavigableSet;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A click log with the statistics of table 1 of the EMSO paper: 59 ± 26 ones in a row, and one
 * click in 16. Its fields depend on each other, as a real log's do. A page fixes its section, site
 * and category, an ad its campaign and advertiser, and a user a city and a country. Sites have
 * their usual ads and users, and advertisers their usual words.
 */
public final class NestedClicks implements ClickLog {
  /** The paper's log has this many rows for each feature. */
  public static final int ROWS_PER_FEATURE = 5;

  /** The fewest features that leave every field a few values. */
  public static final int LEAST_FEATURES = 1000;

  private static final long serialVersionUID = 1L;
  private static final int MEAN_ONES = 59;
  private static final double CLICK_RATE = 1 / 16.0;

  /** The words in a row are negative binomial, which makes the ones deviate by 26. */
  private static final int WORDS_SHAPE = 2;

  /** A site or an advertiser has this many usual values of a field that follows it. */
  private static final int USUAL = 200;

  /** The rows on which the intercept is set. */
  private static final int PILOT = 20_000;

  /** How a field's value comes about. */
  private enum Link {
    /** Drawn for each row; half the time among those usual for the first parent, if it has one. */
    DRAWN,
    /** A function of the first parent. */
    FIXED,
    /** A hash of both parents. */
    CROSSED
  }

  /** A field has {@code least} values, and a share of the features that all those leave over. */
  private enum Field {
    PAGE(2, 0.1, Link.DRAWN, null, null),
    SECTION(2, 0.01, Link.FIXED, PAGE, null),
    SITE(2, 0.002, Link.FIXED, SECTION, null),
    CATEGORY(2, 0.0002, Link.FIXED, SITE, null),
    LANGUAGE(12, 0, Link.FIXED, SITE, null),
    AD(2, 0.08, Link.DRAWN, SITE, null),
    AD_GROUP(2, 0.02, Link.FIXED, AD, null),
    CAMPAIGN(2, 0.004, Link.FIXED, AD_GROUP, null),
    ADVERTISER(2, 0.001, Link.FIXED, CAMPAIGN, null),
    INDUSTRY(30, 0, Link.FIXED, ADVERTISER, null),
    FORMAT(10, 0, Link.FIXED, AD, null),
    USER(2, 0.25, Link.DRAWN, SITE, null),
    CITY(2, 0.002, Link.FIXED, USER, null),
    REGION(2, 0.0006, Link.FIXED, CITY, null),
    COUNTRY(2, 0.0002, Link.FIXED, REGION, null),
    BROWSER(20, 0, Link.FIXED, USER, null),
    DEVICE(4, 0, Link.FIXED, BROWSER, null),
    AGE(8, 0, Link.FIXED, USER, null),
    HOUR(24, 0, Link.DRAWN, null, null),
    WEEKDAY(7, 0, Link.DRAWN, null, null),
    POSITION(6, 0, Link.DRAWN, null, null),
    ADVERTISER_ON_SITE(2, 0.12, Link.CROSSED, ADVERTISER, SITE),
    CAMPAIGN_IN_CITY(2, 0.16, Link.CROSSED, CAMPAIGN, CITY),
    AD_AT_POSITION(2, 0.1, Link.CROSSED, AD, POSITION),
    WORD(500, 0.15, Link.DRAWN, ADVERTISER, null);

    private final int least;
    private final double share;
    private final Link link;
    private final int first;
    private final int second;

    @SuppressWarnings("EnumOrdinal") // A field's place in a row is its place here.
    Field(int least, double share, Link link, @Nullable Field first, @Nullable Field second) {
      this.least = least;
      this.share = share;
      this.link = link;
      this.first = first == null ? -1 : first.ordinal();
      this.second = second == null ? -1 : second.ordinal();
    }
  }

  private final Field[] fields = Field.values();
  private final int[] starts = new int[fields.length + 1];
  private final LossKind loss;
  private final long seed;
  private final double intercept;

  public NestedClicks(int features, LossKind loss, long seed) {
    if (features < LEAST_FEATURES) {
      throw new InvalidInputException(
          "%d features are too few for nested fields. Raise {features} to %d or more.",
          features, LEAST_FEATURES);
    }
    this.loss = loss;
    this.seed = seed;
    int spare = features - Arrays.stream(fields).mapToInt(field -> field.least).sum();
    for (int f = 0; f < fields.length; f++) {
      starts[f + 1] = starts[f] + fields[f].least + (int) (fields[f].share * spare);
    }
    starts[fields.length] = features;
    intercept = interceptForTheRate();
  }

  /** The frequent features' effects shift all margins, by an amount that depends on the seed. */
  private double interceptForTheRate() {
    double[] effects =
        LongStream.range(0, PILOT).mapToDouble(index -> effectOf(ones(random(index)))).toArray();
    double level = 0;
    for (int step = 0; step < 30; step++) {
      double at = level;
      double rate = Arrays.stream(effects).map(m -> 1 / (1 + Math.exp(-at - m))).sum() / PILOT;
      level += Math.log(CLICK_RATE / rate);
    }
    return level;
  }

  @Override
  public int width() {
    return starts[fields.length];
  }

  @Override
  public double coefficient(int feature) {
    return ClickLog.effect(seed, feature, MEAN_ONES);
  }

  @Override
  public double intercept() {
    return intercept;
  }

  @Override
  public Sample row(long index) {
    SplittableRandom random = random(index);
    int[] features = ones(random);
    double[] ones = new double[features.length];
    Arrays.fill(ones, 1);
    return new Sample(Synthetic.draw(loss, intercept + effectOf(features), random), features, ones);
  }

  private SplittableRandom random(long index) {
    return new SplittableRandom(Seeds.mix(seed, index, 1));
  }

  private double effectOf(int[] features) {
    return Arrays.stream(features).mapToDouble(this::coefficient).sum();
  }

  private int[] ones(SplittableRandom random) {
    int single = fields.length - 1;
    double mean = 0;
    for (int term = 0; term < WORDS_SHAPE; term++) {
      mean += random.nextExponential() * (MEAN_ONES - single) / WORDS_SHAPE;
    }
    int count = Math.min(Synthetic.events(mean, random), Field.WORD.least / 2);
    int[] features = new int[single + count];
    for (int f = 0; f < single; f++) {
      features[f] = feature(f, features, random);
    }
    NavigableSet<Integer> words = new TreeSet<>();
    while (words.size() < count) {
      words.add(feature(single, features, random));
    }
    Arrays.setAll(features, f -> f < single ? features[f] : words.pollFirst());
    return features;
  }

  /** A feature of field f, given those of the fields before it. */
  private int feature(int f, int[] before, SplittableRandom random) {
    Field field = fields[f];
    int size = starts[f + 1] - starts[f];
    return starts[f]
        + switch (field.link) {
          case DRAWN ->
              ClickLog.zipf(
                  size,
                  field.first < 0 || random.nextBoolean()
                      ? random.nextDouble()
                      : hash(f, before[field.first], ClickLog.zipf(USUAL, random.nextDouble())));
          case FIXED -> ClickLog.zipf(size, hash(f, before[field.first], 0));
          case CROSSED -> (int) (size * hash(f, before[field.first], before[field.second]));
        };
  }

  /** A uniform number that depends on nothing but the seed and the arguments. */
  private double hash(int field, int first, int second) {
    return new SplittableRandom(Seeds.mix(Seeds.mix(seed, field, 2), first, second)).nextDouble();
  }
}
