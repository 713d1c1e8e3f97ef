"""The glum side of the benchmark: prints a task's seconds, and then its objectives."""

import statistics
import sys
import time

import numpy as np
import pandas as pd
from glum import GeneralizedLinearRegressor, GeneralizedLinearRegressorCV

CATEGORIES = (5, 12, 30, 70, 150, 300)
LASSO = {"l1_ratio": 1, "scale_predictors": True}


def generate(file, rows):
    random = np.random.default_rng(7)
    rows = int(rows)
    table = {}
    margin = np.full(rows, -1.0)
    for count in CATEGORIES:
        codes = random.integers(count, size=rows)
        margin += (random.normal(0, 0.3, count) * (random.random(count) < 0.5))[codes]
        table[f"text{count}"] = np.array([f"kind-{code}" for code in range(count)], object)[codes]
    for index in range(4):
        table[f"number{index}"] = random.normal(size=rows)
        margin += 0.1 * index * table[f"number{index}"]
    table["y"] = random.poisson(np.exp(margin))
    pd.DataFrame(table).to_parquet(file, row_group_size=250_000)


def split(table):
    x = table.drop(columns="y")
    text = [name for name in x if not pd.api.types.is_numeric_dtype(x[name])]
    return x.astype(dict.fromkeys(text, "category")), table["y"].to_numpy()


def deviations(x):
    """Those of the one-hot columns and the numbers, in glum's order."""
    parts = []
    for name in x:
        if isinstance(x[name].dtype, pd.CategoricalDtype):
            share = x[name].value_counts(sort=False, normalize=True).to_numpy()
            parts.append(np.sqrt(share * (1 - share) * len(x) / (len(x) - 1)))
        else:
            parts.append([x[name].std()])
    return np.concatenate(parts)


def report(fit, mean_loss):
    """Prints the median seconds after a first run, the strength and the objective there."""
    seconds = []
    for _ in range(4):
        start = time.perf_counter()
        model, x, y, strength = fit()
        seconds.append(time.perf_counter() - start)
    penalty = strength * np.abs(model.coef_ * deviations(x)).sum()
    print(statistics.median(seconds[1:]), strength, mean_loss(model.predict(x), y) + penalty)


def cross_validate(file, *strengths):
    def fit():
        x, labels = split(pd.read_csv(file, sep=";"))
        y = (labels == "yes").astype(float)
        alphas = [float(strength) for strength in strengths]
        model = GeneralizedLinearRegressorCV(family="binomial", alphas=alphas, cv=5, **LASSO)
        return model.fit(x, y), x, y, model.alpha_

    report(fit, lambda p, y: -np.log(np.where(y > 0, p, 1 - p)).mean())


def counts(file, strength):
    def fit():
        x, y = split(pd.read_parquet(file))
        model = GeneralizedLinearRegressor(family="poisson", alpha=float(strength), **LASSO)
        return model.fit(x, y), x, y, model.alpha

    report(fit, lambda mean, y: (mean - y * np.log(mean)).mean())


if __name__ == "__main__":
    {task.__name__: task for task in (generate, cross_validate, counts)}[sys.argv[1]](*sys.argv[2:])
