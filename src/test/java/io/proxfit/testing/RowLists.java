package io.proxfit.testing;

import de.bwaldvogel.liblinear.Feature;
import de.bwaldvogel.liblinear.FeatureNode;
import de.bwaldvogel.liblinear.Linear;
import de.bwaldvogel.liblinear.Model;
import de.bwaldvogel.liblinear.Parameter;
import de.bwaldvogel.liblinear.Problem;
import de.bwaldvogel.liblinear.SolverType;
import io.proxfit.algebra.Dense;
import io.proxfit.block.Block;
import io.proxfit.block.BlockBuilder;
import io.proxfit.engine.MemorySet;
import io.proxfit.problem.LinearModel;
import io.proxfit.synthetic.Synthetic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Generated rows in a list, which tests can change, put in memory and check a model against. */
public record RowLists(List<Synthetic.Sample> rows) {
  public static RowLists of(Synthetic source, int count) {
    return new RowLists(LongStream.range(0, count).mapToObj(source::row).toList());
  }

  /**
   * Texts of words with a chance of 1/rank, whose counts have a heavy tail. The label is 0 or 1.
   */
  public static RowLists texts(int count, int words, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    return new RowLists(
        IntStream.range(0, count)
            .mapToObj(
                i -> {
                  int[] used =
                      random
                          .doubles(20)
                          .mapToInt(u -> (int) Math.pow(words, u) - 1)
                          .distinct()
                          .sorted()
                          .toArray();
                  double mood =
                      Arrays.stream(used).map(j -> j % 3 - 1).sum() + 2 * random.nextGaussian();
                  return new Synthetic.Sample(
                      mood > 0 ? 1 : 0,
                      used,
                      random
                          .doubles(used.length)
                          .map(u -> Math.floor(Math.pow(1 - u, -0.5)))
                          .toArray());
                })
            .toList());
  }

  public RowLists map(UnaryOperator<Synthetic.Sample> change) {
    return new RowLists(rows.stream().map(change).toList());
  }

  /** Of consecutive rows. */
  public List<Block> blocks(int count) {
    List<Block> blocks = new ArrayList<>();
    BlockBuilder builder = new BlockBuilder(1);
    for (int b = 0; b < count; b++) {
      for (Synthetic.Sample row :
          rows.subList(b * rows.size() / count, (b + 1) * rows.size() / count)) {
        IntStream.range(0, row.features().length)
            .forEach(e -> builder.add(row.features()[e], row.values()[e]));
        builder.label(0, row.label());
        builder.endRow(1, 0);
      }
      blocks.add(builder.build(b));
    }
    return blocks;
  }

  public MemorySet inMemory(int blocks) {
    return MemorySet.of(blocks(blocks));
  }

  /** LIBLINEAR's model under L2, with no intercept. */
  public LinearModel liblinear(SolverType solver, double l2, double accuracy) {
    Problem given = new Problem();
    given.l = rows.size();
    given.n =
        rows.stream().flatMapToInt(row -> Arrays.stream(row.features())).max().orElseThrow() + 1;
    given.bias = -1;
    given.y = rows.stream().mapToDouble(row -> row.label() > 0 ? 1 : -1).toArray();
    given.x =
        rows.stream()
            .map(
                row ->
                    IntStream.range(0, row.features().length)
                        .mapToObj(e -> new FeatureNode(row.features()[e] + 1, row.values()[e]))
                        .toArray(Feature[]::new))
            .toArray(Feature[][]::new);
    Linear.disableDebugOutput();
    Model model = Linear.train(given, new Parameter(solver, 1 / (l2 * given.l), accuracy, 20_000));
    return new LinearModel(
        given.n,
        IntStream.range(0, given.n).toArray(),
        new double[][] {Dense.times(model.getLabels()[0], model.getFeatureWeights())},
        new double[1]);
  }

  public double[] margins(LinearModel model) {
    return rows.stream()
        .mapToDouble(
            row ->
                model.intercepts()[0]
                    + IntStream.range(0, row.features().length)
                        .mapToDouble(e -> row.values()[e] * model.coefficient(0, row.features()[e]))
                        .sum())
        .toArray();
  }

  /**
   * The most that a slope of the unstandardised logistic loss misses the elastic net's by, from the
   * formula.
   */
  public double imbalance(LinearModel model, double l2, double l1) {
    double[] margins = margins(model);
    double[] slopes = new double[model.width()];
    double level = 0;
    for (int i = 0; i < margins.length; i++) {
      Synthetic.Sample row = rows.get(i);
      double slope = (1 / (1 + Math.exp(-margins[i])) - row.label()) / margins.length;
      IntStream.range(0, row.features().length)
          .forEach(e -> slopes[row.features()[e]] += slope * row.values()[e]);
      level += slope;
    }
    return IntStream.range(0, slopes.length)
        .mapToDouble(
            j -> {
              double w = model.coefficient(0, j);
              return w == 0
                  ? Math.abs(slopes[j]) - l1
                  : Math.abs(slopes[j] + l2 * w + Math.copySign(l1, w));
            })
        .reduce(Math.abs(level), Math::max);
  }
}
