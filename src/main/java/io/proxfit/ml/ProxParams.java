package io.proxfit.ml;

import io.proxfit.loss.Loss;
import io.proxfit.penalty.Penalty;
import io.proxfit.problem.LinearModel;
import io.proxfit.solver.mllib.MllibModels;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleArrayParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntArrayParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;

/**
 * The parameters that Proxfit's estimators add to MLlib's. Each setter mirrors the option of {@code
 * proxfit train} that it names. A parameter that is not set is chosen from the data. Parameters are
 * equal by owner and name, so these methods need no fields behind them.
 *
 * @param <E> the estimator, for chaining
 */
public interface ProxParams<E extends ProxParams<E>> extends ModellingParams<E> {
  default Param<String> algorithm() {
    return new Param<>(
        uid(),
        "algorithm",
        "--solver: emso-newton, emso-cd, emso-gd, sgd, dap, tap, psgd or mllib");
  }

  default E setAlgorithm(String value) {
    return Parameters.with(this, algorithm(), value);
  }

  default IntParam partitions() {
    return new IntParam(uid(), "partitions", "--partitions: the number of workers' shares");
  }

  default E setPartitions(int value) {
    return Parameters.with(this, partitions(), value);
  }

  default LongParam batchSize() {
    return new LongParam(
        uid(), "batchSize", "--batch-size: rows per round, or per step of dap, tap and psgd");
  }

  default E setBatchSize(long value) {
    return Parameters.with(this, batchSize(), value);
  }

  default DoubleParam gamma() {
    return new DoubleParam(uid(), "gamma", "--gamma: the weight of the conservative term");
  }

  default E setGamma(double value) {
    return Parameters.with(this, gamma(), value);
  }

  default DoubleParam stepSize() {
    return new DoubleParam(uid(), "stepSize", "--step: the step of the stochastic solvers");
  }

  default E setStepSize(double value) {
    return Parameters.with(this, stepSize(), value);
  }

  default DoubleParam decay() {
    return new DoubleParam(
        uid(), "decay", "--decay: the steps after which a schedule begins to fall");
  }

  default E setDecay(double value) {
    return Parameters.with(this, decay(), value);
  }

  default IntParam localPasses() {
    return new IntParam(
        uid(), "localPasses", "--local-passes: the passes of local work in a round");
  }

  default E setLocalPasses(int value) {
    return Parameters.with(this, localPasses(), value);
  }

  default BooleanParam asPublished() {
    return new BooleanParam(
        uid(), "asPublished", "--as-published: keep the papers' solvers to the papers' rules");
  }

  default E setAsPublished(boolean value) {
    return Parameters.with(this, asPublished(), value);
  }

  default DoubleParam maxPasses() {
    return new DoubleParam(uid(), "maxPasses", "--max-passes: the budget in passes over the data");
  }

  default E setMaxPasses(double value) {
    return Parameters.with(this, maxPasses(), value);
  }

  default DoubleParam maxSeconds() {
    return new DoubleParam(uid(), "maxSeconds", "--max-seconds: the budget in seconds");
  }

  default E setMaxSeconds(double value) {
    return Parameters.with(this, maxSeconds(), value);
  }

  default LongParam seed() {
    return new LongParam(uid(), "seed", "--seed: the seed of all random choices");
  }

  default E setSeed(long value) {
    return Parameters.with(this, seed(), value);
  }

  default Param<String> checkpointDir() {
    return new Param<>(
        uid(),
        "checkpointDir",
        "--checkpoint: the folder in which progress is saved, and from which it is resumed");
  }

  default E setCheckpointDir(String value) {
    return Parameters.with(this, checkpointDir(), value);
  }

  default IntParam workers() {
    return new IntParam(uid(), "workers", "--workers: the asynchronous workers");
  }

  default E setWorkers(int value) {
    return Parameters.with(this, workers(), value);
  }

  default IntParam maxStaleness() {
    return new IntParam(
        uid(), "maxStaleness", "--max-staleness: updates that are staler than this are dropped");
  }

  default E setMaxStaleness(int value) {
    return Parameters.with(this, maxStaleness(), value);
  }

  default IntParam localSteps() {
    return new IntParam(
        uid(), "localSteps", "--local-steps: the steps that one task of dap or psgd takes");
  }

  default E setLocalSteps(int value) {
    return Parameters.with(this, localSteps(), value);
  }

  default Param<String> schedule() {
    return new Param<>(uid(), "schedule", "--schedule: diminishing or constant");
  }

  default E setSchedule(String value) {
    return Parameters.with(this, schedule(), value);
  }

  default BooleanParam average() {
    return new BooleanParam(uid(), "average", "--average: return the running average");
  }

