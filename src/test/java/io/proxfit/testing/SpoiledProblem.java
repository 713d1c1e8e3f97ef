package io.proxfit.testing;

import static io.proxfit.option.ModelOptions.NEGATIVE_BINOMIAL;
import static io.proxfit.option.SolverOptions.GAMMA;

import io.proxfit.block.Block;
import io.proxfit.block.BlockBuilder;
import io.proxfit.loss.LabelKind;
import io.proxfit.option.LossKind;
import io.proxfit.option.ModelOptions;
import io.proxfit.option.Settings;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * A clean problem drawn from a seed, and then spoiled in one or two ways. Successive seeds go
 * through the losses, the penalties, the kinds of dirt and the widths.
 */
public final class SpoiledProblem {
  public static final double HUBER_DELTA = 1.35;
  public static final double POWER = 1.25;
  public static final double DISPERSION = 0.5;

  /**
   * Just too many for a Newton round. Each row's are near each other, which spares the reference.
   */
  private static final int WIDE = 3100;

  private static final int BAND = 12;
  private static final int CLASSES = 3;

  /** The ways to spoil a problem. */
  public enum Dirt {
    SENTINELS,
    WILD_LABELS,
    LARGE_GROUP,
    WEIGHTS,
    RARE_FEATURE,
    COLLINEAR
  }

  /** One row. It is ordinary unless it holds a sentinel. */
  public static final class Row {
    final TreeMap<Integer, Double> cells = new TreeMap<>();
    double label;
    double weight = 1;
    boolean ordinary = true;
  }

  final List<Row> rows = new ArrayList<>();
  final LossKind loss;
  final double l2;
  final double l1;
  final boolean standardize;
  int width;

  private final int seed;
  private final SplittableRandom random;
  private final Set<Dirt> dirt = EnumSet.noneOf(Dirt.class);
  private final boolean wide;
  private final int partitions;
  private final double[][] truth;

  public SpoiledProblem(int seed, LossKind loss) {
    this.seed = seed;
    random = new SplittableRandom(seed);
    this.loss = loss;
    double strength = Math.pow(10, random.nextDouble(-4, -1));
    l2 = seed % 3 == 1 ? strength : 0;
    l1 = seed % 3 == 2 ? strength / (seed % 5 == 4 ? 30 : 1) : 0;
    wide = seed % 5 == 4;
    standardize = random.nextBoolean();
    partitions = random.nextInt(1, 4);
    dirt.add(Dirt.values()[seed / 3 % 6]);
    if (random.nextInt(4) == 0) {
      dirt.add(Dirt.values()[random.nextInt(6)]);
    }
    int dense = wide ? 2 : random.nextInt(2, 9);
    width = (wide ? WIDE : 0) + dense;
    truth = new double[outputs()][width];
    for (double[] output : truth) {
      IntStream.range(0, width).forEach(j -> output[j] = 0.5 * random.nextGaussian());
    }
    int count = wide ? 3 * WIDE : random.nextInt(100, 400);
    for (int i = 0; i < count; i++) {
      rows.add(cleanRow(i, dense));
    }
    // Copies come first and sentinels last, so that a sentinel breaks a copy as it would in life.
    dirt.stream().sorted((a, b) -> b.compareTo(a)).forEach(this::spoil);
  }

  /** One of the seven losses up to Huber's. */
  public SpoiledProblem(int seed) {
    this(seed, LossKind.values()[seed % 7]);
  }

  /** One of the five others. Each stays for five seeds, of which one is wide. */
  public static SpoiledProblem ofFamily(int seed) {
    return new SpoiledProblem(seed, LossKind.values()[7 + seed / 5 % 5]);
  }

  private Row cleanRow(int index, int dense) {
    Row row = new Row();
    for (int e = 0; wide && e < 4; e++) {
      int first = index % WIDE;
      int j = e == 0 ? first : Math.min(WIDE - 1, first + random.nextInt(BAND));
      row.cells.put(j, j % 2 == 0 ? 1 : random.nextGaussian());
    }
    for (int j = width - dense; j < width; j++) {
      row.cells.put(j, random.nextGaussian() + (j % 3 == 2 ? 2 : 0));
    }
    row.label = label(row, 1);
    return row;
  }

  /** A label from the true model. {@code size} multiplies a count's rate and shifts a quantity. */
  private double label(Row row, double size) {
    double[] margins = new double[outputs()];
    row.cells
        .headMap(truth[0].length)
        .forEach(
            (j, x) ->
                IntStream.range(0, margins.length).forEach(k -> margins[k] += truth[k][j] * x));
    return switch (loss) {
      case SQUARED, HUBER -> margins[0] + size + random.nextGaussian();
      case POISSON -> count(size * Math.exp(1 + margins[0] / 2));
      case NEGATIVE_BINOMIAL ->
          count(size * Math.exp(1 + margins[0] / 2) * random.nextExponential());
      case GAMMA -> size * Math.exp(1 + margins[0] / 2) * random.nextExponential();
      case TWEEDIE -> size * count(Math.exp(margins[0] / 2)) * random.nextExponential();
      case PROBIT -> random.nextGaussian() < margins[0] / 2 ? 1 : -1;
      case CLOGLOG -> random.nextExponential() < Math.exp(margins[0] / 2) ? 1 : -1;
      case MULTINOMIAL -> {
        IntStream.range(0, CLASSES).forEach(k -> margins[k] -= Math.log(random.nextExponential()));
        yield margins[0] > Math.max(margins[1], margins[2]) ? 0 : margins[1] > margins[2] ? 1 : 2;
      }
      case LOGISTIC, HINGE, SQUARED_HINGE ->
          random.nextDouble() < 1 / (1 + Math.exp(-margins[0])) ? 1 : -1;
    };
  }

