package io.proxfit.report;

import static io.proxfit.data.schema.MessageSink.format;

import io.proxfit.data.schema.MessageSink;
import io.proxfit.engine.BlockSet;
import io.proxfit.inference.Goodness;
import io.proxfit.inference.Inference;
import io.proxfit.loss.family.TweedieLoss;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.problem.Fit;
import io.proxfit.reml.Strengths;
import io.proxfit.selection.Analysis;
import io.proxfit.selection.PenaltyPath;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The figures of a fit, by their keys in the report. */
public final class FitReport {
  private FitReport() {}

  /** Everything but the history. */
  public static Map<String, @Nullable Object> summary(
      BlockSet data, String loss, Fit fit, double loadSeconds, double fitSeconds) {
    Map<String, @Nullable Object> report = new LinkedHashMap<>();
    report.put("solver", fit.solver().label());
    report.put("loss", loss);
    report.put("rows", data.summary().rows());
    report.put("features", data.summary().width());
    report.put("partitions", data.partitions());
    report.put("objective", fit.objective());
    report.put("nonzeros", fit.model().nonzeros());
    report.put("rounds", fit.last().round());
    report.put("converged", fit.converged());
    report.put("stopReason", fit.stopReason().label());
    report.put("dualityGap", fit.last().dualityGap());
    report.put("loadSeconds", loadSeconds);
    report.put("fitSeconds", fitSeconds);
    report.putAll(fit.details());
    return report;
  }

  /**
   * The figures of the choice and of the standard errors. {@code dispersion} allows jobs for that
   * one.
   */
  public static Map<String, @Nullable Object> findings(
      BlockSet data, Analysis found, boolean dispersion) {
    Map<String, @Nullable Object> report = new LinkedHashMap<>();
    RowLoss loss = found.problem().loss();
    if (loss.family() instanceof TweedieLoss tweedie) {
      report.put("power", tweedie.variancePower());
    }
    PenaltyPath path = found.path();
    if (path != null) {
      report.put("strength", path.best().strength());
      if (path.best().l1Share() != null) {
        report.put("l1Share", path.best().l1Share());
      }
      if (path.criterion() != null) {
        report.put("chosenBy", path.criterion().label());
      }
    }
    Inference inference = found.inference();
    Strengths strengths = found.strengths();
    boolean known = inference != null || strengths != null;
    if (Goodness.hasDispersion(loss) && data.summary().targets() == 1 && (dispersion || known)) {
      report.put(
          "dispersion",
          figure(
              known
                  ? found.dispersion()
                  : Goodness.dispersion(data, found.problem(), found.fit().model())));
    }
    if (strengths != null) {
      report.putAll(strengths.figures());
    }
    if (inference != null) {
      report.put("standardErrors", inference.kind().label());
      if (inference.kind().weighted()) {
        report.put("weightKind", inference.kind().weights().label());
      }
      report.put("deviance", figure(inference.deviance()));
      report.put("nullDeviance", figure(inference.nullDeviance()));
      report.put("degreesOfFreedom", inference.freedom());
      report.put("aic", figure(inference.aic()));
      report.put("aliased", inference.aliased());
    }
    return report;
  }

  /** JSON has no NaN. */
  static @Nullable Double figure(double value) {
    return Double.isFinite(value) ? value : null;
  }

  /** A line for each strength of a path. */
  public static List<Map<String, @Nullable Object>> points(PenaltyPath path) {
    return path.points().stream()
        .map(
            point -> {
              Map<String, @Nullable Object> line = new LinkedHashMap<>();
              line.put("strength", point.strength());
              line.put("nonzeros", point.fit().model().nonzeros());
              line.put("objective", point.fit().objective());
              line.put("rounds", point.fit().last().round());
              line.put("converged", point.fit().converged());
              PenaltyPath.Mean loss = point.loss();
              line.put("heldOutLoss", loss == null ? null : loss.value());
              line.put("standardError", loss == null ? null : loss.error());
              if (point.l1Share() != null) {
                line.put("l1Share", point.l1Share());
              }
              PenaltyPath.Mean score = point.score();
              if (score != null) {
                line.put("score", score.value());
                line.put("scoreStandardError", score.error());
              }
              return line;
            })
        .toList();
  }

  /** One sentence on how the fit ended. */
  public static String verdict(Fit fit) {
    Double gap = fit.last().dualityGap();
    return format(
        "%s %s after %s: objective %.11g%s.",
        fit.solver().label(),
        fit.converged() ? "converged" : "stopped short of the tolerance",
        MessageSink.count(fit.last().round(), fit.solver().isProximalSgd() ? "update" : "round"),
        fit.objective(),
        gap == null ? "" : format(", at most %.2g above the optimum", gap));
  }
}
