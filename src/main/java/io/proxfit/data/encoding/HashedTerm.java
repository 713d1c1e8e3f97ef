package io.proxfit.data.encoding;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import org.apache.spark.ml.feature.HashingTF;

/** The categories of some columns, counted in 2^bits buckets that they share. */
public record HashedTerm(List<TextColumn> inputs, int bits) implements Term {
  @Override
  public String name() {
    return "hash";
  }

  @Override
  public int size() {
    return 1 << bits;
  }

  @Override
  public String featureName(int index) {
    return "hash:" + index;
  }

  @Override
  public List<Input> reads() {
    return inputs.stream().map(input -> Input.ofCategories(input.name(), null)).toList();
  }

  @Override
  public IntPredicate guesses(IntPredicate present) {
    return present.negate();
  }

  @Override
  public <V, F> F features(Target<V, F> target) {
    return target.hashed(inputs, bits);
  }

  @Override
  public int chainLength() {
    return size();
  }

  @Override
  public IntUnaryOperator placesOf(Term earlier) {
    return index -> earlier.size() == size() ? index : -1;
  }

  /**
   * An unseen category meets a coefficient of 0, which a penalty makes the typical one. Without a
   * penalty, this moves a column's mean effect to the intercept, if no row's margin changes by
   * that.
   */
  @Override
  public void complete(Completion model) {
    if (model.isPenalised()) {
      return;
    }
    HashingTF hasher = new HashingTF().setNumFeatures(size());
    List<Map<Integer, Double>> buckets = new ArrayList<>();
    Map<Integer, Integer> users = new HashMap<>();
    for (TextColumn input : inputs) {
      Map<Integer, Double> weights = new HashMap<>();
      model
          .census(input)
          .forEach(
              (name, weight) ->
                  weights.merge(
                      hasher.indexOf(input.name() + "=" + input.spelling().key(name)),
                      weight,
                      Double::sum));
      weights.keySet().forEach(bucket -> users.merge(bucket, 1, Integer::sum));
      buckets.add(model.census(input).emptyRows() == 0 ? weights : Map.of());
    }
    for (Map<Integer, Double> weights : buckets) {
      if (!weights.isEmpty()
          && weights.keySet().stream().allMatch(bucket -> users.getOrDefault(bucket, 0) == 1)) {
        double typical =
            weights.entrySet().stream()
                    .mapToDouble(each -> each.getValue() * model.value(this, each.getKey()))
                    .sum()
                / weights.values().stream().mapToDouble(Double::doubleValue).sum();
        weights.keySet().forEach(bucket -> model.add(this, bucket, -typical));
        model.addToIntercept(typical);
      }
    }
  }
}
