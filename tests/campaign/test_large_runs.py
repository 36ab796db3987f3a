"""A run that is too large to hold gives the same answers. Here a small one counts as large."""

import json

import pytest

import moorc
from moorc.appraisal import conditions, thinning
from moorc.campaign import design_tables
from moorc.campaign.cluster import dispatch
from moorc.cli.options import open_for_a_design
from moorc.files import run_folder
from tests.designs import QUICK, study

GRID = ("--set", "grid.electricity_price_per_MWh=[60, 300]")
KEYS = {
    "fluids": ["R245fa", "Isobutane"],
    "optimise.candidates": True,
    "sweep.source.temperature": ["120 degC", "150 degC", "180 degC"],
}


@pytest.fixture(scope="module")
def run(client, tmp_path_factory):
    return moorc.run(
        study(QUICK, KEYS), client, out=tmp_path_factory.mktemp("large") / "run", progress=False
    )


def as_large(monkeypatch):
    monkeypatch.setattr(run_folder, "MOST_READ_WHOLE", 0)
    monkeypatch.setattr(design_tables, "_ROWS_AT_ONCE", 50)
    monkeypatch.setattr(conditions, "_ROWS_IN_A_PIECE", 60)
    for name, value in {
        "MOST_HELD": 30,
        "_IN_WHOLE_CONDITIONS": 0,
        "_EVENLY": 5,
    }.items():
        monkeypatch.setattr(thinning, name, value)


@pytest.mark.parametrize(
    "options",
    [
        (),
        ("--show", "best", "--by", "irr", *GRID),
        ("--show", "regret", "--where", "source.temperature=150"),
        ("--show", "compromise"),
        ("--show", "tornado"),
    ],
)
def test_an_appraisal_has_the_same_rows_and_columns(run, command, monkeypatch, options):
    whole = json.loads(command("appraise", run.folder, "--json", *options).out)
    as_large(monkeypatch)
    assert json.loads(command("appraise", run.folder, "--json", *options).out) == whole


@pytest.mark.parametrize(
    "options",
    [
        GRID,
        ("--set", "electricity_price_per_MWh=20"),
        ("--design", "Isobutane", *GRID),
        ("--design", "R245fa-p2-002"),
        ("--where", "source.temperature=120"),
    ],
)
def test_the_same_design_is_chosen(run, command, monkeypatch, options):
    whole = command("export", run.folder, "--out", "a.xlsx", *options)
    as_large(monkeypatch)
    assert command("export", run.folder, "--out", "a.xlsx", *options).out == whole.out != ""


def test_few_rows_are_read_and_the_report_says_so(run, command, monkeypatch, tmp_path):
    as_large(monkeypatch)
    results, _ = open_for_a_design(run.folder, None, None)
    assert len(results.designs) < len(run.designs) / 2
    assert list(results.front) == list(run.front)
    assert command("report", run.folder, "--out", "a.html").status == 0
    assert f"{len(results.designs)} of the {len(run.designs)}" in (tmp_path / "a.html").read_text(
        "utf-8"
    )
    assert "a sample of the others" in command("plot", run.folder, "fronts", "--out", "a.png").err


@pytest.mark.parametrize("is_cut_short", [False, True])
def test_short_cases_travel_in_batches(client, monkeypatch, is_cut_short):
    many = study(
        {
            "optimise": {"population": 8, "generations": 2, "polish": False},
            "sweep.optimise.seed": list(range(60)),
        }
    )
    sizes, submit = [], client.submit

    def noting(task, orders, seconds, **options):
        sizes.append(len(orders))
        return submit(task, orders, 0 if is_cut_short else seconds, **options)

    monkeypatch.setattr(dispatch, "_SECONDS_OF_A_BATCH", 30)
    monkeypatch.setattr(client, "submit", noting)
    results = moorc.run(many, client, progress=False)
    assert max(sizes) > 4
    assert (sum(sizes) > 60) == is_cut_short
    assert results.front.equals(moorc.run(many, workers=1, progress=False).front)
