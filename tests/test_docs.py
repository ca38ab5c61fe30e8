"""The manual's examples run, and its links lead somewhere."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import core
from core.methods.registry import METHOD_NAMES, find_method
from tests.support.shell import invoke

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w+)(?: file=(\S+))?\n(.*?)^```", re.MULTILINE | re.DOTALL)


def run_line(line):
    if re.search(r"[|<>]|\$\(", re.sub(r'"[^"]*"|\'[^\']*\'', "", line)) or not line.startswith("heatlab"):
        if sys.platform == "win32":
            pytest.skip("needs a POSIX shell")
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        finished = [subprocess.run(line, shell=True, capture_output=True, text=True, env=os.environ | {"PATH": path})]
    else:
        finished = [invoke(*shlex.split(command, comments=True)[1:]) for command in line.split("&&")]
    for each in finished:
        assert each.returncode == 0, f"{line}\n{each.stderr}"
    return finished[-1].stdout


def commands(block):
    joined = block.replace("\\\n", " ")
    return re.findall(r"^\$ (.*<<\s*'?(\w+)'?\n(?s:.*?)^\2$|.*)", joined, re.MULTILINE)


@pytest.mark.parametrize(
    "page", [each for each in PAGES if "```console" in each.read_text("utf-8")], ids=lambda p: p.stem
)
def test_the_commands_on_a_page_run_in_order(page):
    for language, name, block in BLOCK.findall(page.read_text("utf-8")):
        if name:
            Path(name).write_text(block, encoding="utf-8")
        for line, _ in commands(block) if language == "console" else ():
            run_line(line)


@pytest.mark.parametrize("method", METHOD_NAMES)
def test_a_methods_help_lists_its_parameters_and_an_example_that_runs(method):
    shown = run_line(f"heatlab analyze {method} --help")
    assert all(name in shown for name in find_method(method).parameters)
    assert "textbook" in run_line(shown.partition("Example:")[2].strip())


def test_the_python_page_runs_and_names_all_that_is_public():
    text = (ROOT / "docs" / "python.md").read_text("utf-8")
    exec(BLOCK.search(text)[3], {})
    assert all(f"`{name}" in text and getattr(core, name) for name in core.__all__)


def test_every_link_leads_to_a_file():
    links = [(page, target) for page in PAGES for target in re.findall(r"\]\(([^)#:]+)[#)]", page.read_text("utf-8"))]
    assert [(page.name, target) for page, target in links if not (page.parent / target).exists()] == []
    assert {(page.parent / target).resolve() for page, target in links} >= {page.resolve() for page in PAGES[1:]}
