package io.proxfit.model;

import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.encoding.FeatureIndex;
import io.proxfit.data.encoding.effect.GroupTerm;
import io.proxfit.data.encoding.effect.RandomTerm;
import io.proxfit.data.schema.Example;
import io.proxfit.inference.JointErrors;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.problem.LinearModel;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What predict adds to a prediction.
 *
 * @param explain each term's part of the margin
 * @param level that of the mean's interval
 */
public record Extras(boolean explain, @Nullable Double level) implements Serializable {
  public static final Extras NONE = new Extras(false, null);

  /** Refuses what a model cannot give. {@code name} is the model's. */
  public void requireSuited(StoredModel stored, String name) {
    if (explain && stored.card().encoding().indexBase() != null) {
      throw new InvalidInputException(
          "{explain} gives the part of each term, but %s was trained on LIBSVM data, which has"
              + " none. Leave it out.",
          name);
    }
    Encoding encoding = stored.card().encoding();
    if (level != null
        && (GroupTerm.in(encoding) != null
            || encoding.terms().stream().anyMatch(RandomTerm.class::isInstance))) {
      throw new InvalidInputException(
          "{interval} needs the covariance of all coefficients, which is not stored for random"
              + " effects or for a model for each group, as %s has. Leave it out.",
          name);
    }
    if (level != null && (stored.learnt() == null || stored.learnt().errors() == null)) {
      throw new InvalidInputException(
          "{interval} needs the covariance of the coefficients, which %s has not stored. Train it"
              + " again with {standard-errors}.",
          name);
    }
  }

  /** Their columns. */
  List<String> names(StoredModel stored) {
    Encoding encoding = stored.card().encoding();
    List<String> names = new ArrayList<>(level == null ? List.of() : List.of("lower", "upper"));
    List<String> outputs = Coefficients.outputs(stored.model(), encoding, stored.card().labels());
    for (String output : explain ? outputs : List.<String>of()) {
      Stream.of(
              Stream.of("(intercept)"),
              encoding.titles().stream(),
              Stream.of("(offset)").filter(unused -> hasOffset(encoding)))
          .flatMap(some -> some)
          .forEach(part -> names.add("part_" + part + (outputs.size() > 1 ? "_" + output : "")));
    }
    return names;
  }

  private static boolean hasOffset(Encoding encoding) {
    return encoding.offset() != null || encoding.exposure() != null;
  }

  /** What a task needs for them. */
  Basis basis(StoredModel stored) {
    Learnt learnt = level == null ? null : stored.learnt();
    return new Basis(
        this,
        explain || learnt != null ? stored.card().encoding() : null,
        stored.card().rowLoss(),
        learnt == null ? null : learnt.errors(),
        learnt == null ? new int[0] : learnt.posterior().model().features());
  }

  /** {@code present} are the features that training met. */
  record Basis(
      Extras wanted,
      @Nullable Encoding encoding,
      RowLoss loss,
      @Nullable JointErrors errors,
      int[] present)
      implements Serializable {
    /** The figures of a row with some margins. NaN stands for an empty cell. */
    BiFunction<Example, double[], double[]> of(LinearModel model) {
      if (encoding == null) {
        return (row, margins) -> new double[0];
      }
      FeatureIndex index = new FeatureIndex(encoding);
      IntPredicate guessed = index.guesses(feature -> Arrays.binarySearch(present, feature) >= 0);
      double reach = errors == null ? 0 : errors.reach(requireNonNull(wanted.level));
      int first = errors == null ? 0 : 2;
      int each = wanted.explain ? encoding.terms().size() + (hasOffset(encoding) ? 2 : 1) : 0;
      return (row, margins) -> {
        double[] figures = new double[first + each * margins.length];
        if (errors != null) {
          // The covariance says nothing of an effect that was not estimated.
          boolean known =
              IntStream.range(0, row.count)
                  .noneMatch(e -> row.values[e] != 0 && guessed.test(row.features[e]));
          double spread = known ? reach * errors.standardError(row) : Double.NaN;
          figures[0] =
              Double.isNaN(spread)
                  ? spread
                  : requireNonNull(loss.family()).mean(margins[0] - spread);
          figures[1] =
              Double.isNaN(spread)
                  ? spread
                  : requireNonNull(loss.family()).mean(margins[0] + spread);
        }
        for (int k = 0, at = first; each > 0 && k < margins.length; k++, at += each) {
          figures[at + each - 1] = row.offset;
          figures[at] = model.intercepts()[k];
          for (int e = 0; e < row.count; e++) {
            figures[at + 1 + index.term(row.features[e])] +=
                model.coefficient(k, row.features[e]) * row.values[e];
          }
        }
        return figures;
      };
    }
  }
}
