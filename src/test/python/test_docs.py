"""Every Python example of the manual, and every Python paragraph of the notes."""

import json
import re

import pytest
from support import ROOT

from proxfit.ml import ProxSummary

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def examples(page):
    """The blocks of Python and the new side of each change to it, each with what it is to print."""
    blocks = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.M | re.S)
    for (kind, block), (following, output) in zip(blocks, [*blocks[1:], ("", "")]):
        if kind == "python":
            yield block, output if following == "text" else None
        elif kind == "diff" and "import" in block:
            lines = block.splitlines()
            yield "\n".join(line[2:] for line in lines if not line.startswith("-")), None


@pytest.mark.parametrize("page", [p for p in PAGES if any(examples(p))], ids=lambda p: p.name)
def test_examples(page, spark, data, request, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    remote = request.config.getoption("--connect")
    names = {"spark": spark, "data": data}
    for code, output in examples(page):
        if "getOrCreate" in code and ("sc://" in code) != remote:
            continue
        if remote:
            code = re.sub('sc://[^"]*', request.getfixturevalue("url"), code)
        exec(code.replace('"data-samples/', f'"{ROOT}/data-samples/'), names)
        assert output in (None, capsys.readouterr().out)
    assert ProxSummary.of(names["model"]).converged


class Zeppelin:
    """What the notes use of Zeppelin's context, with each form at its default."""

    def __init__(self):
        self.shown = []

    def textbox(self, name, default):
        return default

    def show(self, table):
        self.shown.append(len(table.collect()))


@pytest.mark.classic
def test_the_notes_paragraphs(spark):
    texts = [
        paragraph["text"]
        for note in sorted(ROOT.glob("notebooks/*.zpln"))
        for paragraph in json.loads(note.read_text())["paragraphs"]
    ]
    code = "\n".join(text.partition("\n")[2] for text in texts if text.startswith("%pyspark\n"))
    z = Zeppelin()
    exec(code, {"spark": spark, "z": z})
    assert len(z.shown) == code.count("z.show") > 0
    assert all(z.shown)
