"""What a front in the practice basis holds, and random designs of every kind."""

import numpy as np
import pytest
from chemicals import LFL

import moorc
from moorc.fluids.catalogue import catalogue
from moorc.optimise.survival import Peak, spare_at_peak
from moorc.plant.exergy import exergy_losses
from moorc.plant.warning_records import counted
from moorc.report.text.bounds import bounds_of
from moorc.study.fluid_list import fluid_rows
from tests.designs import evaluate, random_points, study
from tests.hardware.plants import PRACTICE, SHELLS, sheet_of
from tests.hardware.test_choice import BRINE, GAS, LITTLE, MIXTURE

PLANTS = {
    "shells": {},
    "plates": LITTLE | {"recuperator": {}},
    "air": GAS | {"sink.fluid": "Air", "recuperator": {}},
    "loop": GAS | {"loop": {}, "cooling.type": "dry_cooler", "sink.fluid": "Air"},
    "mixture": MIXTURE,
    "transcritical": BRINE | {"cycle.layout": "transcritical"},
    "flashing": LITTLE | {"cycle.layout": "partial_evaporation"},
    "series": {"cycle.layout": "dual_pressure"},
    "parallel": {"cycle.layout": "dual_pressure_parallel", "recuperator": {}},
}


@pytest.mark.parametrize("name", PLANTS)
def test_random_designs_close_their_balances_in_units_that_can_be_bought(name):
    problem = moorc.CycleProblem(study(PRACTICE, PLANTS[name]))
    batch = problem._model.evaluate(random_points(problem, 2000))
    assert np.isfinite(batch.violations).all()
    runs = batch.outcome.results["complete"] & (batch.outcome.results["net_power"] > 0)
    designs, results = batch.outcome.designs[runs], batch.outcome.results[runs]
    assert runs.sum() >= 10
    assert np.isfinite(batch.outcome.investment[runs]).all()
    losses = sum(exergy_losses(problem._model.case.settings.layout, designs, results).values())
    np.testing.assert_allclose(losses + results["net_power"], results["available_exergy"], 1e-4)
    np.testing.assert_allclose(
        results["heat_input"] + results["pump_power"],
        results["heat_rejected"] + results["turbine_power"],
        1e-6,
    )
    pieces, areas = results["outlines"]["pieces"], results["exchangers"]["area"]
    assert ((pieces >= 1) == (areas > 0)).all()
    assert (pieces == pieces.round()).all()
    outlines = results["outlines"]
    assert (outlines["fan_diameter"] <= np.minimum(outlines["bay_width"], outlines["length"])).all()
    if name in ("shells", "series"):
        assert (areas <= 1000 * pieces).all()
        assert results["outlines"]["length"].max() <= 12.2


def test_a_front_can_be_built_and_spends_a_tenth_at_its_peak():
    kinds = {"evaporator.kind": "kettle", "condenser.kind": "surface_condenser"}
    own = study(PRACTICE, kinds, {"optimise.generations": 150})
    front = moorc.run(own, progress=False).front
    power = front["net_power_kW"]
    assert len(front) > 80
    assert (power >= 0.995 * power.max()).sum() <= 0.1 * len(front)
    assert (front["serious_warnings"] == "").all()
    for name in ("evaporator", "preheater", "condenser"):
        assert front[f"{name}_tube_velocity_m_s"].between(0.9, 2.4).all()
        assert (front[f"{name}_length_m"] <= 12.2).all()
    assert front["fluid_charge_kg"].between(2 * power, 25 * power).all()
    end = front.loc[power.idxmax()].to_dict()
    reasons = [each.words for each in bounds_of(moorc.CycleProblem(own)._model, end)]
    assert len(reasons) >= 3
    assert not [
        each for each in reasons if "the study" in each or "was searched" in each
    ]  # which gives no range and no limit


def test_thinning_keeps_both_ends_and_a_narrow_front():
    power = np.r_[np.linspace(1, 0.996, 40), np.linspace(0.99, 0.8, 54)]
    front = np.column_stack([-power, np.linspace(9, 1, 94)])
    is_spare = spare_at_peak(Peak(0, 0.1), front)
    assert (is_spare.sum(), is_spare[0], is_spare[40:].any()) == (34, False, False)
    assert not spare_at_peak(Peak(0, 0.1), front[:40]).any()


def test_warnings_are_ranked_and_give_their_values():
    sheet = evaluate({"source.fluid": "NaCl 10 %", "source.flow": "3 kg/s"})
    every, serious = (sheet[name].split("; ") for name in ("warnings", "serious_warnings"))
    assert serious == every[: len(serious)] != every
    assert "evaporator: brine with no fouling" in serious
    assert any(
        each.startswith("evaporator: above the pressure rating of 19 barg (is 20.")
        for each in serious
    )
    assert not any("motors" in each for each in serious)
    assert {
        str(each): count
        for each, count in counted({"a: b (is 1 m); c: d": 2, "a: b (is 3 m)": 1}).items()
    } == {"a: b": 3, "c: d": 2}
    assert sheet_of(SHELLS)["serious_warnings"] == ""


def test_flammability_and_pfas_against_other_data():
    for entry in catalogue().values():
        if entry.safety_class:
            assert (entry.flammable == "no") == entry.safety_class.endswith("1"), entry.name
        elif LFL(CASRN=entry.cas):
            assert entry.flammable != "no", entry.name
        assert bool(entry.orc_use) != bool(entry.objection)
    pfas = {name for name, entry in catalogue().items() if entry.pfas}
    assert {"R245fa", "R134a", "R1233zd(E)", "R1234yf", "R1336mzz(Z)", "Novec649"} <= pfas
    assert not {"R32", "R152a", "MM", "n-Pentane", "R23"} & pfas


def test_screening_offers_orc_fluids_and_says_why_not():
    def reasons(keys):
        return {
            row["fluid"]: row["candidate"] or row["reason"]
            for row in fluid_rows(study(PRACTICE, keys))
        }

    assert [reasons({})[name] for name in ("Isobutane", "Methanol")] == [
        True,
        "not an ORC fluid: toxic",
    ]
    strict = reasons({"screening.allow_flammable": False})
    assert [strict[name] for name in ("Isobutane", "R1234ze(E)", "R245fa")] == [
        "flammable",
        "mildly flammable",
        True,
    ]
    assert reasons({"screening.allow_pfas": False})["R245fa"] == "a PFAS"
