"""Which hardware a service gets, and what a study can say about it."""

import tomllib
from importlib.resources import files

import pytest

import moorc
from tests.designs import FIXED, random_points, study
from tests.hardware.plants import PRACTICE, SHELLS, SMALL, kinds_of, settings_of, sheet_of

LITTLE = {"source.flow": "1 kg/s", "source.temperature": "110 degC"}
BRINE = {"source.fluid": "NaCl 10 %"}
GAS = {"source": {"fluid": "gas engine exhaust", "temperature": "400 degC", "flow": "20 kg/s"}}
MIXTURE = {"fluids": [{"mixture": ["Isobutane", "Isopentane"], "mass_fraction": 0.5}]}


@pytest.mark.parametrize(
    ("changes", "kinds"),
    [
        (
            {},
            {
                "evaporator": "kettle",
                "preheater": "fluid_in_shell",
                "condenser": "surface_condenser",
            },
        ),
        (LITTLE, {"evaporator": "brazed", "condenser": "brazed"}),
        ({"source.flow": "0.2 kg/s", "source.temperature": "150 degC"}, {"evaporator": "brazed"}),
        (LITTLE | BRINE, {"evaporator": "gasketed"}),
        (
            LITTLE | {"fluids": ["Ammonia"]},
            {"evaporator": "plate_and_shell", "condenser": "gasketed"},
        ),
        (LITTLE | {"fluids": ["Toluene"]}, {"condenser": "surface_condenser"}),
        ({"source.flow": "1 kg/s"}, {"evaporator": "plate_and_shell"}),  # it may boil at 33 bar
        (
            {"source.fluid": "Therminol 66", "source.flow": "40 kg/s"},
            {"evaporator": "fluid_in_tubes"},
        ),
        ({"cycle.layout": "transcritical"}, {"evaporator": "fluid_in_tubes"}),
        (BRINE | {"cycle.layout": "transcritical"}, {"evaporator": "fluid_in_shell"}),
        (
            GAS | {"sink.fluid": "Air", "recuperator": {}},
            {"evaporator": "duct_coil", "condenser": "air_cooler", "recuperator": "duct_coil"},
        ),
        (MIXTURE, {"evaporator": "welded_block", "condenser": "gasketed"}),
        ({"evaporator.type": "plate"}, {"evaporator": "welded_block"}),
        ({"condenser.chevron_angle": "45 deg"}, {"condenser": "gasketed"}),
        ({"evaporator.velocity": "0.4 m/s"}, {"evaporator": "fluid_in_tubes"}),
        ({"evaporator.kind": "none"}, {"evaporator": "none"}),
        ({"evaporator.u": "900 W/m^2/K"}, {"evaporator": None}),
    ],
)
def test_the_kind_follows_the_service(changes, kinds):
    assert kinds.items() <= kinds_of(changes).items()


def test_fouling_and_material_follow_the_service():
    water, brine, plates = (settings_of(each).evaporator for each in ({}, BRINE, BRINE | LITTLE))
    assert [each.material for each in (water, brine, plates)] == [
        "carbon_steel",
        "duplex_steel",
        "titanium",
    ]
    assert brine.fouling.si > water.fouling.si > plates.fouling.si > 0
    plain, duplex = (
        sheet_of(SHELLS, {"evaporator.material": each}) for each in ("carbon_steel", "duplex_steel")
    )
    assert duplex["evaporator_cost"] > 1.3 * plain["evaporator_cost"]


def test_each_fluid_has_its_own_and_the_written_study_gives_the_same():
    own = study(PRACTICE, LITTLE, {"fluids": ["R245fa", "Ammonia", "Toluene"]})
    cases = own.internal.cases
    assert [case.settings.condenser.kind for case in cases] == [
        "brazed",
        "gasketed",
        "surface_condenser",
    ]
    again = moorc.Study(tomllib.loads(own.to_toml())).internal.cases
    assert [each.settings.model_dump(exclude={"name"}) for each in again] == [
        each.settings.model_dump(exclude={"name"}) for each in cases
    ]


