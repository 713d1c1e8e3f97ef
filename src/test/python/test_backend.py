"""Stock code on a Connect server that has the one setting, against the same code on one without."""

import json

import pytest
from support import connect_server, python

import proxfit

STOCK_CODE = """
import io, json, logging
from pyspark.ml import Pipeline
from pyspark.ml.classification import LinearSVC, LogisticRegression
from pyspark.ml.linalg import Vectors
from pyspark.ml.regression import GeneralizedLinearRegression, LinearRegression
from support import frame, values


def results(data, folder):
    estimators = {
        "logistic": LogisticRegression(regParam=0.01, tol=1e-10),
        "linear": LinearRegression(labelCol="amount", regParam=0.1, elasticNetParam=1, tol=1e-12),
        "svc": LinearSVC(regParam=1, maxIter=30),
        "tweedie": GeneralizedLinearRegression(
            labelCol="count", family="tweedie", variancePower=1.5, linkPower=0, tol=1e-10
        ),
        "huber": LinearRegression(labelCol="amount", loss="huber", maxIter=3),
        "bounded": LogisticRegression(lowerBoundsOnIntercepts=Vectors.dense(2), maxIter=3),
    }
    found = {}
    for name, estimator in estimators.items():
        path = f"{folder}/{name}"
        estimator.save(path)
        log = logging.StreamHandler(io.StringIO())
        logging.getLogger("pyspark.ml.util").addHandler(log)
        model = type(estimator).load(path).fit(data)
        model.save(path + "-model")
        summary = model.summary() if name == "svc" else model.summary
        history = [summary.numIterations] if name == "tweedie" else summary.objectiveHistory
        found[name] = {
            "values": [*values(type(model).load(path + "-model"))],
            "history": [*history],
            "warnings": log.stream.getvalue(),
        }
    return found
"""


@pytest.mark.remote
def test_stock_estimators_run_on_proxfit_or_fall_back(data, tmp_path):
    names = {}
    exec(STOCK_CODE, names)
    before = names["results"](data, tmp_path / "before")
    setting = "spark.connect.ml.backend.classes=io.proxfit.connect.Backend"
    with connect_server(tmp_path, "--jars", proxfit.jar(), "--conf", setting) as url:
        call = f"results(frame(SparkSession.builder.remote({url!r}).create()), {str(tmp_path)!r})"
        after = json.loads(python(tmp_path, f"{STOCK_CODE}print(json.dumps({call}))"))

    for name in ("logistic", "linear", "svc", "tweedie"):
        assert after[name]["values"] == pytest.approx(
            before[name]["values"], abs=2e-2 if name == "svc" else 1e-4
        )
        assert after[name]["history"] != pytest.approx(before[name]["history"])
        assert "runs on MLlib" not in after[name]["warnings"]
    assert len(after["logistic"]["history"]) < len(before["logistic"]["history"])
    assert after["svc"]["history"][-1] <= before["svc"]["history"][-1] * (1 + 1e-6)
    for name in ("huber", "bounded"):
        assert after[name]["values"] == pytest.approx(before[name]["values"], abs=1e-4)
        assert "runs on MLlib" in after[name]["warnings"]
    for saved in tmp_path.glob("*/metadata/part*"):
        assert json.loads(saved.read_text())["class"].startswith("org.apache.spark.ml.")
