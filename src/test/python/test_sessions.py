"""The ways in which a session gets the jar, and what works without it."""

import json
import shutil
from pathlib import Path

import numpy as np
import pyspark
import pytest
from pyspark.ml import Pipeline
from pyspark.ml.classification import LogisticRegression
from pyspark.sql import SparkSession
from support import ROOT, SPARK_SUBMIT, column, frame, python, run, script, values

import proxfit
from proxfit.ml import (
    ProxLinearRegression,
    ProxLinearSVC,
    ProxLogisticRegression,
    ProxPoissonRegression,
)


@pytest.mark.classic
def test_models_load_without_proxfit_and_a_running_cluster_takes_the_jar(data, tmp_path):
    stages = [
        ProxLogisticRegression(threshold=0.9, predictionCol="a"),
        ProxLinearSVC(regParam=1, rawPredictionCol="raw", predictionCol="b"),
        ProxLinearRegression(labelCol="amount", l1=0.1, predictionCol="c"),
        ProxPoissonRegression(labelCol="count", predictionCol="d"),
    ]
    model = Pipeline(stages=stages).fit(data)
    model.save(str(tmp_path / "model"))
    printed = python(
        tmp_path,
        """
        import json, pytest
        from pyspark.ml import PipelineModel
        from support import frame, values

        spark = builder.master("local-cluster[1,2,1024]").getOrCreate()
        data = frame(spark).cache()
        model = PipelineModel.load("model")
        sums = model.transform(data).groupBy().sum(*"abcd").first()
        assert model.stages[-1].getFamily() == "poisson"
        assert "proxfit" not in sys.modules

        import proxfit
        from proxfit.ml import ProxLogisticRegression

        with pytest.raises(RuntimeError, match=r"lacks Proxfit's jar.*proxfit.attach"):
            ProxLogisticRegression()
        proxfit.attach(spark)
        estimator = ProxLogisticRegression(regParam=0.1, partitions=3)
        exact = estimator.fit(data)
        assert len(estimator.fitPath(data, 2, 2).heldOutLosses) == 2
        rough = estimator.setParams(algorithm="dap", batchSize=50, maxPasses=8).fit(data)
        with pytest.raises(Exception, match='^[^\\n]*"label"[^\\n]*NaN'):
            estimator.fit(data.selectExpr("features", "double('NaN') AS label"))
        print(json.dumps([sums, [*values(exact)], [*values(rough)]]))
        """,
        SPARK_HOME=str(Path(pyspark.__file__).parent),
        SPARK_SCALA_VERSION="2.12" if pyspark.__version__ < "4" else "2.13",
    )
    sums, exact, rough = json.loads(printed)
    assert sums == pytest.approx([sum(column(model.transform(data), name)) for name in "abcd"])
    stock = values(LogisticRegression(regParam=0.1, tol=1e-10).fit(data))
    assert exact == pytest.approx(stock, abs=1e-4)
    assert rough == pytest.approx(stock, abs=0.2)


@pytest.mark.classic
def test_spark_submit_needs_no_flag_even_if_the_path_has_spaces(data, tmp_path):
    site = tmp_path / "site packages"
    shutil.copytree(Path(proxfit.__file__).parent, site / "proxfit")
    program = script(
        tmp_path,
        """
        import proxfit
        from proxfit.ml import ProxLogisticRegression
        from support import frame, values

        assert "site packages" in proxfit.jar()
        data = frame(proxfit.configure(builder).getOrCreate())
        print("model", *values(ProxLogisticRegression().fit(data)))
        """,
    )
    printed = run(tmp_path, SPARK_SUBMIT, "--master", "local[2]", program, PYTHONPATH=str(site))
    (line,) = [line for line in printed.splitlines() if line.startswith("model ")]
    stock = LogisticRegression(tol=1e-10).fit(data)
    assert np.array(line.split()[1:], float) == pytest.approx(values(stock), abs=1e-4)


@pytest.mark.classic
def test_the_released_estimators_open(spark):
    stages = Pipeline.load(str(ROOT / "src/test/resources/formats/estimator-1")).getStages()
    kinds = [ProxLogisticRegression, ProxLinearRegression, ProxLinearSVC, ProxPoissonRegression]
    assert [type(stage) for stage in stages] == kinds
    for stage in stages:
        (file,) = ROOT.glob(f"src/test/resources/formats/estimator-1/stages/*{stage.uid}/*/part*")
        saved = json.loads(file.read_text())["paramMap"]
        assert {param.name for param in stage.params if stage.isSet(param)} == saved.keys()
        for name, value in saved.items():
            assert isinstance(value, (dict, list)) or stage.getOrDefault(name) == value


@pytest.mark.classic
@pytest.mark.parametrize(
    ("version", "message"), [("11.0.2", "needs 17 or later"), ("25", "cannot run on Java 25")]
)
def test_a_java_that_cannot_work_gets_one_message(tmp_path, version, message):
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/java").touch(mode=0o755)
    (tmp_path / "release").write_text(f'JAVA_VERSION="{version}"\n')
    code = """
        import proxfit
        try:
            proxfit.configure(builder).getOrCreate()
        except RuntimeError as error:
            print(error)
        """
    (line,) = python(tmp_path, code, JAVA_HOME=str(tmp_path)).splitlines()
    assert message in line
    assert "JAVA_HOME" in line


@pytest.mark.remote
def test_a_remote_session_without_the_jar_is_told_what_to_do(spark, url):
    other = SparkSession.builder.remote(url).create()
    with pytest.raises(RuntimeError, match=r"lacks Proxfit's jar.*proxfit.attach"):
        ProxLogisticRegression().fit(frame(other))
