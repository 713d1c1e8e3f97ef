"""The stage in which a formula's model keeps its findings and itself. See Java's ``CardStage``."""

from __future__ import annotations

from typing import Any

from pyspark.ml import PipelineModel, Transformer

UID = "proxfit_card"


def texts(model: Transformer) -> list[str] | None:
    """The findings and the packed model, if a pipeline or one inside it has them."""
    if isinstance(model, PipelineModel):
        return next(filter(None, map(texts, reversed(model.stages))), None)
    stage: Any = model
    return ["".join(parts) for parts in stage.labelsArray[1:]] if model.uid == UID else None


def name(model: PipelineModel) -> str:
    """What stands for the model where the JVM expects a path."""
    found = texts(model)
    if found is None:
        raise ValueError(
            f"{model.uid} is no model of ProxFormula, or one that the command saved in an earlier"
            " format. Give the path of its folder, or train it again."
        )
    return "proxfit-model:" + found[1]
