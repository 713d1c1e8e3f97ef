"""Times a logistic model for each group by applyInPandas and scikit-learn, for the benchmark.

The arguments are a Parquet folder and the L2 strength. It prints the median seconds of three runs
on cached rows, and the mean over the groups of the first coefficient.
"""

import os
import statistics
import sys
import time

import pandas as pd
from pyspark.sql import SparkSession
from sklearn.linear_model import LogisticRegression

L2 = float(sys.argv[2])


def fit(rows):
    x = rows.drop(columns=["shop", "y"]).to_numpy()
    model = LogisticRegression(C=1 / (L2 * len(x)), solver="newton-cholesky", tol=1e-6)
    model.fit(x, rows["y"].to_numpy())
    coefficients = [*model.coef_[0], model.intercept_[0]]
    return pd.DataFrame({"shop": [rows["shop"].iloc[0]], "coefficients": [coefficients]})


def main():
    os.environ.update(PYSPARK_PYTHON=sys.executable, OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    spark = (
        SparkSession.builder.master("local[2]")
        .config("spark.driver.memory", "4g")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.ui.enabled", "false")
        .config("spark.ui.showConsoleProgress", "false")
        .config("spark.sql.shuffle.partitions", "8")
        .getOrCreate()
    )
    data = spark.read.parquet(sys.argv[1]).repartition(8).cache()
    data.count()
    seconds = []
    for _ in range(3):
        start = time.perf_counter()
        fitted = data.groupBy("shop").applyInPandas(fit, "shop string, coefficients array<double>")
        models = fitted.collect()
        seconds.append(time.perf_counter() - start)
    print(statistics.median(seconds), statistics.mean(row.coefficients[0] for row in models))


if __name__ == "__main__":
    main()
