package io.proxfit.model;

import io.proxfit.block.SortedSets;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.encoding.Levels;
import io.proxfit.data.encoding.ProductTerm;
import io.proxfit.data.encoding.Term;
import io.proxfit.data.encoding.effect.GroupTerm;
import io.proxfit.problem.LinearModel;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/** The models of some groups as one linear model: see {@link GroupTerm}. */
public record JoinedModel(Encoding encoding, LinearModel model) {
  /** The stored encoding, for some of a column's levels. {@code shared} is that of each model. */
  public static Encoding encoding(Encoding shared, Levels all, int[] levels, String data) {
    GroupTerm groups =
        new GroupTerm(
            new Levels(
                all.column(),
                Arrays.stream(levels)
                    .filter(level -> level < all.empty())
                    .mapToObj(all::name)
                    .toList(),
                ArrayUtils.contains(levels, all.empty()),
                2,
                null));
    return shared.with(
        Encoding.requireCountable(
            Stream.<Term>concat(
                    Stream.of(groups),
                    shared.served().terms().stream().map(term -> new ProductTerm(groups, term)))
                .toList(),
            data));
  }

  /**
   * The models are in the order of their ascending levels, and in the served form of the encoding.
   */
  public static JoinedModel of(
      Encoding shared, Levels all, int[] levels, List<LinearModel> models, String data) {
    Encoding joined = encoding(shared, all, levels, data);
    int groups = joined.terms().get(0).size();
    int count = groups + models.stream().mapToInt(model -> model.features().length).sum();
    int[] features = new int[count];
    double[][] values = new double[models.get(0).outputs()][count];
    Arrays.setAll(features, q -> q);
    for (int k = 0; k < values.length; k++) {
      for (int g = 0; g < groups; g++) {
        values[k][g] = g < models.size() ? models.get(g).intercepts()[k] : Double.NaN;
      }
    }
    int[] starts = joined.starts();
    int next = groups;
    for (int t = 1, from = 0; t < starts.length; t++) {
      int size = joined.terms().get(t).size() / groups;
      for (int g = 0; g < models.size(); g++) {
        LinearModel own = models.get(g);
        int end = SortedSets.rank(own.features(), from + size);
        for (int q = SortedSets.rank(own.features(), from); q < end; q++, next++) {
          features[next] = starts[t] + g * size + own.features()[q] - from;
          for (int k = 0; k < values.length; k++) {
            values[k][next] = own.values()[k][q];
          }
        }
      }
      from += size;
    }
    return new JoinedModel(
        joined, new LinearModel(joined.width(), features, values, new double[values.length]));
  }
}
