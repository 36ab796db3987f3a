import re
import shlex
import shutil

import matplotlib
import pytest

import moorc
from moorc.cli.main import app
from scripts.write_reference import DOCS, rewritten
from tests.commands import ROOT

BLOCK = re.compile(r"^```(sh|python|toml)\n(.*?)```", re.DOTALL | re.MULTILINE)
NAMED = re.compile(r"# (\S+\.(?:toml|py))\n")


@pytest.mark.parametrize("page", sorted(DOCS.glob("*.md")), ids=lambda page: page.name)
def test_generated_tables_are_up_to_date(page):
    text = page.read_text("utf-8")
    assert rewritten(text) == text, "run: make docs"


def runnable(page):
    return [
        block
        for block in BLOCK.findall(page.read_text("utf-8"))
        if block[0] != "toml" or NAMED.match(block[1])
    ]


@pytest.mark.parametrize(
    "page",
    [page for page in (ROOT / "README.md", *sorted(DOCS.glob("*.md"))) if runnable(page)],
    ids=lambda page: page.name,
)
def test_the_examples_run(page, command, tmp_path, monkeypatch):
    """Python, lines of the shell that start with `moorc`, and files that start with their names."""
    matplotlib.use("agg")
    shutil.copytree(ROOT / "problems", tmp_path / "problems")
    names, is_practice = {}, page.name in ("README.md", "tutorial.md")
    if is_practice:  # whose searches would take minutes to converge
        run = moorc.run
        monkeypatch.setattr(
            moorc, "run", lambda study: run(study.changed({"optimise.generations": 20}))
        )
    for language, text in runnable(page):
        if NAMED.match(text):
            (tmp_path / NAMED.match(text)[1]).write_text(text, "utf-8")
        elif language == "python":
            exec(text, names)
        else:
            for line in re.findall(r"(?m)^moorc (.*)", text.replace("\\\n", "")):
                quick = (
                    ["--set", "optimise.generations=20"]
                    if is_practice and line.startswith("run")
                    else []
                )
                ended = command(*shlex.split(line, comments=True), *quick)
                assert ended.status == 0, f"moorc {line}\n{ended.err}"


def test_the_public_names_and_commands_are_listed():
    listed = (DOCS / "python.md").read_text("utf-8") + (DOCS / "plots.md").read_text("utf-8")
    assert [
        name for name in (*moorc.__all__, *moorc.plots.__all__) if f"`{name}" not in listed
    ] == []
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [
        each.callback.__name__
        for each in app.registered_commands
        if f"`moorc {each.callback.__name__}" not in readme
    ] == []


@pytest.mark.parametrize(
    "page", [*sorted(ROOT.glob("*.md")), *sorted(DOCS.glob("*.md"))], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [
                re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings
            ]
