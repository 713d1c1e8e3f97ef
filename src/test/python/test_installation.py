"""The command that comes with the package, and installing from git."""

import importlib.metadata
import json
import os
import sys
import zipfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from support import ROOT, run

# These need no session, so one of the three runs is enough.
pytestmark = pytest.mark.remote


def test_the_command_trains_on_pysparks_own_spark(tmp_path):
    """The table has a column of a type that no Parquet library knows."""
    rows = np.genfromtxt(ROOT / "data-samples/regression.csv", delimiter=",", names=True)
    columns = {name: rows[name] for name in rows.dtype.names}
    table = tmp_path / "table.parquet"
    pq.write_table(pa.table({**columns, "h": np.ones(len(rows), np.float16)}), table)
    # In the footer the name is followed by its logical type. float16 is number 15, and 9 is free.
    assert b"\x01hl\xfc" in table.read_bytes()
    table.write_bytes(table.read_bytes().replace(b"\x01hl\xfc", b"\x01hl\x9c"))
    command = Path(sys.executable).with_name("proxfit")
    flags = ["--loss", "squared", "--ignore", "h", "--report", "report.json"]
    # A Maven that fails shows that none is needed.
    (tmp_path / "mvn").write_text("#!/bin/sh\nexit 1\n")
    (tmp_path / "mvn").chmod(0o755)
    path = f"{tmp_path}:{os.environ['PATH']}"
    run(tmp_path, command, "train", table, *flags, PATH=path, XDG_CACHE_HOME=str(tmp_path))
    x = [rows[name] for name in rows.dtype.names if name != "label"]
    squares = np.linalg.lstsq(np.column_stack([*x, np.ones(len(rows))]), rows["label"], None)[1]
    report = json.loads((tmp_path / "report.json").read_text())
    assert report["objective"] == pytest.approx(squares[0] / 2 / len(rows))


def test_pip_builds_the_jar_from_a_git_url(tmp_path):
    url = f"git+{ROOT.as_uri()}#subdirectory=src/main/python"
    pip = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-build-isolation",
        "--no-index",
        "--no-deps",
    ]
    run(tmp_path, *pip, "--target", "site", url)
    jar = run(
        tmp_path, sys.executable, "-c", "import proxfit; print(proxfit.jar())", PYTHONPATH="site"
    )
    assert jar.startswith(str(tmp_path))
    assert "io/proxfit/python/Call.class" in zipfile.ZipFile(jar.strip()).namelist()


def test_pyspark_is_left_to_the_platform():
    required = [name for name in importlib.metadata.requires("proxfit") if "extra" not in name]
    assert required == ["numpy"]