  private double count(double rate) {
    if (rate > 100) {
      return Math.rint(rate + Math.sqrt(rate) * random.nextGaussian());
    }
    int count = 0;
    for (double time = random.nextExponential(); time < rate; time += random.nextExponential()) {
      count++;
    }
    return count;
  }

  private void spoil(Dirt kind) {
    switch (kind) {
      case SENTINELS -> addSentinels();
      case WILD_LABELS -> addWildLabels();
      case LARGE_GROUP -> addLargeGroup();
      case WEIGHTS -> addWeights();
      case RARE_FEATURE -> {
        int rare = width++;
        IntStream.range(0, random.nextInt(1, 5)).forEach(r -> anyRow().cells.put(rare, 1.0));
      }
      case COLLINEAR -> addCopy();
    }
  }

  private Row anyRow() {
    return rows.get(random.nextInt(rows.size()));
  }

  private double huge(int digits) {
    return (random.nextBoolean() ? 1 : -1) * Math.pow(10, random.nextInt(3, digits + 1));
  }

  private void addSentinels() {
    Row row = anyRow();
    double sentinel = huge(12);
    for (int left = random.nextInt(1, 4); left > 0; left--) {
      List<Integer> features = List.copyOf(row.cells.keySet());
      row.cells.put(features.get(random.nextInt(features.size())), sentinel);
      row.ordinary = false;
      row = random.nextInt(3) == 0 ? row : anyRow();
      sentinel = random.nextBoolean() ? sentinel : huge(12);
    }
  }

  private void addWildLabels() {
    for (int left = random.nextInt(1, 4); left > 0; left--) {
      Row row = anyRow();
      if (loss == LossKind.SQUARED || loss == LossKind.HUBER) {
        row.label = huge(12);
      } else if (loss.labels() == LabelKind.NON_NEGATIVE) {
        row.label = Math.abs(huge(9));
      } else {
        // A class is wild where the features make another all but certain.
        row.cells.replaceAll((j, x) -> 20 * x);
        double likely = label(row, 1);
        row.label = loss == LossKind.MULTINOMIAL ? (likely + 1) % CLASSES : -likely;
      }
    }
  }

  /** The feature marks either the large rows or the others. Classes have no size, so they agree. */
  private void addLargeGroup() {
    int marker = width++;
    double share = random.nextDouble(0.05, 0.8);
    boolean marksLarge = random.nextBoolean();
    boolean pure = random.nextBoolean();
    for (Row row : rows) {
      boolean large = random.nextDouble() < share;
      if (large && loss.create().classifies()) {
        row.label = pure || random.nextInt(20) > 0 ? 1 : row.label;
      } else if (large) {
        row.label = label(row, 1e8);
      }
      if (large == marksLarge) {
        row.cells.put(marker, 1.0);
      }
    }
  }

  private void addWeights() {
    int pattern = random.nextInt(3);
    int marker = pattern == 2 ? width++ : -1;
    boolean marksHeavy = random.nextBoolean();
    double share = random.nextBoolean() ? 0.5 : 0.03;
    for (Row row : rows) {
      boolean heavy = random.nextDouble() < share;
      row.weight = pattern == 0 ? Math.pow(10, random.nextDouble(-6, 6)) : heavy ? 1e12 : 1;
      if (marker >= 0 && heavy == marksHeavy) {
        row.cells.put(marker, 1.0);
      }
    }
  }

  private void addCopy() {
    int copy = width++;
    int last = truth[0].length - 1;
    double part = random.nextBoolean() ? 0 : 0.5;
    double noise = random.nextBoolean() ? 0 : Math.pow(10, -random.nextInt(2, 9));
    for (Row row : rows) {
      // Values of few bits add up exactly, so that a combination without noise is exact.
      row.cells.compute(last, (j, x) -> Math.rint(x * 1024 + 0.5) / 1024);
      row.cells.compute(last - 1, (j, x) -> Math.rint(x * 1024 + 0.5) / 1024);
      row.cells.put(
          copy,
          row.cells.get(last) + part * row.cells.get(last - 1) + noise * random.nextGaussian());
    }
  }

  public int outputs() {
    return loss == LossKind.MULTINOMIAL ? CLASSES : 1;
  }

  public boolean isWide() {
    return wide;
  }

  public LossKind loss() {
    return loss;
  }

  public String penalty() {
    return l2 > 0 ? "L2" : l1 > 0 ? "L1" : "none";
  }

  public Problem problem() {
    return new Problem(
        loss.create(
            Settings.DEFAULT
                .with(ModelOptions.POWER, POWER)
                .with(ModelOptions.DISPERSION, DISPERSION)
                .with(ModelOptions.HUBER_DELTA, HUBER_DELTA)),
        new Penalties(l2, l1, null, 0, null, null, null),
        true,
        standardize,
        null);
  }

  /** One block for each partition. */
  public List<Block> blocks() {
    List<Block> blocks = new ArrayList<>();
    for (int part = 0; part < partitions; part++) {
      BlockBuilder builder = new BlockBuilder(1);
      builder.widen(width);
      for (Row row :
          rows.subList(part * rows.size() / partitions, (part + 1) * rows.size() / partitions)) {
        row.cells.forEach(builder::add);
        builder.label(0, row.label);
        builder.endRow(row.weight, 0);
      }
      blocks.add(builder.build(part));
    }
    return blocks;
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "seed %d: %s %s %s %.1e %s %s, %d partitions",
        seed,
        wide ? "wide" : "narrow",
        loss.label(),
        penalty(),
        l1 + l2,
        standardize ? "standardised" : "raw",
        dirt,
        partitions);
  }
}
