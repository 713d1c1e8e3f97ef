"""Calls over Spark Connect. ``io.proxfit.python.RemoteEstimator`` is the other end."""

from __future__ import annotations

import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from json import loads
from typing import Any, TypeVar

import pyspark
from pyspark.errors import PySparkException
from pyspark.ml.param import Param
from pyspark.ml.util import MLReader
from pyspark.ml.wrapper import JavaEstimator
from pyspark.sql import DataFrame, SparkSession

from proxfit._jvm import missing_jar

E = TypeVar("E", bound="JavaEstimator[Any]")


def server_class(java_class: str) -> str:
    if pyspark.__version__.startswith("3."):
        raise RuntimeError(
            f"PySpark {pyspark.__version__} cannot run Spark ML over Spark Connect. Use PySpark 4,"
            " or a session that is not remote."
        )
    return java_class.replace(".ml.", ".python.Remote")


@contextmanager
def needing_jar() -> Iterator[None]:
    """Explains the server's refusal of a class that it does not have."""
    try:
        yield
    except PySparkException as error:
        first = str(error).partition("\n")[0]
        if "Unsupported" in first and "io.proxfit.python.Remote" in first:
            raise missing_jar() from None
        raise


def call(
    estimator: JavaEstimator[Any], data: DataFrame, request: str
) -> tuple[list[Any], dict[str, Any]]:
    """The models and the reply."""

    def fit(**extra: str) -> Any:
        return JavaEstimator._fit(carrying(estimator, extra), data)

    first, reply, ticket = exchange(fit, data, request)
    return [first, *(fit(ticket=ticket) for _ in reply["summaries"][1:])], reply


def carrying(estimator: E, extra: dict[str, str]) -> E:
    """A copy with parameters that only the server knows."""
    carrier = estimator.copy()
    carrier._paramMap.update({Param(carrier, name, ""): text for name, text in extra.items()})
    return carrier


def exchange(
    fit: Callable[..., Any], data: DataFrame, request: str
) -> tuple[Any, dict[str, Any], str]:
    """The first model, the reply, and the ticket for further models."""
    ticket = f"proxfit.reply.{uuid.uuid4().hex}"
    with needing_jar():
        first = fit(ticket=ticket, request=request)
    settings = data.sparkSession.conf
    reply = loads(str(settings.get(ticket)))
    settings.unset(ticket)
    return first, reply, ticket


class Reader(MLReader[E]):  # type: ignore[type-var]
    """PySpark's own reader would ask the server for the class by its name in Python."""

    def __init__(self, kind: type[E]) -> None:
        super().__init__()
        self._kind = kind

    def load(self, path: str) -> E:
        from pyspark.ml.connect.serialize import deserialize, deserialize_param
        from pyspark.sql.connect import proto

        estimator = self._kind()
        command = proto.Command()
        read = command.ml_command.read
        read.path = path
        read.operator.name = str(estimator._java_obj)
        read.operator.type = proto.MlOperator.OPERATOR_TYPE_ESTIMATOR
        spark: Any = SparkSession.active()
        with needing_jar():
            saved = deserialize(spark.client.execute_command(command)[1])
        values = {name: deserialize_param(value) for name, value in saved.params.params.items()}
        return estimator._resetUid(saved.uid)._set(**values)
