"""PySpark's own examples for its estimators, with Proxfit's classes under their names."""

import doctest
import re
import sys
from pathlib import Path

import pyspark
import pytest

from proxfit.ml import ProxLinearRegression, ProxLinearSVC, ProxLogisticRegression

# MLlib's SVC stops here after five iterations. The optimum gives both rows a margin of exactly 1.
UNFINISHED = {
    "model.coefficients": [0, -1, -0.5],
    "model.intercept": [2.5],
    "model.predictRaw(test0.head().features)": [-4, 4],
    "result.rawPrediction": [-4, 4],
}


class Recorder(doctest.DocTestRunner):
    def __init__(self):
        super().__init__(optionflags=doctest.ELLIPSIS)
        self.differences = []

    def report_failure(self, out, test, example, got):
        self.differences.append((example.source.strip(), example.want.strip(), got.strip()))

    def report_unexpected_exception(self, out, test, example, exc_info):
        self.differences.append((example.source.strip(), example.want.strip(), repr(exc_info[1])))


@pytest.mark.classic
@pytest.mark.filterwarnings("ignore::proxfit.ml.ProxfitWarning")
@pytest.mark.parametrize("kind", [ProxLogisticRegression, ProxLinearRegression, ProxLinearSVC])
def test_examples(spark, kind, tmp_path):
    stock = kind.__bases__[-1]
    text = stock.__doc__.replace('"data/', f'"{Path(pyspark.__file__).parent}/data/')
    names = {
        **vars(sys.modules[stock.__module__]),
        stock.__name__: kind,
        "spark": spark,
        "sc": spark.sparkContext,
        "temp_path": str(tmp_path),
    }
    runner = Recorder()
    result = runner.run(doctest.DocTestParser().get_doctest(text, names, "", "", 0))
    assert result.attempted > 30
    others = {
        source: got
        for source, wanted, got in runner.differences
        if not (wanted == stock.__name__ + "..." and got.startswith(kind.__name__ + "_"))
    }
    expected = UNFINISHED if kind is ProxLinearSVC else {}
    assert others.keys() == expected.keys()
    for source, got in others.items():
        numbers = [float(number) for number in re.findall(r"-?\d+\.\d+", got)]
        assert numbers == pytest.approx(expected[source], abs=1e-3)
