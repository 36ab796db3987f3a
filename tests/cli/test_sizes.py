"""Input past a limit is refused at once, and long work says how far it is."""

from pathlib import Path

import pytest

from moorc.files import progress
from moorc.spreadsheets import delimited
from tests.commands import write_study
from tests.designs import FIXED


@pytest.fixture
def designs(command):
    Path("designs.csv").write_text("name,net_power_kW,investment\nplant,1000,4000000\n")
    return "designs.csv"


def test_long_tables_are_refused_unparsed(command, designs, monkeypatch):
    Path("many.csv").write_text("electricity_price_per_MWh\n" + "100\n" * 100_001)
    Path("hours.csv").write_text("sink.temperature (degC)\n" + "20\n" * 1_000_001)
    parse = delimited._parse

    def only_designs(text, *arguments):
        assert len(text) < 100
        return parse(text, *arguments)

    monkeypatch.setattr(delimited, "_parse", only_designs)
    assert "more than 100,000 rows" in command("appraise", designs, "--scenarios", "many.csv").err
    study = write_study("study.toml", FIXED)
    assert "more than 1,000,000 rows" in command("rate", study, "--table", "hours.csv").err


def test_the_draws_of_all_scenarios_have_a_limit(command, designs):
    grid = f"grid.electricity_price_per_MWh={list(range(50, 250))}"
    ended = command("appraise", designs, "--show", "risk", "--samples", 10**6, "--set", grid)
    assert (ended.status, "may be 100,000,000" in ended.err) == (2, True)


def test_workers_have_a_limit(command):
    ended = command("run", write_study("study.toml"), "--workers", 5000)
    assert (ended.status, "1 to 1,024 workers" in ended.err) == (2, True)


def test_only_long_work_shows_progress(command, designs, monkeypatch):
    arguments = ("appraise", designs, "--show", "risk", "--set", "grid.discount_rate=[0.05, 0.06]")
    assert "% done" not in command(*arguments).err
    monkeypatch.setattr(progress, "_SILENT_SECONDS", 0.0)
    assert "Scenarios: 50% done" in command(*arguments).err
