"""The search among kinds of exchanger, and rows that keep their hardware."""

import dataclasses
import tomllib

import numpy as np
import pytest

import moorc
from moorc.analysis.designs import case_of
from moorc.campaign.messages import Order
from moorc.optimise import tracing
from moorc.optimise.climbing import Climber
from moorc.optimise.descent import Aim, Effort, descended, found_at
from moorc.optimise.design_space import DesignSpace
from moorc.plant.model import Model
from moorc.plant.rows import result_rows, with_counts_of
from moorc.study.open_hardware import with_kinds
from tests.defaults.sites import AIR, TOWER, best, site, traced
from tests.designs import FIXED, study
from tests.hardware.plants import CYCLE, PRACTICE, SHELLS

PRICE = {"scenario.electricity_price_per_MWh": 170}
PLAIN = {"recuperator": False}


def hotter(*changes):
    """The rule gives it a kettle, with which it loses money."""
    return site("R1233zd(E)", 125, 10.5, AIR, {"sink.temperature": "17 degC"}, PRICE, *changes)


def case(own):
    return own.internal.cases[-1]


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    return moorc.run(hotter(), out=tmp_path_factory.mktemp("mixed") / "run", progress=False)


def test_the_front_mixes_kinds_and_has_what_the_best_named_type_gives(mixed):
    assert case(mixed.study).settings.evaporator.kind == "kettle"
    assert {"plate", "shell_and_tube"} == set(mixed.front["evaporator_type"])
    plates = hotter({"evaporator.type": "plate"})
    named, own = (best(each.designs, plates) for each in (moorc.run(plates, progress=False), mixed))
    assert own["npv"] > max(named["npv"] - 0.01 * own["investment"], 0)


