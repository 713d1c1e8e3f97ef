package io.proxfit.ml;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleArrayParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.param.StringArrayParam;

/**
 * The part of {@link ProxParams} that asks for standard errors, chooses a model, and names features
 * as VectorAssembler or the like has recorded them.
 *
 * @param <E> the estimator, for chaining
 */
public interface ModellingParams<E extends ModellingParams<E>> extends Params {
  default Param<String> standardErrors() {
    return new Param<>(
        uid(),
        "standardErrors",
        "--standard-errors: model, robust or cluster:COLUMN; ProxSummary then has the table of"
            + " coefficients");
  }

  default E setStandardErrors(String value) {
    return Parameters.with(this, standardErrors(), value);
  }

  default Param<String> weightKind() {
    return new Param<>(
        uid(),
        "weightKind",
        "--weight-kind: what weightCol means for standardErrors: precision, frequency or sampling");
  }

  default E setWeightKind(String value) {
    return Parameters.with(this, weightKind(), value);
  }

  default Param<String> classWeight() {
    return new Param<>(
        uid(), "classWeight", "--class-weight: balanced gives every class the same total weight");
  }

  default E setClassWeight(String value) {
    return Parameters.with(this, classWeight(), value);
  }

  default Param<String> foldCol() {
    return new Param<>(
        uid(), "foldCol", "--fold-column: the column whose values are the folds of fitPath");
  }

  default E setFoldCol(String value) {
    return Parameters.with(this, foldCol(), value);
  }

  default Param<String> groupCol() {
    return new Param<>(
        uid(),
        "groupCol",
        "--group-column: the column whose rows of one value stay in one fold of fitPath");
  }

  default E setGroupCol(String value) {
    return Parameters.with(this, groupCol(), value);
  }

  default Param<String> validationIndicatorCol() {
    return new Param<>(
        uid(),
        "validationIndicatorCol",
        "--validation: the Boolean column of the rows on which fitPath chooses, in place of folds");
  }

  default E setValidationIndicatorCol(String value) {
    return Parameters.with(this, validationIndicatorCol(), value);
  }

  default Param<String> chooseBy() {
    return new Param<>(uid(), "chooseBy", "--choose-by: deviance, loss or auc, for fitPath");
  }

  default E setChooseBy(String value) {
    return Parameters.with(this, chooseBy(), value);
  }

  default BooleanParam oneStandardError() {
    return new BooleanParam(
        uid(),
        "oneStandardError",
        "--one-standard-error: fitPath chooses the strongest penalty that scores within a standard"
            + " error of the best");
  }

  default E setOneStandardError(boolean value) {
    return Parameters.with(this, oneStandardError(), value);
  }

  default DoubleArrayParam l1Shares() {
    return new DoubleArrayParam(
        this,
        "l1Shares",
        "--l1-share: the parts of L1 in the strength, for each of which fitPath fits a path");
  }

  default E setL1Shares(double[] value) {
    return Parameters.with(this, l1Shares(), value);
  }

  default StringArrayParam penaltyFactorsByName() {
    return new StringArrayParam(
        this, "penaltyFactorsByName", "penaltyFactors by the names of features, such as age=0");
  }

  default E setPenaltyFactorsByName(String[] value) {
    return Parameters.with(this, penaltyFactorsByName(), value);
  }

  default StringArrayParam lowerBoundsByName() {
    return new StringArrayParam(
        this, "lowerBoundsByName", "lowerBounds by the names of features, such as age=0");
  }

  default E setLowerBoundsByName(String[] value) {
    return Parameters.with(this, lowerBoundsByName(), value);
  }

  default StringArrayParam upperBoundsByName() {
    return new StringArrayParam(
        this, "upperBoundsByName", "upperBounds by the names of features, such as age=0");
  }

  default E setUpperBoundsByName(String[] value) {
    return Parameters.with(this, upperBoundsByName(), value);
  }
}
