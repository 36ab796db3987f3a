import re

import bibtexparser
import pytest

import moorc
from moorc.correlations.registry import CORRELATIONS
from moorc.costs.curves import curves
from moorc.report.methods.references import named_in, own_entries
from tests.commands import ROOT
from tests.designs import FIXED, QUICK, study


def test_every_correlation_and_published_curve_has_a_reference():
    sources = {each.source for each in (*CORRELATIONS, *curves().values())}
    unnamed = {each for each in sources if not named_in(each.partition(";")[0])}
    assert unnamed == {"Judgement", "Fitted to real prices"}


def test_an_entry_that_is_to_be_checked_has_no_page_and_no_doi():
    for entry in own_entries():
        assert not ("annotation" in entry and ("doi" in entry or "pages" in entry)), entry.key


def test_it_names_what_the_run_used_and_nothing_else(command, paper, tmp_path):
    text = command("methods", paper.folder, "--bib", "a.bib").out
    assert text.count("\n") == 1
    for words in (
        "Martin 1996",
        "Petukhov",
        "Turton",
        "NSGA-II",
        "population of 20",
        "12 generations",
        "3 seeds",
    ):
        assert words in text
    assert not re.search("Gnielinski|Towler|Macchi|SLSQP|Merkel|_", text)
    library = bibtexparser.parse_string((tmp_path / "a.bib").read_text("utf-8"))
    own = {
        "martin1996",
        "vdi2010",
        "amalfi2016",
        "longo2015",
        "petukhov1961",
        "turton",
        "toffolo2014",
    }
    own |= {"bell2014", "deb2002", "blank2020", "ipcc2007", "ipcc2021"}
    keys = set(library.entries_dict)
    assert (keys & {each.key for each in own_entries()}, library.failed_blocks) == (own, [])
    assert "Akasaka-JPCRD-2015-R245fa" in keys
    assert "Petukhov" not in moorc.methods(paper.where(layout="subcritical"))


def test_it_follows_the_study():
    keys = {
        "evaporator.boiling": "han",
        "cost.model": "seider",
        "cycle.turbine_model": "macchi_astolfi",
    }
    text = moorc.methods(moorc.run(study(FIXED, keys), progress=False))
    assert all(words in text for words in ("Kim 2003a", "Seider", "Macchi and Astolfi"))
    assert not re.search("Amalfi, [^;]*; for boiling|2003b|NSGA", text)


@pytest.mark.parametrize(
    "folder", sorted((ROOT / "tests/data").glob("run-format-1*")), ids=lambda each: each.name
)
def test_runs_of_the_first_format(folder):
    assert "with moorc 0.1.0" in moorc.methods(moorc.open_run(folder))


def test_mixtures_limits_and_a_run_without_a_charge():
    keys = {"fluids": "R513A", "limits.volume_ratio": {"max": 9}, "source.temperature": "120 degC"}
    text = moorc.methods(moorc.run(study(QUICK, keys), progress=False))
    assert re.search(r"R513A \(56 % R1234yf, 44 % R134a by mass\).*volume ratio at most 9", text)
    assert "emissions" not in moorc.methods(moorc.open_run(ROOT / "tests/data/run-format-1"))
