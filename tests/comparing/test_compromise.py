import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import moorc
from tests.commands import write_study
from tests.designs import QUICK

# The norms of both columns are 900 and 9,000, which makes a hand calculation short. D is beaten by B.
OFFERS = pd.DataFrame(
    {
        "design": list("ABCD"),
        "net_power_kW": [100.0, 400.0, 800.0, 390.0],
        "sic_per_kW": [4000.0, 4000.0 + 1e-9, 7000.0, 5000.0],
    }
)


def chosen(*arguments, **options):
    return moorc.compromise(OFFERS, *arguments, **options)["design"].tolist()


def test_topsis_and_linmap_by_hand():
    """In ninths, A is (1, 4), B (4, 4) and C (8, 7). The ideal is (8, 4), and the worst (1, 7).

    With equal weights, B is 4 from the ideal and √18 from the worst; C is 3 and 7 away. So C wins by both.
    With 1 to 2 they are 4 and √45 for B, and 6 and 7 for C. Closeness is 0.63 against 0.54, so B wins.
    With 2 to 3 they are 8 and √117 for B, and 9 and 14 for C. B is nearer, but C's closeness is 0.61 to 0.57.
    """
    both = {"method": ["topsis", "linmap"]}
    assert chosen(**both) == ["C", "C"]
    assert chosen(weights=[1, 2], **both) == ["B", "B"]
    assert chosen(weights={"sic": 3, "net_power": 2}, **both) == ["C", "B"]
    assert chosen(method="knee") == ["B"]


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(0, 1000), st.sampled_from(["knee", "topsis", "linmap"]))
def test_units_and_order_change_nothing_and_one_weight_gives_an_end(seed, method):
    random = np.random.default_rng(seed)
    table = pd.DataFrame(
        random.uniform(1, 9, (30, 3)), columns=["net_power_kW", "investment", "noise"]
    )
    table["design"] = table.index.astype(str)
    aims = {"net_power": "higher", "investment": "lower", "noise": "lower"}
    weights = random.uniform(0.1, 1, 3).tolist()
    first = moorc.compromise(table, aims, weights, method)["design"].item()
    other = table.assign(noise=1000 * table["noise"]).sample(frac=1, random_state=seed)
    assert (
        moorc.compromise(other, aims, [7 * each for each in weights], method)["design"].item()
        == first
    )
    assert moorc.compromise(table, aims, [0, 0, 1], method)["noise"].item() == table["noise"].min()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"method": "topsys"}, 'Did you mean "topsis"'),
        ({"method": []}, "no method"),
        ({"weights": ["a", "b"]}, "a weight for each"),
        ({"objectives": ["npv", "fluid_co2_t"]}, "need the columns"),
        ({"weights": [1]}, "a weight for each of net_power_kW, sic_per_kW"),
        ({"weights": [1, -1]}, "None may be negative"),
        ({"weights": {"npv": 1}}, "a weight for each"),
        ({"objectives": ["net_powr", "sic"]}, 'Did you mean "net_power_kW"'),
        ({"objectives": {"sic": "small"}}, "better lower or higher"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(moorc.InputError, match=words):
        chosen(**options)


def test_the_command_takes_the_studys_objectives_and_says_so(command, tmp_path):
    aims = ["thermal_efficiency", "lcoe", "area_per_power"]
    write_study(tmp_path / "a.toml", QUICK, {"optimise.objectives": aims})
    command("run", "a.toml")
    headings = "thermal_efficiency, lcoe_per_MWh, area_per_power_m2_kW"
    assert (
        f"Compromises between {headings}"
        in command("appraise", "runs/a", "--show", "compromise").out
    )
    options = ("--objective", "npv", "--objective", "gwp=lower", "--weight", 1, "--weight", 0)
    ended = command(
        "appraise", "runs/a", "--show", "compromise", "--method", "linmap", "--json", *options
    )
    results = moorc.open_run(tmp_path / "runs/a")
    assert [row["design"] for row in json.loads(ended.out)] == moorc.best_designs(results.designs)[
        "design"
    ].tolist()
    assert set(moorc.compromise(results)["objectives"]) == {headings}


def test_a_condition_in_which_nothing_pays_back_is_named_and_left_out(paper, caplog):
    poor = moorc.Scenario(electricity_price_per_MWh=70)
    chosen = moorc.compromise(paper, ["payback_years", "net_power"], method="knee", scenario=poor)
    assert (len(chosen), "No design at source temperature 100 °C" in caplog.text) == (2, True)
