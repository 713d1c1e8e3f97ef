"""The benchmark's CrossValidator: prints the cells of its table's line."""

import sys
import time

from pyspark.ml.classification import LogisticRegression
from pyspark.ml.evaluation import BinaryClassificationEvaluator
from pyspark.ml.tuning import CrossValidator, ParamGridBuilder
from pyspark.sql import SparkSession

import proxfit
from proxfit.ml import ProxLogisticRegression


class TimedEvaluator(BinaryClassificationEvaluator):
    """Counts the time of scoring, which no estimator can change."""

    seconds = 0.0

    def evaluate(self, dataset, params=None):
        start = time.perf_counter()
        metric = super().evaluate(dataset, params)
        self.seconds += time.perf_counter() - start
        return metric


def validate(estimator, data):
    """The seconds in all, those outside scoring, and each setting's AUC."""
    grid = (
        ParamGridBuilder()
        .addGrid(estimator.regParam, [0.003, 0.01, 0.03, 0.1])
        .addGrid(estimator.elasticNetParam, [0.0, 0.1])
        .build()
    )
    evaluator = TimedEvaluator()
    validator = CrossValidator(
        estimator=estimator, estimatorParamMaps=grid, evaluator=evaluator, numFolds=3, seed=1
    )
    start = time.perf_counter()
    scores = validator.fit(data).avgMetrics
    seconds = time.perf_counter() - start
    return seconds, seconds - evaluator.seconds, scores


def main(file):
    spark = (
        SparkSession.builder.master("local[2]")
        .config("spark.driver.memory", "6g")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.extraJavaOptions", "--add-modules=jdk.incubator.vector")
        .config("spark.ui.enabled", "false")
        .config("spark.jars", proxfit.jar())
        .config("spark.proxfit.handover", "false")
        .getOrCreate()
    )
    data = spark.read.parquet(file).repartition(8).cache()
    for kind in (ProxLogisticRegression, LogisticRegression):
        kind(regParam=0.1, elasticNetParam=0.1).fit(data)
    own = validate(ProxLogisticRegression(partitions=8), data)
    theirs = validate(LogisticRegression(), data)
    difference = max(abs(a - b) for a, b in zip(own[2], theirs[2]))
    print(
        f"{own[0]:.0f} | {theirs[0]:.0f} | {theirs[0] / own[0]:.1f}"
        f" | {own[1]:.0f}, {theirs[1]:.0f} | {difference:.0e}"
    )


if __name__ == "__main__":
    main(sys.argv[1])
