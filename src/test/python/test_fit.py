"""Fits and their summaries, against MLlib and against formulas."""

import numpy as np
import pytest
from pyspark.ml.classification import LinearSVC, LinearSVCModel, LogisticRegression
from pyspark.ml.feature import VectorAssembler
from pyspark.ml.regression import GeneralizedLinearRegression, LinearRegression
from support import arrays, column, values

from proxfit.ml import (
    ConvergenceWarning,
    ProxfitWarning,
    ProxGeneralizedLinearRegression,
    ProxLinearRegression,
    ProxLinearSVC,
    ProxLogisticRegression,
    ProxPoissonRegression,
    ProxSummary,
)

X, LABELS = arrays()
ONES = np.column_stack([X, np.ones(len(X))])


def logistic_objective(model, l2):
    margins = ONES @ values(model) * (2 * LABELS["label"] - 1)
    return np.logaddexp(0, -margins).mean() + l2 / 2 * (values(model)[:-1] ** 2).sum()


def test_logistic_model_keeps_its_threshold_and_has_both_summaries(data):
    keywords = {"regParam": 0.01, "standardization": False, "threshold": 0.8, "tol": 1e-10}
    estimator = ProxLogisticRegression(**keywords)
    model, stock = estimator.fit(data), LogisticRegression(**keywords).fit(data)
    assert isinstance(estimator, LogisticRegression)
    assert type(model) is type(stock)
    assert (model.uid, model.getThreshold()) == (estimator.uid, 0.8)
    assert values(model) == pytest.approx(values(stock), abs=1e-5)
    above = (ONES @ values(stock) > np.log(4)).sum()
    assert sum(column(model.transform(data), "prediction")) == above
    assert model.summary.areaUnderROC == pytest.approx(stock.summary.areaUnderROC)

    proof = ProxSummary.of(model)
    assert (proof.converged, proof.stopReason, proof.warnings) == (True, "tolerance", [])
    assert proof.objective == pytest.approx(logistic_objective(model, 0.01))
    assert 0 <= proof.dualityGap < 1e-9
    assert column(proof.history, "objective") == proof.objectiveHistory
    assert column(proof.history, "dualityGap") == proof.dualityGapHistory
    assert proof.rounds == model.summary.totalIterations


@pytest.mark.parametrize("intercept", [True, False])
def test_linear_summary_is_mllibs(data, intercept):
    keywords = {"labelCol": "amount", "weightCol": "weight", "fitIntercept": intercept}
    model = ProxLinearRegression(**keywords).fit(data)
    stock = LinearRegression(**keywords).fit(data)
    assert values(model) == pytest.approx(values(stock))
    for name in ("r2adj", "coefficientStandardErrors", "tValues", "pValues", "devianceResiduals"):
        assert getattr(model.summary, name) == pytest.approx(getattr(stock.summary, name)), name


def test_poisson_summary_is_mllibs(data):
    model = ProxPoissonRegression(labelCol="count").fit(data)
    stock = GeneralizedLinearRegression(labelCol="count", family="poisson").fit(data)
    assert values(model) == pytest.approx(values(stock), abs=1e-5)
    for name in ("deviance", "aic", "coefficientStandardErrors"):
        assert getattr(model.summary, name) == pytest.approx(getattr(stock.summary, name), rel=1e-4)


def test_a_tweedie_fit_has_mllibs_model_and_a_table_of_its_errors(data):
    family = {"labelCol": "count", "family": "tweedie", "variancePower": 1.5, "linkPower": 0}
    model = ProxGeneralizedLinearRegression(standardErrors="model", **family).fit(data)
    stock = GeneralizedLinearRegression(**family).fit(data)
    assert values(model) == pytest.approx(values(stock), abs=1e-5)
    summary = ProxSummary.of(model)
    intercept, *others = (row.std_error for row in summary.coefficients.collect())
    assert [*others, intercept] == pytest.approx(stock.summary.coefficientStandardErrors, rel=1e-4)
    assert summary.dispersion == pytest.approx(stock.summary.dispersion, rel=1e-4)
    assert summary.deviance == pytest.approx(stock.summary.deviance)


