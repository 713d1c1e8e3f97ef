package io.proxfit.data.encoding.effect;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.proxfit.data.encoding.CategoryTerm;
import io.proxfit.data.encoding.Input;
import io.proxfit.data.encoding.ProductTerm;
import io.proxfit.data.encoding.Quantity;
import io.proxfit.data.encoding.Target;
import io.proxfit.data.encoding.Term;
import io.proxfit.reml.VarianceComponent;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A random intercept for each group, or a random slope. A new group and a missing one have the
 * effect 0.
 *
 * @param groups a {@link CategoryTerm} or a {@link CombinationTerm}
 */
public record RandomTerm(
    Term groups, @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Quantity slope)
    implements Term {
  @Override
  public String name() {
    return "(" + (slope == null ? "1" : "0 + " + slope.name()) + " | " + groups.name() + ")";
  }

  private Term product() {
    return slope == null ? groups : new ProductTerm(groups, slope);
  }

  @Override
  public int size() {
    return groups.size();
  }

  @Override
  public String featureName(int index) {
    return product().featureName(index);
  }

  @Override
  public List<Input> reads() {
    return product().reads();
  }

  @Override
  public <V, F> F features(Target<V, F> target) {
    return product().features(target);
  }

  @Override
  public VarianceComponent component(int start) {
    return new VarianceComponent(product().name(), start, size(), groups.name(), 0);
  }

  @Override
  public IntUnaryOperator placesOf(Term earlier) {
    return groups.placesOf(((RandomTerm) earlier).groups);
  }

  @Override
  public Term served() {
    return new RandomTerm(groups.served(), slope);
  }

  /** A group as tables name it. */
  public String level(int index) {
    return groups instanceof CategoryTerm own
        ? own.levels().name(index)
        : groups.featureName(index);
  }
}
