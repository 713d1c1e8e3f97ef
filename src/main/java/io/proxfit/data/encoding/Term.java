package io.proxfit.data.encoding;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.proxfit.reml.VarianceComponent;
import java.io.Serializable;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A run of features that comes from one column, or from a few. A new kind is one record in this
 * package. Its name and its components are part of the stored model's format.
 */
@JsonTypeInfo(use = JsonTypeInfo.Id.MINIMAL_CLASS, property = "kind")
public interface Term extends Serializable {
  /** As it was written. No other term of a model has this name and factors of the same kinds. */
  String name();

  /** What options call all of its features. */
  default String stem() {
    return name();
  }

  /** The terms that it is the product of; otherwise itself. */
  default List<Term> factors() {
    return List.of(this);
  }

  int size();

  String featureName(int index);

  /** What it takes from each row. */
  List<Input> reads();

  <V, F> F features(Target<V, F> target);

  /** Each feature's place when they are listed, which is also their order as neighbours. */
  default IntUnaryOperator ranks() {
    return IntUnaryOperator.identity();
  }

  /**
   * How many features in a row are neighbours under the fused lasso; 0 if they are quantities,
   * which neighbour those of the next term too.
   */
  default int chainLength() {
    return 0;
  }

  /**
   * The features of a served term whose coefficients are guesses, given those that training met.
   */
  default IntPredicate guesses(IntPredicate present) {
    return index -> false;
  }

  /** For each feature of an earlier term of this kind and name, the same one here; or −1. */
  default IntUnaryOperator placesOf(Term earlier) {
    return index -> index < size() ? index : -1;
  }

  /**
   * This term of a stored model, for training on more rows. The function gives each column's
   * levels.
   */
  default Term grown(UnaryOperator<Levels> levels) {
    return this;
  }

  /** This term in a stored model, where it has features for cells that training did not meet. */
  default Term served() {
    return this;
  }

  /** Gives those features their coefficients. */
  default void complete(Completion model) {}

  /** The penalty whose strength is estimated, if it has one, when its first feature is this one. */
  default @Nullable VarianceComponent component(int start) {
    return null;
  }

  /** What to tell the user, given the features that some training row has. */
  default List<String> warnings(int[] present) {
    return List.of();
  }
}