def test_every_kind_of_row_is_evaluated_as_it_was_stored(mixed):
    opened = moorc.open_run(mixed.folder)
    unstored = dataclasses.replace(opened, folder=None)
    for _, rows in opened.designs.groupby("evaporator_kind"):
        row = rows.iloc[len(rows) // 2]
        for results in (opened, unstored):
            sheet = moorc.evaluate(results, design=row["design"])
            assert (sheet["feasible"], sheet["evaporator_kind"]) == (True, row["evaporator_kind"])
            assert sheet["investment"] == pytest.approx(row["investment"], rel=1e-9)
    assert moorc.verify(opened, sample=6)["passed"].all()


def test_a_row_keeps_the_defaults_that_its_kind_had_in_its_run(mixed, monkeypatch):
    monkeypatch.setattr("moorc.campaign.run_folder.reading.with_kinds", lambda *_: None)
    row = mixed.front[mixed.front["evaporator_kind"] == "brazed"].iloc[0].to_dict()
    assert case_of(mixed, row).settings.evaporator.max_plates.low == 300


def test_a_kind_that_the_case_has_not_is_refused(mixed):
    row = mixed.front.iloc[0].to_dict() | {"evaporator_kind": "air_cooler"}
    with pytest.raises(moorc.InputError, match="kinds of exchanger that its case has not"):
        case_of(mixed, row)


@pytest.mark.parametrize(
    "own",
    [
        hotter(),
        site("Isobutane", 150, 40, TOWER, {"recuperator": {}}, medium="NaCl 8 %"),
        site(
            "Toluene",
            420,
            6,
            {"loop": {}, "evaporator.pinch": ["5 K", "20 K"]},
            PLAIN,
            medium="gas engine exhaust",
        ),
        site("R245fa", 160, 5, {"basis": "textbook", "condenser.type": "auto"}),
    ],
)
def test_each_kind_gets_the_defaults_of_a_study_that_names_it(own):
    open_case = case(own)
    assert open_case.open_hardware.kinds
    assert with_kinds(open_case, {}).settings == open_case.settings
    as_ruled = {f"{name}.kind": kinds[0] for name, kinds in open_case.open_hardware.kinds.items()}
    for position, kinds in open_case.open_hardware.kinds.items():
        for kind in kinds:
            named = case(own.changed(as_ruled | {f"{position}.kind": kind}))
            assert with_kinds(open_case, {position: kind}).settings == named.settings
    written = moorc.Study(tomllib.loads(own.to_toml()))
    assert Order.of(case(written)).digest == Order.of(open_case).digest


@pytest.mark.parametrize(
    ("keys", "kinds"),
    [
        ({}, {"kettle", "fluid_in_tubes", "brazed", "gasketed", "welded_block", "plate_and_shell"}),
        ({"evaporator.type": "shell_and_tube"}, {"kettle", "fluid_in_tubes"}),
        (
            {"evaporator.chevron_angle": "45 deg"},
            {"brazed", "gasketed", "welded_block", "plate_and_shell"},
        ),
        ({"source.fluid": "NaCl 5 %"}, {"kettle", "fluid_in_tubes", "gasketed", "welded_block"}),
        ({"evaporator.kind": "kettle"}, set()),
        ({"cost.evaporator.quote": "90 kUSD"}, set()),
        ({"evaporator.material": "carbon_steel"}, {"kettle", "fluid_in_tubes"}),
        ({"optimise.polish": False}, set()),
    ],
)
def test_only_kinds_that_suit_the_service_and_the_keys_are_tried(keys, kinds):
    assert set(DesignSpace(case(hotter(keys))).kinds.get("evaporator", ())) == kinds


def test_a_study_that_fixes_every_value_leaves_nothing_open():
    assert not case(study(FIXED, {"evaporator.type": "auto"})).open_hardware.kinds


def test_a_child_keeps_the_hardware_of_its_parent_and_stays_within_its_ranges():
    space, random = DesignSpace(case(hotter())), np.random.default_rng(0)
    parents = space.rounded(random.uniform(*space.bounds, (60, len(space.variables))))
    children = space.moved(parents, parents + random.normal(size=parents.shape) * space.bounds[1])
    for (model, columns), rows in space.parts(parents):
        own, others = children[rows][:, columns], np.delete(children - parents, columns, axis=1)
        assert ((own >= model.bounds[0]) & (own <= model.bounds[1])).all()
        assert not others[rows].any()


def test_a_plant_that_just_misses_a_turbine_finds_it():
    space = DesignSpace(
        case(
            site(
                "Neopentane",
                110,
                1.8,
                {"sink.fluid": "Air", "sink.temperature": "2 degC", "evaporator.kind": "gasketed"},
                PLAIN,
                medium="NaCl 12 %",
                min_temperature="72 degC",
            )
        )
    )
    aim, start = Aim(np.array([4.0, 0.0])), np.array([80.5, 19.9, 2, 3, 74.3, 11, 2, 7.6, 4])
    stuck = descended(space, start, aim, Effort(50, 1e-6))
    found = Climber(space, np.random.default_rng(0)).climbed(stuck, aim)
    assert list(space.rows(np.array([stuck.point, found.point]))["expander"]) == ["screw", "radial"]


@pytest.mark.parametrize(
    ("count", "heading", "values"),
    [
        ("condenser_units", "evaporator_pinch_K", (3, 45)),
        ("preheater_units_in_series", "evaporator_pinch_K", (3, 20)),
        ("turbine_stages", "evaporation_temperature_C", (70, 130)),
    ],
)
def test_a_last_digit_moves_no_row_across_a_step(count, heading, values):
    ranges = {
        "cycle.condensation_temperature": ["30 degC", "45 degC"],
        "cycle.evaporation_temperature": ["70 degC", "130 degC"],
        "evaporator.pinch": ["3 K", "45 K"],
    }
    model = Model(case(study(PRACTICE, CYCLE, SHELLS, ranges)))
    usual = {
        "condensation_temperature_C": 40,
        "evaporation_temperature_C": 115,
        "evaporator_pinch_K": 6,
    }

    def row_at(value, own=model):
        return result_rows(own, own.points_of(usual | {heading: value})).iloc[0].to_dict()

    low, high = values
    first = row_at(low)[count]
    for _ in range(30):
        middle = (low + high) / 2
        low, high = (middle, high) if row_at(middle)[count] == first else (low, middle)
    for stored, value in ((row_at(low), high + 1e-6), (row_at(high), low - 1e-6)):
        assert row_at(value)[count] != stored[count]
        again = row_at(value, Model(with_counts_of(model, stored | {heading: value})))
        assert again[count] == stored[count]
        assert again["net_power_kW"] == pytest.approx(stored["net_power_kW"], rel=1e-4)


def test_no_large_plant_is_made_of_a_hundred_packs():
    designs = traced(site("n-Hexane", 140, 80, PLAIN))
    is_of_plates = designs["condenser_type"] == "plate"
    assert designs["net_power_kW"].max() > 1500
    assert not (designs["condenser_units"][is_of_plates] > 12).any()


def limits_with(kind, limits):
    own = with_kinds(case(hotter({"limits": limits})), {"evaporator": kind})
    return {(each.column.name, each.sign): each.value for each in Model(own).limits}


@pytest.mark.parametrize(("kind", "most"), [("gasketed", 22.5), ("kettle", 40)])
@pytest.mark.parametrize(
    "limits", [{"evaporator_highest_pressure": "40 bar"}, {"evaporator_highest_pressure_bar": 40}]
)
def test_a_limit_lifts_no_rating_of_a_kind_that_is_not_named(kind, most, limits):
    limits = {name: {"max": each} for name, each in limits.items()}
    assert limits_with(kind, limits)["evaporator_highest_pressure", 1] == most


def test_a_limit_holds_for_the_kinds_that_have_its_result_and_leaves_out_no_other():
    of_plates, of_kettles = (
        {"evaporator_plate_count": {"max": 50}},
        {"preheater_area": {"max": "9 m^2"}},
    )
    assert limits_with("brazed", of_plates | of_kettles)["evaporator_plate_count", 1] == 50
    assert limits_with("kettle", of_plates | of_kettles)["preheater_area", 1] == 9
    with pytest.raises(moorc.InputError, match="is not used by"):
        hotter({"limits.evaporator_fan_count.max": 2})


def test_every_row_of_explain_can_be_set_and_keeps_the_kind_that_it_is_about(mixed):
    table, kind = moorc.explain(mixed), best(mixed.designs, mixed.study)["evaporator_kind"]
    assert (kind, len(table) > 1) == ("brazed", True)
    for key, value in zip(table["key"], table["eased_to"], strict=True):
        assert kind in DesignSpace(case(hotter({key: value}))).kinds["evaporator"]


def test_a_quote_says_which_kind_it_is_taken_for(caplog):
    hotter({"cost.evaporator.material_factor": 1.1}, {"cost.condenser.quote": "9 kUSD"})
    assert "cost.evaporator" not in caplog.text
    hotter({"cost.evaporator.quote": "90 kUSD"})
    assert 'price of a "kettle" evaporator' in caplog.text


def test_the_plot_of_variables_has_those_of_every_kind(mixed):
    titles = {ax.get_title("left") or ax.get_title() for ax in moorc.plots.variables(mixed)}
    assert "Evaporator mass flux" in titles


def test_a_rival_descent_starts_although_the_best_design_lies_at_an_edge():
    """A mixture condenses within just its pinch of the sink. Any colder, and nothing is calculated."""
    own = site({"mixture": ["Isobutane", "Isopentane"], "mass_fraction": 0.5}, 170, 10, PLAIN)
    space = DesignSpace(case(own))
    start = tracing.traced(space, np.random.default_rng(1))[0]
    aim, climber = Aim(np.array([1.0, 0.0])), Climber(space, np.random.default_rng(1))
    rival = found_at(space, start)
    for _ in range(8):
        climber.descended(start, aim, Effort(20, 1e-4), rival)
    assert len(climber.found) == 8


def test_a_plant_that_is_rated_over_time_finds_its_hardware_too():
    """Other hardware is reached through infeasible designs, which a generation does not rate."""
    keys = {
        "source.min_temperature": "70 degC",
        "sink.temperature": "14 degC",
        "optimise": {"objectives": ["npv"], "population": 60},
    }
    steady = site("Isobutane", 150, 50, AIR, PLAIN, PRICE, keys)
    plain = moorc.run(steady, progress=False).front.iloc[0]
    uncertain = steady.changed({"uncertainty.source.flow": {"uniform": ["40 %", "110 %"]}})
    seeds = (uncertain.changed({"optimise.seed": seed}) for seed in (1, 2, 3))
    found = [moorc.run(each, progress=False).front["npv"][0] for each in seeds]
    # About one seed in ten still stops a few per cent short.
    assert np.median(found) == pytest.approx(plain["npv"], abs=0.01 * plain["investment"])
