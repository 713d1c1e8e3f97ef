"""What Proxfit's own parameters share."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any, Callable, TypeVar, Union

from numpy.typing import NDArray
from pyspark.ml import PipelineModel
from pyspark.ml.param import Param, Params, TypeConverters

from proxfit.ml import _card

T = TypeVar("T")

Numbers = Union[Sequence[T], NDArray[Any]]
ByName = Union[Mapping[str, float], Sequence[str]]
Stated = Union[str, float, "os.PathLike[str]", ByName, Numbers[float], PipelineModel]


def entries(value: Any) -> list[str]:
    if isinstance(value, Mapping):
        return [f"{name}={float(number)}" for name, number in value.items()]
    return TypeConverters.toListString(value)


def stated(value: Any) -> str:
    """A value as the command takes it."""
    if isinstance(value, PipelineModel):
        return _card.name(value)
    if isinstance(value, Mapping):
        return ",".join(entries(value))
    if isinstance(value, (str, os.PathLike)) or not hasattr(value, "__iter__"):
        return str(value)
    return f"[{', '.join(map(str, value))}]"


def declare(name: str, doc: str, converter: Callable[[Any], T]) -> Param[T]:
    return Param(Params._dummy(), name, doc, converter)


def given(owner: Params, param: Param[T]) -> T | None:
    """The value, or None where Proxfit is left to choose."""
    return owner.getOrDefault(param) if owner.isDefined(param) else None
