package io.proxfit.objective;

import static java.util.Objects.requireNonNull;

import io.proxfit.block.Summary;
import io.proxfit.local.Shipment;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Residuals;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Has every evaluation bring its model's {@link Residuals}, so that the last one's need no job. */
public final class ResidualWatch {
  private final Design design;
  private double @Nullable [] model;
  private @Nullable Residuals latest;

  public ResidualWatch(Design design) {
    this.design = design;
    design.prefetch().always(this::ask);
  }

  private void ask(Shipment<double[]> shipped) {
    Summary summary = design.data().summary();
    double mean = summary.labels().mean(0, summary.weight());
    design.later(
        shard -> Residuals.of(shard, shipped, mean),
        Residuals::plus,
        3,
        found -> {
          model = shipped.value();
          latest = found;
        });
  }

  /** Those of a fitted model. One job, unless it was the last to be evaluated. */
  public Residuals of(LinearModel fitted) {
    LinearModel last =
        model == null ? null : design.coordinates().toInput(model, design.problem().penalties());
    if (last == null
        || !Arrays.deepEquals(last.values(), fitted.values())
        || !Arrays.equals(last.intercepts(), fitted.intercepts())) {
      try (Shipment<double[]> shipped = design.ship(design.coordinates().fromInput(fitted))) {
        ask(shipped);
        design.data().finish("residuals");
      }
    }
    return requireNonNull(latest);
  }
}