  default E setAverage(boolean value) {
    return Parameters.with(this, average(), value);
  }

  default BooleanParam varianceReduction() {
    return new BooleanParam(
        uid(),
        "varianceReduction",
        "--variance-reduction: correct steps with a periodic full gradient");
  }

  default E setVarianceReduction(boolean value) {
    return Parameters.with(this, varianceReduction(), value);
  }

  default BooleanParam sharedMemory() {
    return new BooleanParam(
        uid(), "sharedMemory", "--shared-memory: run dap, tap or psgd in threads of the driver");
  }

  default E setSharedMemory(boolean value) {
    return Parameters.with(this, sharedMemory(), value);
  }

  default DoubleParam l2() {
    return new DoubleParam(uid(), "l2", "--l2: an L2 term, added to that of regParam");
  }

  default E setL2(double value) {
    return Parameters.with(this, l2(), value);
  }

  default DoubleParam l1() {
    return new DoubleParam(uid(), "l1", "--l1: an L1 term, added to that of regParam");
  }

  default E setL1(double value) {
    return Parameters.with(this, l1(), value);
  }

  default DoubleParam groupLasso() {
    return new DoubleParam(uid(), "groupLasso", "--group-lasso: the strength of the group lasso");
  }

  default E setGroupLasso(double value) {
    return Parameters.with(this, groupLasso(), value);
  }

  default IntArrayParam groups() {
    return new IntArrayParam(this, "groups", "--groups: a group id for each feature");
  }

  default E setGroups(int[] value) {
    return Parameters.with(this, groups(), value);
  }

  default DoubleParam fused() {
    return new DoubleParam(uid(), "fused", "--fused: the strength of the fused lasso");
  }

  default E setFused(double value) {
    return Parameters.with(this, fused(), value);
  }

  default DoubleParam nuclear() {
    return new DoubleParam(uid(), "nuclear", "--nuclear: the strength of the nuclear norm");
  }

  default E setNuclear(double value) {
    return Parameters.with(this, nuclear(), value);
  }

  default DoubleArrayParam penaltyFactors() {
    return new DoubleArrayParam(
        this, "penaltyFactors", "--penalty-factors: a multiplier of L1 and L2 for each feature");
  }

  default E setPenaltyFactors(double[] value) {
    return Parameters.with(this, penaltyFactors(), value);
  }

  default DoubleArrayParam lowerBounds() {
    return new DoubleArrayParam(
        this, "lowerBounds", "--lower: one bound for all coefficients, or one for each feature");
  }

  default E setLowerBounds(double[] value) {
    return Parameters.with(this, lowerBounds(), value);
  }

  default DoubleArrayParam upperBounds() {
    return new DoubleArrayParam(
        this, "upperBounds", "--upper: one bound for all coefficients, or one for each feature");
  }

  default E setUpperBounds(double[] value) {
    return Parameters.with(this, upperBounds(), value);
  }

  default Param<String> offsetCol() {
    return new Param<>(
        uid(),
        "offsetCol",
        "--offset: the column that is added to the margin; only the generalised linear models take"
            + " it");
  }

  default E setOffsetCol(String value) {
    return Parameters.with(this, offsetCol(), value);
  }

  default Param<Penalty> customPenalty() {
    return new PluginParam<>(uid(), "customPenalty", "A penalty of your own", Penalty.class);
  }

  default E setCustomPenalty(Penalty value) {
    return Parameters.with(this, customPenalty(), value);
  }

  default DoubleParam customStrength() {
    return new DoubleParam(uid(), "customStrength", "The strength of customPenalty; 1 if not set");
  }

  default E setCustomStrength(double value) {
    return Parameters.with(this, customStrength(), value);
  }

  default Param<Loss> customLoss() {
    return new PluginParam<>(
        uid(), "customLoss", "A loss in place of the estimator's own", Loss.class);
  }

  default E setCustomLoss(Loss value) {
    return Parameters.with(this, customLoss(), value);
  }

  default Param<Matrix> initialCoefficients() {
    return new Param<>(
        uid(), "initialCoefficients", "--warm-start: coefficients, with a row for each output");
  }

  default Param<Vector> initialIntercepts() {
    return new Param<>(uid(), "initialIntercepts", "--warm-start: an intercept for each output");
  }

  /** Starts from a fitted linear model of MLlib's, whoever trained it. */
  default E setWarmStart(Transformer model) {
    LinearModel start = MllibModels.coefficientsOf(model);
    set(initialCoefficients(), MllibModels.matrix(start));
    return Parameters.with(this, initialIntercepts(), Vectors.dense(start.intercepts()));
  }
}
