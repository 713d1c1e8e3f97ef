"""Each parameter is a keyword, a setter and a getter, and the twin of one in Java."""

import inspect

import pytest
from pyspark.ml.linalg import DenseMatrix, Vectors

import proxfit.ml
from proxfit.ml import ProxLogisticRegression, _params

KEYWORDS = {
    name: getattr(_params, name + "Keywords")
    for name in proxfit.ml.__all__
    if hasattr(getattr(proxfit.ml, name), "fit")
}
BY_CONVERTER = {
    "toFloat": 0.25,
    "toInt": 3,
    "toBoolean": True,
    "toString": "text",
    "toListInt": [0, 2],
    "toListFloat": [0.5, float("inf")],
    "toListString": ["age", "fuel"],
    "stated": "model",
    "entries": ["age=0.5"],
    "toMatrix": DenseMatrix(1, 2, [1, 2]),
    "toVector": Vectors.dense(1),
}
BY_NAME = {
    "algorithm": "dap",
    "schedule": "constant",
    "customLoss": "io.proxfit.loss.SquaredHingeLoss",
}

pytestmark = pytest.mark.usefixtures("spark")
each_estimator = pytest.mark.parametrize("name", KEYWORDS)


def own_values(kind):
    """A value for each parameter that PySpark's estimator lacks."""
    stock = kind.__bases__[-1]
    return {
        param.name: BY_NAME.get(param.name, BY_CONVERTER[param.typeConverter.__name__])
        for param in kind().params
        if not hasattr(stock, param.name)
    }


@each_estimator
@pytest.mark.classic
def test_every_java_parameter_and_setter_has_a_twin(name):
    estimator = getattr(proxfit.ml, name)()
    java = estimator._java_obj
    assert {param.name() for param in java.params()} == {param.name for param in estimator.params}
    setters = {method for method in dir(java) if method.startswith("set") and method[3:4].isupper()}
    # Spark's own setter of defaults, and a setter that is private to it.
    assert {each for each in setters if not hasattr(estimator, each)} <= {
        "setDefault",
        "setInitialModel",
    }


@each_estimator
def test_every_parameter_is_a_typed_keyword_a_setter_and_a_getter(name):
    kind = getattr(proxfit.ml, name)
    declared = set(KEYWORDS[name].__annotations__)
    # MLlib's kinds of estimator take a model to start from, which is no parameter.
    starts = set() if name == "ProxFormula" else {"warmStart", "initialModel"}
    assert declared - starts == {param.name for param in kind().params}
    assert set(inspect.signature(kind.__bases__[-1]).parameters) - {"keywords"} <= declared
    for key, value in own_values(kind).items():
        capital = key[0].upper() + key[1:]
        for estimator in (kind(**{key: value}), getattr(kind(), "set" + capital)(value)):
            assert getattr(estimator, "get" + capital)() == value, key
        assert key in estimator.explainParams()


@each_estimator
def test_every_parameter_survives_saving(name, tmp_path):
    kind = getattr(proxfit.ml, name)
    given = own_values(kind)
    if name != "ProxFormula":
        given["regParam"] = 0.5
        del given["customPenalty"]
    estimator = kind(**given)
    estimator.save(str(tmp_path / "saved"))
    loaded = kind.load(str(tmp_path / "saved"))
    assert (type(loaded), loaded.uid) == (kind, estimator.uid)
    assert {key: loaded.getOrDefault(key) for key in given} == given
    assert {param.name for param in loaded.params if loaded.isSet(param)} == set(given)


def test_a_copy_is_independent_and_none_unsets():
    estimator = ProxLogisticRegression(l1=0.1, weightCol=None)
    other = estimator.copy({estimator.l2: 0.2}).setParams(l1=None)
    assert type(other) is ProxLogisticRegression
    assert (estimator.getL1(), estimator.getL2()) == (0.1, None)
    assert (other.getL1(), other.getL2()) == (None, 0.2)
