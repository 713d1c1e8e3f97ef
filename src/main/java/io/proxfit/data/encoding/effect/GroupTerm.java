package io.proxfit.data.encoding.effect;

import io.proxfit.data.encoding.CategoryTerm;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.encoding.Input;
import io.proxfit.data.encoding.Levels;
import io.proxfit.data.encoding.Target;
import io.proxfit.data.encoding.Term;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The column each of whose values has a model of its own. In training it is the last term. In a
 * stored model it is the first and holds the intercepts, and each other term is a product with it.
 * A group without a model has the intercept NaN.
 */
public record GroupTerm(Levels levels) implements Term {
  /** That of a stored model, if it has one. */
  public static @Nullable GroupTerm in(Encoding stored) {
    return !stored.terms().isEmpty() && stored.terms().get(0) instanceof GroupTerm own ? own : null;
  }

  @Override
  public String name() {
    return levels.column().name();
  }

  @Override
  public int size() {
    return levels.size();
  }

  @Override
  public String featureName(int index) {
    return new CategoryTerm(levels).featureName(index);
  }

  @Override
  public List<Input> reads() {
    return new CategoryTerm(levels).reads();
  }

  @Override
  public <V, F> F features(Target<V, F> target) {
    return target.group(levels);
  }
}
