"""Pipeline, CrossValidator and OneVsRest, saved and loaded before and after the fit."""

import numpy as np
import pytest
from pyspark.ml import Pipeline
from pyspark.ml.classification import LogisticRegression, OneVsRest
from pyspark.ml.evaluation import RegressionEvaluator
from pyspark.ml.feature import StandardScaler
from pyspark.ml.regression import LinearRegression
from pyspark.ml.tuning import CrossValidator, ParamGridBuilder
from pyspark.sql.utils import is_remote
from support import column, values

from proxfit.ml import ProxLinearRegression, ProxLogisticRegression, ProxSummary


def reloaded(instance, path):
    instance.save(str(path))
    return type(instance).load(str(path))


def test_pipeline(data, tmp_path):
    def pipeline(kind):
        last = kind(featuresCol="scaled", regParam=0.05, threshold=0.7, tol=1e-10)
        return Pipeline(stages=[StandardScaler(inputCol="features", outputCol="scaled"), last])

    loaded = reloaded(pipeline(ProxLogisticRegression), tmp_path / "unfitted")
    assert type(loaded.getStages()[1]) is ProxLogisticRegression
    model, stock = loaded.fit(data), pipeline(LogisticRegression).fit(data)
    assert ProxSummary.of(model.stages[-1]).converged
    served = reloaded(model, tmp_path / "fitted")
    assert values(served.stages[-1]) == pytest.approx(values(stock.stages[-1]), abs=1e-5)
    assert column(served.transform(data), "prediction") == column(
        stock.transform(data), "prediction"
    )


def test_cross_validator(data, tmp_path):
    def validator(estimator, param, grid):
        return CrossValidator(
            estimator=estimator,
            estimatorParamMaps=ParamGridBuilder().addGrid(param, grid).build(),
            evaluator=RegressionEvaluator(labelCol="amount"),
            numFolds=2,
            parallelism=2,
            seed=1,
        )

    ours = ProxLinearRegression(labelCol="amount", regParam=0.2)
    theirs = LinearRegression(labelCol="amount")
    # Factors of 0 take the penalty away, and show that a grid can hold lists.
    factors = [[1.0] * 4, [0.0] * 4]
    loaded = reloaded(validator(ours, ours.penaltyFactors, factors), tmp_path / "unfitted")
    assert [[*grid.values()] for grid in loaded.getEstimatorParamMaps()] == [[f] for f in factors]
    model, stock = loaded.fit(data), validator(theirs, theirs.regParam, [0.2, 0]).fit(data)
    assert ProxSummary.of(model.bestModel).converged
    served = reloaded(model, tmp_path / "fitted")
    assert served.avgMetrics == pytest.approx(stock.avgMetrics)
    assert values(served.bestModel) == pytest.approx(values(stock.bestModel))


def test_a_grid_starts_each_setting_from_its_neighbour(data):
    ours = ProxLogisticRegression(tol=1e-10)
    strengths = [0.01, 0.3, 0.1]
    models = dict(ours.fitMultiple(data, [{ours.regParam: value} for value in strengths]))
    for index, value in enumerate(strengths):
        stock = LogisticRegression(regParam=value, tol=1e-12).fit(data)
        assert models[index].getRegParam() == value
        assert values(models[index]) == pytest.approx(values(stock), abs=1e-5)
        start = ProxSummary.of(models[index]).objectiveHistory[0]
        warm = start < stock.summary.objectiveHistory[0] - 1e-6
        assert warm == (value < max(strengths) and not is_remote())


def test_one_vs_rest(data, tmp_path):
    def each(kind):
        return OneVsRest(classifier=kind(regParam=0.05, tol=1e-10), labelCol="kind", parallelism=2)

    loaded = reloaded(each(ProxLogisticRegression), tmp_path / "unfitted")
    assert type(loaded.getClassifier()) is ProxLogisticRegression
    served = reloaded(loaded.fit(data), tmp_path / "fitted")
    stock = each(LogisticRegression).fit(data)
    assert np.array([*map(values, served.models)]) == pytest.approx(
        np.array([*map(values, stock.models)]), abs=1e-5
    )
    assert column(served.transform(data), "prediction") == column(
        stock.transform(data), "prediction"
    )
