package io.proxfit.problem;

import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import java.io.Serializable;

/**
 * Weighted means over the rows, for a model with one output.
 *
 * @param absolute that of the residuals' sizes
 * @param squared that of their squares
 * @param explained that of the predictions' squared distances from the mean label
 */
public record Residuals(double absolute, double squared, double explained) implements Serializable {
  public static Residuals of(Shard shard, Shipment<double[]> model, double meanLabel) {
    double[] margins = shard.margins(model)[0];
    double[] labels = shard.labels();
    double[] weights = shard.weights();
    double absolute = 0;
    double squared = 0;
    double explained = 0;
    for (int i = 0; i < labels.length; i++) {
      double prediction = margins[i];
      double residual = labels[i] - prediction;
      absolute += weights[i] * Math.abs(residual);
      squared += weights[i] * residual * residual;
      explained += weights[i] * (prediction - meanLabel) * (prediction - meanLabel);
    }
    return new Residuals(absolute, squared, explained);
  }

  public Residuals plus(Residuals other) {
    return new Residuals(
        absolute + other.absolute, squared + other.squared, explained + other.explained);
  }
}
