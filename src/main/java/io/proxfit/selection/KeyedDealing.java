package io.proxfit.selection;

import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.block.Block;
import io.proxfit.block.RowKeys;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.local.Fold;
import io.proxfit.local.Seeds;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Deals rows by their keys of the split, so that those of one key stay together.
 *
 * @param keys ascending; none if there are so many that chance makes the folds even
 * @param places the fold of each
 * @param names the folds', where each is one value of a column
 */
record KeyedDealing(int count, long seed, long[] keys, int[] places, List<String> names)
    implements Fold.Dealing {
  /** Up to this many groups are placed one by one. */
  private static final int MAX_PLACED = 2000;

  /** A key's text, if it is known, and its rows. */
  private record Group(@Nullable String name, long rows) implements Serializable {
    Group plus(Group other) {
      return new Group(name != null ? name : other.name, rows + other.rows);
    }
  }

  /**
   * Each value of a column is a fold. {@code asked} is their number if the user gave one, else 0.
   */
  static KeyedDealing ofFolds(TrainingSet data, String column, int asked) {
    TreeMap<Long, Group> groups = groups(data);
    if (groups.size() < 2 || groups.size() > RowKeys.MAX_NAMES) {
      throw new InvalidInputException(
          "{fold-column} needs from 2 to %d values, and column \"%s\" has %s. Choose another"
              + " column; to keep the rows of each of many values together, use {group-column}.",
          RowKeys.MAX_NAMES, column, groups.size() < 2 ? "one" : "more");
    }
    if (asked > 0 && asked != groups.size()) {
      throw new InvalidInputException(
          "{folds} is %d, but column \"%s\" has %d values, each of which is a fold. Leave the"
              + " number out.",
          asked, column, groups.size());
    }
    List<String> byKey = groups.values().stream().map(group -> String.valueOf(group.name)).toList();
    List<String> names = byKey.stream().sorted().toList();
    return new KeyedDealing(
        names.size(), 0, keys(groups), byKey.stream().mapToInt(names::indexOf).toArray(), names);
  }

  /** The largest group goes first, and each to the fold that has the fewest rows. */
  static KeyedDealing ofGroups(TrainingSet data, String column, int count, long seed) {
    TreeMap<Long, Group> groups = groups(data);
    if (groups.size() < count) {
      throw new InvalidInputException(
          "{folds} is %d, but column \"%s\" has only %d groups to share among them. Use fewer"
              + " folds, or another {group-column}.",
          count, column, groups.size());
    }
    long[] keys = groups.size() > MAX_PLACED ? new long[0] : keys(groups);
    long[] sizes = groups.values().stream().mapToLong(Group::rows).toArray();
    int[] places = new int[keys.length];
    long[] filled = new long[count];
    IntStream.range(0, keys.length)
        .boxed()
        .sorted(
            Comparator.<Integer>comparingLong(g -> -sizes[g])
                .thenComparingLong(g -> Seeds.mix(seed, keys[g], 0)))
        .forEachOrdered(
            g -> {
              places[g] =
                  IntStream.range(0, count)
                      .boxed()
                      .min(Comparator.comparingLong(fold -> filled[fold]))
                      .orElseThrow();
              filled[places[g]] += sizes[g];
            });
    return new KeyedDealing(count, seed, keys, places, List.of());
  }

  private static long[] keys(TreeMap<Long, Group> groups) {
    return groups.keySet().stream().mapToLong(Long::longValue).toArray();
  }

  /** One job. It stops counting keys at one more than can be placed. */
  private static TreeMap<Long, Group> groups(TrainingSet data) {
    return data.now(
        "counting groups",
        block -> {
          RowKeys own = requireNonNull(block.keys().get(RowKeys.SPLIT));
          TreeMap<Long, Group> groups = new TreeMap<>();
          for (int i = 0; i < block.rows() && groups.size() <= MAX_PLACED; i++) {
            groups.merge(
                own.hashes()[i], new Group(own.names().get(own.hashes()[i]), 1), Group::plus);
          }
          return groups;
        },
        (a, b) -> {
          b.forEach(
              (key, group) -> {
                if (a.size() <= MAX_PLACED) {
                  a.merge(key, group, Group::plus);
                }
              });
          return a;
        },
        50L * MAX_PLACED);
  }

  @Override
  public int[] folds(Block block) {
    return Arrays.stream(requireNonNull(block.keys().get(RowKeys.SPLIT)).hashes())
        .mapToInt(
            key ->
                keys.length == 0
                    ? Math.floorMod(Seeds.mix(seed, key, 0), count)
                    : places[Arrays.binarySearch(keys, key)])
        .toArray();
  }
}
