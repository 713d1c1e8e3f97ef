package io.proxfit.workflow;

import static io.proxfit.option.ModelOptions.STANDARD_ERRORS;

import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.encoding.FeatureIndex;
import io.proxfit.engine.BlockSet;
import io.proxfit.inference.Naming;
import io.proxfit.inference.StandardErrors;
import io.proxfit.option.Settings;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Problem;
import io.proxfit.problem.Round;
import io.proxfit.reml.Reml;
import io.proxfit.reml.VarianceComponent;
import io.proxfit.selection.Analysis;
import io.proxfit.training.DispersionSearch;
import java.io.Serializable;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Fits a problem to some rows, with all that is estimated beside the coefficients. It is the same
 * for all rows of a run and for those of one group, wherever they are.
 */
record Fitter(Problem problem, Settings settings, Encoding encoding) implements Serializable {
  Analysis fit(BlockSet rows, @Nullable LinearModel warmStart, Consumer<Round> listener) {
    List<VarianceComponent> components = encoding.components();
    if (!components.isEmpty()) {
      return Analysis.of(
          Reml.fit(
              rows,
              new Reml.Request(
                  problem, components, settings, naming(encoding), warmStart, listener)));
    }
    if (settings.has(STANDARD_ERRORS)) {
      StandardErrors.requirePossible(rows, problem);
    }
    return Analysis.of(DispersionSearch.fit(rows, problem, settings, warmStart, listener));
  }

  static Naming naming(Encoding encoding) {
    FeatureIndex index = new FeatureIndex(encoding);
    return new Naming(index::name, index.baselines(), index.ranks());
  }
}
