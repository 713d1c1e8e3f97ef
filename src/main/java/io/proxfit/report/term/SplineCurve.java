package io.proxfit.report.term;

import io.proxfit.algebra.Dense;
import io.proxfit.data.encoding.effect.SplineTerm;
import io.proxfit.reml.Strengths;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.Precision;
import org.jspecify.annotations.Nullable;

/**
 * A spline's part of the margin, less its mean over the training rows, with the 95% band of its
 * Bayesian covariance.
 *
 * @param means those of its features
 */
record SplineCurve(SplineTerm term, Strengths.Chosen chosen, double[] means) {
  private static final int POINTS = 100;
  private static final double REACH = 1.959963984540054;

  private TermTable.Point at(double x) {
    double[] features = Dense.minus(term.at(x), means);
    double effect = Dense.dot(features, chosen.coefficients());
    double spread = REACH * chosen.standardError(features);
    return new TermTable.Point(x, effect, effect - spread, effect + spread);
  }

  /** The value at which its first feature is this, without the digits of rounding. */
  private double value(double line) {
    return Precision.round(term.valueAt(line), 9 - (int) Math.log10(term.high() - term.low()))
        + 0.0;
  }

  /** {@code bands} are those of its first feature, and null for a term that gets no lines. */
  TermTable table(String title, @Nullable Bands bands, int count) {
    List<Bands.Band> fine = bands == null ? List.of() : bands.merged(Integer.MAX_VALUE);
    double exposure = fine.stream().mapToDouble(band -> band.totals()[1]).sum();
    List<TermTable.Line> lines =
        Stream.ofNullable(bands)
            .flatMap(own -> own.merged(count).stream())
            .map(
                band -> {
                  TermTable.Point point = at(term.valueAt(band.mean()));
                  return new TermTable.Line(
                      Bands.name(value(band.least()), value(band.greatest())),
                      point.effect(),
                      point.lower(),
                      point.upper(),
                      RowTotals.totals(band.totals(), 0));
                })
            .toList();
    double least = fine.isEmpty() ? term.low() : value(fine.get(0).least());
    double greatest = fine.isEmpty() ? term.high() : value(fine.get(fine.size() - 1).greatest());
    return new TermTable(
        title,
        null,
        TermTable.Kind.BANDS,
        null,
        term.size(),
        Math.sqrt(
            fine.stream()
                .mapToDouble(
                    band ->
                        band.totals()[1]
                            / exposure
                            * Math.pow(at(term.valueAt(band.mean())).effect(), 2))
                .sum()),
        null,
        null,
        lines,
        bands != null,
        new TermTable.Learnt(
            chosen,
            term.of().name(),
            IntStream.rangeClosed(0, POINTS)
                .mapToObj(p -> at(least + (greatest - least) * p / POINTS))
                .toList()));
  }
}
