package io.proxfit.export;

import io.proxfit.InvalidInputException;
import io.proxfit.data.encoding.Operation;
import io.proxfit.data.schema.LabelCoding;
import io.proxfit.loss.Family;
import io.proxfit.loss.Link;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.model.ModelCard;
import io.proxfit.model.Predictions;
import io.proxfit.model.StoredModel;
import io.proxfit.problem.LinearModel;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.interpolation.DividedDifferenceInterpolator;
import org.apache.commons.numbers.gamma.Erfcx;

/** The columns of predict, from a model's margins. They are all missing for a bad row. */
final class Prediction<V> {
  /** So many points give the normal tail twelve digits. */
  private static final int NODES = 21;

  /** The distance that is mapped to the middle of their interval. */
  private static final double MIDDLE = 4;

  private final Engine<V> engine;
  private final Margins<V> margins;

  private Prediction(Engine<V> engine) {
    this.engine = engine;
    margins = new Margins<>(engine);
  }

  static <V> void write(StoredModel stored, Engine<V> engine) {
    if (stored.card().encoding().indexBase() != null) {
      throw new InvalidInputException(
          "The model was trained on LIBSVM data, which has no named columns to export. Train it on"
              + " a table, or serve it from the file of {coefficients}.");
    }
    new Prediction<>(engine).write(stored.card(), stored.model());
  }

  private void write(ModelCard card, LinearModel model) {
    List<V> all = margins.of(card.encoding(), model);
    RowLoss loss = card.rowLoss();
    Iterator<String> names = Predictions.names(card).iterator();
    List<V> means =
        loss.isCoupled()
            ? List.of()
            : all.stream().map(margin -> mean(loss.link(), margin)).toList();
    if (loss.isCoupled()) {
      Best<V> best = best(all, 0, all.size());
      classes(names.next(), best.index, card.labels());
      List<V> powers =
          all.stream()
              .map(margin -> engine.named(one(Operation.EXP, minus(margin, best.margin))))
              .toList();
      V total = engine.named(margins.sum(powers));
      means = powers.stream().map(power -> engine.apply(Operation.OVER, power, total)).toList();
    } else if (loss.classifies()) {
      Family family = loss.family();
      classes(
          names.next(),
          ifLess(of(family == null ? 0 : family.constantMargin(0)), all.get(0), of(1), of(0)),
          card.labels());
    }
    means.forEach(mean -> engine.output(names.next(), mean));
  }

  private void classes(String name, V index, LabelCoding labels) {
    if (labels.text()) {
      engine.output(name, index, labels.classes());
      return;
    }
    SortedMap<Integer, Double> values = new TreeMap<>();
    Arrays.stream(labels.values()).forEach(value -> values.put(values.size(), value));
    engine.output(name, margins.byIndex(index, values));
  }

  private record Best<V>(V margin, V index) {}

  /** The first of the greatest. */
  private Best<V> best(List<V> all, int from, int to) {
    if (to - from == 1) {
      return new Best<>(all.get(from), of(from));
    }
    Best<V> left = best(all, from, (from + to) / 2);
    Best<V> right = best(all, (from + to) / 2, to);
    return new Best<>(
        engine.named(ifLess(left.margin, right.margin, right.margin, left.margin)),
        engine.named(ifLess(left.margin, right.margin, right.index, left.index)));
  }

  private V mean(Link link, V margin) {
    return switch (link) {
      case IDENTITY, SIGN, POWER -> margin;
      case LOG -> one(Operation.EXP, margin);
      case LOGIT -> {
        V odds = engine.named(one(Operation.EXP, minus(of(0), one(Operation.ABS, margin))));
        yield engine.apply(Operation.OVER, ifLess(margin, of(0), odds, of(1)), plus(of(1), odds));
      }
      case PROBIT -> {
        V tail = engine.named(normalTail(engine.named(atMost(one(Operation.ABS, margin), 37))));
        yield ifLess(margin, of(0), tail, minus(of(1), tail));
      }
      case CLOGLOG -> {
        V rate = engine.named(one(Operation.EXP, atMost(margin, 5)));
        // The series keeps the digits of a small probability.
        yield ifLess(
            rate,
            of(1e-5),
            times(rate, minus(of(1), times(of(0.5), rate))),
            minus(of(1), one(Operation.EXP, minus(of(0), rate))));
      }
    };
  }

  /**
   * Φ(−z), for engines that have no error function. (1 + z) exp(z²/2) Φ(−z) is smooth and bounded
   * in u = (z − 4)/(z + 4), and is interpolated at Chebyshev's points.
   */
  private V normalTail(V z) {
    double[] nodes =
        IntStream.range(0, NODES)
            .mapToDouble(n -> -Math.cos(Math.PI * (n + 0.5) / NODES))
            .toArray();
    double[] heights =
        Arrays.stream(nodes)
            .map(u -> MIDDLE * (1 + u) / (1 - u))
            .map(at -> (1 + at) * Erfcx.value(at / Math.sqrt(2)) / 2)
            .toArray();
    double[] differences =
        new DividedDifferenceInterpolator().interpolate(nodes, heights).getNewtonCoefficients();
    V u = engine.named(engine.apply(Operation.OVER, minus(z, of(MIDDLE)), plus(z, of(MIDDLE))));
    V height = of(differences[NODES - 1]);
    for (int n = NODES - 2; n >= 0; n--) {
      height = plus(of(differences[n]), times(minus(u, of(nodes[n])), height));
    }
    return times(
        one(Operation.EXP, times(of(-0.5), times(z, z))),
        engine.apply(Operation.OVER, height, plus(of(1), z)));
  }

  private V of(double constant) {
    return engine.constant(constant);
  }

  private V one(Operation operation, V value) {
    return engine.apply(operation, List.of(value));
  }

  private V plus(V a, V b) {
    return engine.apply(Operation.PLUS, a, b);
  }

  private V minus(V a, V b) {
    return engine.apply(Operation.MINUS, a, b);
  }

  private V times(V a, V b) {
    return engine.apply(Operation.TIMES, a, b);
  }

  private V ifLess(V a, V b, V then, V otherwise) {
    return engine.apply(Operation.IF_LESS, List.of(a, b, then, otherwise));
  }

  private V atMost(V value, double most) {
    V named = engine.named(value);
    return ifLess(named, of(most), named, of(most));
  }
}