def test_bounds_by_name_and_a_link_that_is_left_to_mllib(data):
    bounded = ProxGeneralizedLinearRegression(
        labelCol="amount", lowerBoundsByName={"features[1]": 50}
    ).fit(data)
    assert bounded.coefficients[1] == 50
    with pytest.raises(ValueError, match="without standard errors"):
        _ = ProxSummary.of(bounded).coefficients
    with pytest.warns(ProxfitWarning, match="MLlib's own solver"):
        ProxGeneralizedLinearRegression(labelCol="count", link="log").fit(data.where("count > 0"))


def test_svc_is_at_least_as_good_as_mllibs(data):
    def objective(model):
        margins = ONES @ values(model) * (2 * LABELS["label"] - 1)
        return np.maximum(0, 1 - margins).mean() + 0.05 * (values(model)[:-1] ** 2).sum()

    model = ProxLinearSVC(regParam=0.1, standardization=False).fit(data)
    stock = LinearSVC(regParam=0.1, standardization=False, maxIter=20).fit(data)
    assert type(model) is LinearSVCModel
    assert ProxSummary.of(model).objective == pytest.approx(objective(model))
    assert objective(model) <= objective(stock) * (1 + 1e-6)
    right = (ONES @ values(model) > 0) == LABELS["label"]
    assert model.summary().accuracy == pytest.approx(right.mean())


def test_lists_reach_the_solver_from_numpy_and_with_infinities(data):
    model = ProxLinearRegression(
        labelCol="amount",
        l2=1e3,
        penaltyFactors=np.zeros(4),
        lowerBounds=[-np.inf, 0, -np.inf, -np.inf],
        tol=1e-10,
    ).fit(data)
    free = np.linalg.lstsq(np.delete(ONES, 1, axis=1), LABELS["amount"], rcond=None)[0]
    assert values(model) == pytest.approx(np.insert(free, 1, 0), abs=1e-4)


def test_a_loss_is_named_by_its_class(data):
    model = ProxLinearSVC(customLoss="io.proxfit.loss.SquaredHingeLoss").fit(data)
    signs = 2 * LABELS["label"] - 1
    gradient = ONES.T @ (np.maximum(0, 1 - signs * (ONES @ values(model))) * signs) / len(X)
    assert gradient == pytest.approx(0, abs=1e-4)


def test_a_warm_start_begins_at_its_model(data):
    estimator = ProxLogisticRegression(l2=0.01, standardization=False)
    first = estimator.fit(data)
    again = ProxSummary.of(estimator.setL2(0.02).setWarmStart(first).fit(data))
    assert again.objectiveHistory[0] == pytest.approx(logistic_objective(first, 0.02))


def test_the_path_has_lasso_models_and_a_table(data):
    estimator = ProxLinearRegression(labelCol="amount", l1=1, standardization=False)
    with pytest.warns(ProxfitWarning, match="end of the path"):
        path = estimator.fitPath(data, 4, 2)
    centred = X - X.mean(axis=0)
    assert path.strengths[0] == pytest.approx(
        np.abs(centred.T @ LABELS["amount"]).max() / len(X), 1e-3
    )
    assert path.strengths == column(path.table, "strength") == sorted(path.strengths)[::-1]
    assert path.bestModel is path.models[np.argmin(path.heldOutLosses)]
    for strength, model in zip(path.strengths, path.models):
        slopes = X.T @ (LABELS["amount"] - ONES @ values(model)) / len(X)
        assert np.abs(slopes).max() == pytest.approx(strength, rel=1e-2)
        assert ProxSummary.of(model).converged


def test_each_target_gets_its_model(data):
    models = ProxLinearRegression().fitTargets(data, "amount", "count")
    assert [model.getLabelCol() for model in models] == ["amount", "count"]
    for model in models:
        exact = np.linalg.lstsq(ONES, LABELS[model.getLabelCol()], rcond=None)[0]
        assert values(model) == pytest.approx(exact)
        predicted = column(model.transform(data), model.getPredictionCol())
        assert sorted(predicted) == pytest.approx(sorted(ONES @ exact))


def test_an_unfinished_fit_warns_at_the_users_line(data):
    with pytest.warns(ConvergenceWarning, match="maxIter") as caught:
        model = ProxLogisticRegression(maxIter=1).fit(data)
    assert [each.filename for each in caught if each.category is ConvergenceWarning] == [__file__]
    assert not ProxSummary.of(model).converged


