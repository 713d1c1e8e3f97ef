package io.proxfit.reml;

import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.block.Columns;
import io.proxfit.block.Moments;
import io.proxfit.block.SortedSets;
import io.proxfit.block.Summary;
import io.proxfit.block.level.Grouping;
import io.proxfit.engine.BlockSet;
import io.proxfit.objective.Hessian;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/** Gives each of the solver's features its position, its penalty and its bounds. */
final class Variables {
  /** Up to this many features, the whole Hessian costs less than a shuffle and its jobs. */
  private static final int FEW = 400;

  /** Penalised runs join the core up to this size, whose inverse takes about a second. */
  private static final int CORE = 1500;

  static final int NONE = -1;

  final List<VarianceComponent> components;
  final Positions positions;

  /** By position: the input's feature, and the component whose penalty it has; or {@link #NONE}. */
  final int[] features;

  final int[] owners;

  /** By position: the penalty that the user gave. */
  final double[] given;

  private final int[] slots;
  private final Summary rows;
  private final Problem problem;
  private final double @Nullable [] lower;
  private final double @Nullable [] upper;

  /**
   * {@code kept} are the solver's features. With {@code tested}, all without a component join the
   * core.
   */
  Variables(
      Summary rows,
      Problem problem,
      List<VarianceComponent> components,
      int[] kept,
      @Nullable Grouping grouping,
      boolean tested) {
    this.rows = rows;
    this.problem = problem;
    this.components = components;
    lower = bounds(problem.penalties().lower(), Double.NEGATIVE_INFINITY, 1);
    upper = bounds(problem.penalties().upper(), Double.POSITIVE_INFINITY, -1);
    slots =
        grouping == null ? new int[0] : Arrays.stream(grouping.starts()).map(this::run).toArray();
    int[] runs = Arrays.stream(kept).map(this::run).toArray();
    positions = arrange(kept, runs, grouping, tested);
    features = new int[positions.size()];
    Arrays.fill(features, NONE);
    owners = features.clone();
    given = new double[positions.size()];
    for (int j = 0; j < kept.length; j++) {
      int at = positions.of()[j];
      features[at] = kept[j];
      owners[at] =
          runs[j] != NONE && kept[j] >= components.get(runs[j]).firstPenalised() ? runs[j] : NONE;
      given[at] = runs[j] == NONE ? ridge(kept[j]) : 0;
    }
  }

  /** By the factor with the most coefficients; null if there is none, or if it would not pay. */
  static @Nullable Grouping grouping(BlockSet data, List<VarianceComponent> components) {
    return components.stream()
        .filter(each -> !each.isSpline() && data.summary().features().ids().length > FEW)
        .collect(
            Collectors.groupingBy(
                VarianceComponent::factor, LinkedHashMap::new, Collectors.toList()))
        .values()
        .stream()
        .max(Comparator.comparingLong(runs -> (long) runs.size() * runs.get(0).size()))
        .map(
            runs ->
                grouping(
                    data,
                    runs.stream().mapToInt(VarianceComponent::start).toArray(),
                    runs.get(0).size()))
        .orElse(null);
  }

  private static Grouping grouping(BlockSet data, int[] starts, int levels) {
    Summary rows = data.summary();
    Grouping grouping =
        Grouping.of(
            rows, starts, levels, Columns.MAX_ROWS / (double) starts.length, data.partitions());
    // A level with nearly all of the weight may be centred, and would then be in every row.
    int[] ids = rows.features().ids();
    for (int start : starts) {
      IntStream.range(SortedSets.rank(ids, start), SortedSets.rank(ids, start + levels))
          .filter(q -> 2 * rows.features().weights()[q] > rows.weight())
          .forEach(q -> grouping.apart().set(ids[q] - start));
    }
    return grouping;
  }

  /** The component that has a feature, if any. */
  int run(int feature) {
    for (int c = 0; c < components.size(); c++) {
      if (components.get(c).holds(feature)) {
        return c;
      }
    }
    return NONE;
  }

  private double ridge(int feature) {
    int q = Arrays.binarySearch(rows.features().ids(), feature);
    double unit = !problem.standardize() ? 1 : q < 0 ? 0 : rows.deviation(q);
    return problem.penalties().l2() * problem.penalties().factor(feature) * unit * unit;
  }

  /** The user's bounds hold for the other terms alone. */
  private double @Nullable [] bounds(double @Nullable [] stated, double none, int sign) {
    if (stated == null && components.stream().noneMatch(each -> each.sign() == sign)) {
      return null;
    }
    double[] all = new double[rows.width()];
    Arrays.setAll(all, j -> stated == null ? none : stated[j % stated.length]);
    components.forEach(
        each ->
            Arrays.fill(
                all, each.start(), each.start() + each.size(), each.sign() == sign ? 0 : none));
    return all;
  }

  double lower(int feature) {
    return lower == null ? Double.NEGATIVE_INFINITY : lower[feature];
  }

