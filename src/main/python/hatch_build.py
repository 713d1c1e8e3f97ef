"""Puts the jar, the launcher and the generated parameters into the package."""

from __future__ import annotations

import os
import shutil
import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# The launcher fits the sample to shorten later starts, and needs Maven only for --packages.
PARTS = ["LICENSE", "pom.xml", "mvnw", ".mvn", "submit", "data-samples/clicks.svm"]

BUILD_IF_STALE = 'set -eu; here=$1; source "$here/setup.sh"; prepare_jar'


class BundleHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        home = Path(self.root, "proxfit", "_home")
        checkout = Path(self.root, "..", "..", "..").resolve()
        if not (checkout / "src/main/java/io/proxfit").is_dir():
            # A source distribution has all of it already.
            if not (home / "lib/proxfit.jar").is_file():
                raise FileNotFoundError(
                    f"{self.root} has no jar, and no Java source around it to build one from."
                    " Install from a whole checkout, a git URL or a wheel."
                )
            return
        if os.name == "nt":
            command = [str(checkout / "mvnw.cmd"), "-B", "-q", "-Dmaven.test.skip=true", "package"]
        else:
            command = ["bash", "-c", BUILD_IF_STALE, "proxfit", str(checkout / "submit")]
        subprocess.run(command, cwd=checkout, check=True)
        shutil.copy2(checkout / "target/generated-sources/_params.py", home.parent / "ml")
        shutil.rmtree(home, ignore_errors=True)
        sources = {part: checkout / part for part in PARTS}
        sources["lib/proxfit.jar"] = checkout / "target/proxfit.jar"
        for part, source in sources.items():
            (home / part).parent.mkdir(parents=True, exist_ok=True)
            if source.is_dir():
                shutil.copytree(source, home / part, ignore=shutil.ignore_patterns("benchmark"))
            else:
                shutil.copy2(source, home / part)