def test_an_extreme_cell_is_a_warning_of_another_kind(spark):
    rows = spark.range(200).selectExpr("IF(id = 7, 1e9, id % 10) AS age", "id % 3 AS label")
    table = VectorAssembler(inputCols=["age"], outputCol="features").transform(rows)
    with pytest.warns(ProxfitWarning, match="age") as caught:
        ProxLinearRegression().fit(table)
    assert ConvergenceWarning not in [each.category for each in caught]


def test_bad_input_is_named(data):
    with pytest.raises(TypeError, match="no parameter 'grupLasso'"):
        ProxLinearSVC(grupLasso=1)
    with pytest.raises(Exception, match=r"negative count.*or use ProxLinearRegression"):
        ProxPoissonRegression(labelCol="amount").fit(data)
    with pytest.raises(Exception, match="setHuberDelta"):
        ProxLinearRegression(labelCol="amount", loss="huber").fit(data)
    with pytest.raises(Exception, match="groupLasso cannot be combined with lowerBounds"):
        ProxLinearSVC(groupLasso=1, groups=np.arange(4), lowerBounds=[0]).fit(data)
    with pytest.raises(Exception, match="batchSize is 0"):
        ProxLinearSVC(batchSize=0).fit(data)
    with pytest.raises(ValueError, match="fitted by MLlib"):
        ProxSummary.of(LinearRegression().fit(data))


@pytest.mark.parametrize("algorithm", ["emso-cd", "dap"])
@pytest.mark.filterwarnings("ignore::proxfit.ml.ConvergenceWarning")
def test_the_papers_solvers_come_near_the_optimum(data, algorithm):
    keywords = {"regParam": 0.1, "standardization": False}
    model = ProxLogisticRegression(algorithm=algorithm, batchSize=50, maxPasses=8, **keywords)
    stock = LogisticRegression(**keywords).fit(data)
    assert logistic_objective(model.fit(data), 0.1) == pytest.approx(
        logistic_objective(stock, 0.1), 0.05
    )


def test_a_negative_binomial_model_gives_no_poisson_figures(data):
    keywords = {"family": "poisson", "negativeBinomial": True, "dispersion": 0.5}
    model = ProxGeneralizedLinearRegression(labelCol="count", **keywords).fit(data)
    assert not model.hasSummary
    with pytest.raises(ValueError, match="Poisson's figures"):
        model.evaluate(data)
    means = np.exp(ONES @ values(model))
    assert sum(column(model.transform(data), "prediction")) == pytest.approx(means.sum())


def test_an_offset_that_the_model_cannot_hold_is_refused(data):
    with pytest.raises(Exception, match="ProxGeneralizedLinearRegression"):
        ProxLogisticRegression(offsetCol="weight").fit(data)


def test_frequency_weights_count_as_repeated_rows(data):
    keywords = {"weightCol": "twice", "weightKind": "frequency", "standardErrors": "model"}
    twice = data.selectExpr("*", "2D AS twice")
    model = ProxLinearRegression(labelCol="amount", **keywords).fit(twice)
    squares = 2 * np.linalg.lstsq(ONES, LABELS["amount"], None)[1][0]
    assert ProxSummary.of(model).dispersion == pytest.approx(squares / (2 * len(X) - 5))


@pytest.mark.classic
def test_tasks_run_under_the_sessions_settings(spark, tmp_path):
    """Only the legacy parser reads 1/1/2020 by this format."""
    path = tmp_path / "dates.csv"
    path.write_text("".join(f"{1 + i % 12}/{1 + i % 28}/2020,0,{i}\n" for i in range(100)))
    spark.conf.set("spark.sql.legacy.timeParserPolicy", "LEGACY")
    try:
        rows = spark.read.csv(str(path), "d date, x double, label double", dateFormat="MM/dd/yyyy")
        rows = rows.where("d >= '2020-01-01'").dropDuplicates()
        rows = VectorAssembler(inputCols=["x"], outputCol="features").transform(rows)
        assert ProxLinearRegression().fit(rows).intercept == pytest.approx(49.5)
    finally:
        spark.conf.unset("spark.sql.legacy.timeParserPolicy")