def test_a_basis_only_sets_keys():
    written = tomllib.loads(study(PRACTICE, FIXED, SMALL).to_toml())
    with_basis = moorc.evaluate(moorc.Study(written))
    del written["basis"]
    assert moorc.evaluate(moorc.Study(written)) == with_basis
    assert moorc.evaluate(study(FIXED, {"basis": "textbook"})) == moorc.evaluate(study(FIXED))


def test_a_rating_holds_and_can_be_overridden():
    hot = SMALL | {"evaporator.kind": "gasketed"}
    assert (
        "is 180, above the limit of 160"
        in sheet_of(hot)["violations"]["limits.evaporator_highest_temperature"]
    )
    assert "limits.evaporator_highest_temperature" not in sheet_of(
        hot, {"limits.evaporator_highest_temperature_C": {"max": 185}}
    ).get("violations", {})


def test_more_plates_than_a_pack_holds_are_several_packs_and_cost_more():
    one, several = (sheet_of(SMALL, {"condenser.max_plates": most}) for most in (5000, 30))
    assert several["condenser_plate_count"] <= 30 * several["condenser_units"]
    assert several["condenser_units"] > one["condenser_units"]
    assert several["condenser_cost"] > one["condenser_cost"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"condenser.kind": "kettle"}, "condenser.kind.*only for the evaporator"),
        (MIXTURE | {"evaporator.kind": "kettle"}, "glide"),
        ({"evaporator.kind": "kettle", "cycle.layout": "transcritical"}, "transcritical layout"),
        (GAS | {"evaporator.kind": "kettle"}, "liquid in its tubes"),
        ({"evaporator.kind": "fluid_in_shell"}, "neither boils nor condenses"),
        ({"condenser.kind": "air_cooler"}, "in air"),
        (
            {"evaporator.kind": "kettle", "evaporator.type": "plate"},
            'evaporator.kind is not used by a "plate"',
        ),
        (LITTLE | {"preheater.tube_velocity": "1 m/s"}, "without a kettle"),
        (
            {"cycle.expander": "none", "cycle.turbine_efficiency": "auto"},
            "needs a kind of expander",
        ),
        ({"expanders.screw.min_power": "2 MW"}, "below expanders.screw.max_power"),
        ({"basis": "practise"}, 'Did you mean "practice"'),
    ],
)
def test_refusals(changes, words):
    with pytest.raises(moorc.InputError, match=words):
        study(PRACTICE, changes)


def test_each_unit_has_its_own_pinch_and_a_loop_its_pumps_pressure():
    sheet = sheet_of(SHELLS, {"source.min_temperature": "120 degC"})
    pinches = [sheet["exchangers"][name]["pinch_K"] for name in ("evaporator", "preheater")]
    assert min(pinches) == sheet["evaporator_pinch_K"]
    hot = sheet_of(
        SHELLS, {"cycle.evaporation_temperature": "100 degC", "cycle.superheat": "74 K"}
    )["exchangers"]
    assert hot["preheater"]["pinch_K"] >= hot["evaporator"]["pinch_K"] == 6

    problem = moorc.CycleProblem(study(PRACTICE, GAS, {"loop": {}}))
    designs = problem.designs(random_points(problem, 300)).dropna(subset="net_power_kW")
    lost = (
        designs["heater_pressure_drop_kPa"]
        + designs["evaporator_secondary_pressure_drop_kPa"]
        + 100
    )
    assert designs["heater_highest_pressure_bar"].tolist() == pytest.approx(
        (3 + lost / 100).tolist()
    )


@pytest.mark.parametrize(("widest", "bays"), [("7 m", 1), ("8 m", 1), ("6.5 m", 2), ("3 m", 3)])
def test_the_bays_are_those_of_the_settled_area(widest, bays):
    """This condenser is 6.9 m wide, and over 8 m in its first marches."""
    plant = files("moorc.validation") / "data" / "decagone.toml"
    sheet = moorc.evaluate(moorc.load(plant, {"condenser.max_bay_width": widest}))
    assert sheet["condenser_units"] == bays
    assert sheet["condenser_bay_width_m"] * bays == pytest.approx(6.9, rel=0.01)
