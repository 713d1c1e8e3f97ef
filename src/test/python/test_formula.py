"""ProxFormula, its summary and its exports. The expected values are R's."""

import json
import math

import pytest
from pyspark.ml import Pipeline, PipelineModel
from pyspark.sql.utils import IllegalArgumentException
from support import ROOT, column

from proxfit.ml import ProxExport, ProxfitWarning, ProxFormula, ProxSummary

FOLDER = ROOT / "src/test/resources/formulas"
REFERENCE = json.loads((FOLDER / "reference.json").read_text())[14]


@pytest.fixture(scope="module")
def rows(spark):
    return spark.read.csv(str(FOLDER / "rows.csv"), header=True, inferSchema=True).cache()


def test_a_model_keeps_its_summary_and_exports_itself(spark, rows, tmp_path):
    estimator = ProxFormula(formula=REFERENCE["formula"], loss="poisson", standardErrors="model")
    fitted = estimator.fit(rows)
    assert type(fitted) is PipelineModel
    assert all(type(stage).__module__.startswith("pyspark.ml.") for stage in fitted.stages)
    fitted.save(str(tmp_path / "model"))
    model = PipelineModel.load(str(tmp_path / "model"))

    summary = ProxSummary.of(model)
    assert column(summary.coefficients, "std_error") == pytest.approx(REFERENCE["errors"], 1e-4)
    assert column(summary.terms, "p_value") == pytest.approx(
        [test["p"] for test in REFERENCE["tests"]], 1e-2
    )
    assert sum(column(summary.effects.where("term = 'fuel'"), "rows")) == 600
    assert "What the model says" in summary.html
    assert summary._repr_html_().startswith("<iframe sandbox")

    first = rows.limit(5)
    means = [math.sqrt(a * b) for a, b in zip(REFERENCE["lower"], REFERENCE["upper"])]
    first.createOrReplaceTempView("policies")
    query = ProxExport.toSql(model, table="policies", keep=["age"])
    for scored in (fitted.transform(first), model.transform(first), spark.sql(query)):
        assert column(scored, "prediction") == pytest.approx(means, 1e-5)
    assert ProxExport.toOnnx(tmp_path / "model") == ProxExport.toOnnx(fitted)


def test_options_take_python_values_and_a_model_is_updated(rows, tmp_path):
    gaps = rows.selectExpr("use", "fuel", "if(broker = 1, null, age) AS age")
    estimator = ProxFormula(
        formula="use ~ .", l2=0.1, lowerBounds={"age": 0.01}, positive="business"
    )
    Pipeline(stages=[estimator]).save(str(tmp_path / "estimator"))
    with pytest.warns(ProxfitWarning, match="missing numbers"):
        model = Pipeline.load(str(tmp_path / "estimator")).fit(gaps)
    assert set(column(model.transform(gaps), "prediction")) <= {"business", "private"}
    today = rows.selectExpr("use", "'electric' AS fuel", "age")
    updated = ProxFormula(update=model, forget=0.1).fit(today)
    before, after = (dict(ProxSummary.of(m).coefficients.collect()) for m in (model, updated))
    assert before["age"] == 0.01
    assert after["fuel=petrol"] == before["fuel=petrol"]
    assert "fuel=electric" in after


def test_a_fault_is_pointed_at(rows):
    with pytest.raises(IllegalArgumentException, match="formula, character 10"):
        ProxFormula(formula="lapsed ~ agee").fit(rows)


def test_random_effects_splines_and_groups(spark):
    folder = ROOT / "src/test/resources/effects"
    data = spark.read.csv(str(folder / "rows.csv"), header=True, inferSchema=True)
    cases = json.loads((folder / "reference.json").read_text())
    mixed = next(case for case in cases if "g/part" in case["formula"])
    summary = ProxSummary.of(ProxFormula(formula=mixed["formula"], loss="squared").fit(data))
    variances = dict(summary.strengths.select("term", "variance").collect())
    assert variances == pytest.approx(mixed["variances"], 5e-3)

    curved = next(case for case in cases if case["formula"].startswith("event"))
    summary = ProxSummary.of(ProxFormula(formula=curved["formula"]).fit(data))
    freedoms = dict(summary.strengths.select("term", "degrees_of_freedom").collect())
    assert freedoms == pytest.approx(curved["smooths"], abs=0.05)
    assert summary.curves.where("lower < effect AND effect < upper").count() == 202

    model = ProxFormula(formula="y ~ 1", loss="squared", byCol="kind").fit(data)
    means = dict(data.groupBy("kind").avg("y").collect())
    summary = ProxSummary.of(model)
    assert column(summary.groups, "group") == sorted(means)
    assert summary.coefficients.columns == ["kind", "feature", "coefficient"]
    later = spark.createDataFrame([("q",), ("new",)], ["kind"])
    assert column(model.transform(later), "prediction") == [pytest.approx(means["q"]), None]