  double upper(int feature) {
    return upper == null ? Double.POSITIVE_INFINITY : upper[feature];
  }

  boolean hasBounds() {
    return lower != null || upper != null;
  }

  private Positions arrange(int[] kept, int[] runs, @Nullable Grouping grouping, boolean tested) {
    int[] starts = grouping == null ? new int[0] : grouping.starts();
    int[] inLevels = new int[kept.length];
    BitSet needed = new BitSet();
    // Those without a component count last.
    int[] counts = new int[components.size() + 1];
    for (int j = 0; j < kept.length; j++) {
      VarianceComponent run = runs[j] == NONE ? null : components.get(runs[j]);
      int slot = run == null ? -1 : ArrayUtils.indexOf(starts, run.start());
      int level = slot < 0 ? 0 : kept[j] - starts[slot];
      inLevels[j] =
          slot < 0 || requireNonNull(grouping).apart().get(level)
              ? NONE
              : level * starts.length + slot;
      needed.set(
          j,
          run != null
              ? run.isSpline()
              : tested
                  || ridge(kept[j]) == 0
                  || Double.isFinite(lower(kept[j]))
                  || Double.isFinite(upper(kept[j])));
      counts[Math.floorMod(runs[j], counts.length)] +=
          inLevels[j] == NONE && !needed.get(j) ? 1 : 0;
    }
    BitSet joining = joining(counts, needed.cardinality());
    IntPredicate inCore = j -> needed.get(j) || joining.get(Math.floorMod(runs[j], counts.length));
    int[] of = new int[kept.length + 1];
    int next = 0;
    for (int j = 0; j < kept.length; j++) {
      of[j] = inLevels[j] == NONE && inCore.test(j) ? next++ : NONE;
    }
    of[kept.length] = next++;
    int core = next;
    for (int j = 0; j < kept.length; j++) {
      of[j] = inLevels[j] == NONE && of[j] == NONE ? next++ : of[j];
    }
    for (int j = 0; j < kept.length; j++) {
      of[j] = inLevels[j] == NONE ? of[j] : next + inLevels[j];
    }
    return new Positions(
        of,
        core,
        next,
        next + (grouping == null ? 0 : grouping.levels() * starts.length),
        starts.length);
  }

  /** The runs that the core has room for, from the smallest up. */
  private static BitSet joining(int[] counts, int needed) {
    if (needed > Hessian.MAX_ORDER) {
      throw new InvalidInputException(
          "Beside random effects, {formula} can have %,d coefficients that are unpenalised,"
              + " bounded, tested or part of a spline, and it has %,d. Write a factor of many"
              + " levels as (1 | g), or add {l2}.",
          Hessian.MAX_ORDER, needed);
    }
    BitSet joining = new BitSet();
    int size = needed;
    for (int run :
        IntStream.range(0, counts.length)
            .boxed()
            .sorted(Comparator.comparingInt(c -> counts[c]))
            .toList()) {
      size += counts[run];
      joining.set(run, size <= CORE);
    }
    return joining;
  }

  /** Sets the penalised coefficients of some components to 0 in one of the solver's models. */
  double[] without(BitSet vanished, double[] model) {
    for (int j = 0; j < model.length; j++) {
      int owner = owners[positions.of()[j]];
      model[j] = owner != NONE && vanished.get(owner) ? 0 : model[j];
    }
    return model;
  }

  /** The diagonal of S at some strengths. */
  double[] penalties(double[] strengths) {
    double[] all = given.clone();
    for (int at = 0; at < all.length; at++) {
      all[at] += owners[at] == NONE ? 0 : strengths[owners[at]];
    }
    return all;
  }

  /** The strength of each slot of the eliminated levels. */
  double[] ofSlots(double[] strengths) {
    return Arrays.stream(slots).mapToDouble(component -> strengths[component]).toArray();
  }

  /** The same as the solver takes it, on features that are not standardised. */
  Penalties posed(double[] strengths) {
    double[] diagonal = penalties(strengths);
    double[] factors = new double[rows.width()];
    for (int at = 0; at < diagonal.length; at++) {
      if (features[at] != NONE) {
        factors[features[at]] = diagonal[at];
      }
    }
    return new Penalties(1, 0, null, 0, factors, lower, upper);
  }

  /** The mean square of a component's features, over the rows in which they are not 0. */
  double meanSquare(VarianceComponent component) {
    Moments moments = rows.features();
    double squares = 0;
    double weight = 0;
    for (int q = SortedSets.rank(moments.ids(), component.firstPenalised());
        q < moments.ids().length && component.holds(moments.ids()[q]);
        q++) {
      squares +=
          moments.scatters()[q] + moments.weights()[q] * moments.means()[q] * moments.means()[q];
      weight += moments.weights()[q];
    }
    return squares > 0 ? squares / weight : 1;
  }
}
