"""Every snippet of the manual, and every example, runs."""

import re
import runpy
import shlex
import shutil
import sys
from pathlib import Path

import pytest

import splinefit as sf
from splinefit.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def snippets(page):
    """Python blocks, and the arguments of shell lines that call splinefit, in order."""
    for language, block in re.findall(r"(?ms)^```(\w*)\n(.*?)^```", page.read_text("utf-8")):
        if language == "python":
            yield block
        elif language == "sh":
            for line in re.findall(r"(?m)(?:^|bin/)splinefit (.*)", block.replace("\\\n", "")):
                yield shlex.split(line, comments=True)


@pytest.mark.parametrize("page", [p for p in PAGES if any(snippets(p))], ids=lambda p: p.name)
def test_snippets_run(page, scratch):
    namespace = {}
    for snippet in snippets(page):
        if isinstance(snippet, str):
            exec(compile(snippet, page.name, "exec"), namespace)
        else:
            with pytest.raises(SystemExit) as end:
                main(snippet)
            assert end.value.code == 0, snippet


@every_page
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_api_page_names_every_public_name():
    text = (ROOT / "docs/reference/python-api.md").read_text("utf-8")
    assert [name for name in sf.__all__ if f"sf.{name}" not in text or not hasattr(sf, name)] == []


@pytest.mark.parametrize("example", sorted((ROOT / "examples").glob("*.py")), ids=lambda p: p.name)
def test_examples_run_and_write_their_files(example, scratch, monkeypatch):
    if "OCP" in example.read_text("utf-8") or "to_occ" in example.read_text("utf-8"):
        pytest.importorskip("OCP")
    monkeypatch.setattr(sys, "argv", [example.name, "results"])
    runpy.run_path(str(example), run_name="__main__")
    assert any(path.stat().st_size for path in (scratch / "results").iterdir())
