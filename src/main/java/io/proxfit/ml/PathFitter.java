package io.proxfit.ml;

import org.apache.spark.sql.Dataset;

/** An estimator that fits a path of models. */
public interface PathFitter<M> {
  /** Fits so many strengths of the penalty, and chooses by the folds unless those are 0. */
  ProxPath<M> fitPath(Dataset<?> data, int count, int folds);
}
