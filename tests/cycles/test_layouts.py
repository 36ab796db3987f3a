import numpy as np
import pytest

import moorc
from moorc.correlations.machines import macchi_astolfi
from tests.designs import QUICK, evaluate, keys_of, study
from tests.plain import layouts, plant
from tests.plain.media import fluid_named
from tests.plain.plates import Plates

LOSSLESS = {
    "basis": "textbook",
    "sink": {"temperature": "15 degC", "pressure_loss": "0 kPa"},
    "evaporator": {"pinch": "10 K", "mass_flux": "100 kg/m^2/s", "pressure_drop": False},
    "condenser": {
        "type": "plate",
        "pinch": "5 K",
        "mass_flux": "30 kg/m^2/s",
        "pressure_drop": False,
    },
}
# Those of the plain model. Each other layout has a test of its own.
PLAIN_LAYOUTS = [
    "subcritical",
    "transcritical",
    "partial_evaporation",
    "dual_pressure",
    "dual_pressure_parallel",
]
RECUPERATOR = {"mass_flux": "30 kg/m^2/s", "pressure_drop": False}


def lossless(fluid, source, cycle, **tables):
    return moorc.evaluate(
        moorc.Study(LOSSLESS | {"fluids": fluid, "source": source, "cycle": cycle} | tables)
    )


def random_cycle(random, layout, index):
    name = ["R245fa", "Isobutane", "R134a", "n-Pentane"][index % 4]
    fluid = fluid_named(name)
    reduced = random.uniform(0.9, 0.97) if index % 3 == 0 else random.uniform(0.45, 0.9)
    reduced = random.uniform(1.05, 1.5) if layout == "transcritical" else reduced
    cycle = layouts.Cycle(
        name,
        layout,
        reduced * fluid.critical_pressure,
        random.uniform(300, 310),
        random.uniform(3, 12),
    )
    boiling = fluid.state.T_critical() + 25 if reduced > 1 else fluid.pq(cycle.high_pressure, 1).T()
    cycle.inlet_temperature = boiling + random.uniform(1, 20)
    hot = cycle.inlet_temperature + cycle.pinch + random.uniform(1, 12)
    cycle.sources = [(20.0, hot, 288.15)]
    if index % 4 == 1:
        cycle.sources = [
            (10.0, hot, hot - random.uniform(30, 70)),
            (25.0, hot - random.uniform(20, 50), 330.0),
        ]
    cycle.polytropic, cycle.effectiveness = index % 5 == 2, random.uniform(0.3, 0.9) * (index % 2)
    if layout == "partial_evaporation":
        cycle.quality = random.uniform(0, 1) * bool(index)
    if layout.startswith("dual"):
        low_boiling = boiling - random.uniform(0.25, 0.6) * (
            boiling - cycle.condensation_temperature
        )
        cycle.low_pressure, cycle.low_superheat = (
            fluid.tq(low_boiling, 1).p(),
            random.uniform(0, 12),
        )
        cycle.u = (700, 1500, 200) if index < 6 else ()
    return cycle


def by_moorc(cycle):
    keys = {
        "layout": cycle.layout,
        "evaporation_pressure": f"{cycle.high_pressure} Pa",
        "condensation_temperature": f"{cycle.condensation_temperature} K",
        "efficiency_basis": "polytropic" if cycle.polytropic else "isentropic",
        "min_expansion_quality": 0,
    }
    keys |= (
        {"turbine_inlet_temperature": f"{cycle.inlet_temperature} K"}
        if cycle.quality is None
        else {"quality": cycle.quality}
    )
    if cycle.low_pressure:
        keys |= {
            "low_evaporation_pressure": f"{cycle.low_pressure} Pa",
            "low_superheat": f"{cycle.low_superheat} K",
        }
    sources = [
        {
            "flow": f"{flow} kg/s",
            "temperature": f"{hot} K",
            "min_temperature": f"{cold} K",
            "pressure": "50 bar",
        }
        for flow, hot, cold in cycle.sources
    ]
    evaporator = LOSSLESS["evaporator"] | {"pinch": f"{cycle.pinch} K"}
    if cycle.u:
        phases = zip(("liquid", "two_phase", "vapour"), cycle.u, strict=True)
        u = {phase: f"{each} W/m^2/K" for phase, each in phases}
        evaporator = {"type": "fixed_u", "pinch": evaporator["pinch"], "u": u}
    recuperator = RECUPERATOR | {"effectiveness": cycle.effectiveness}
    return lossless(cycle.fluid, sources, keys, evaporator=evaporator, recuperator=recuperator)


@pytest.mark.parametrize("index", range(8))
@pytest.mark.parametrize("layout", PLAIN_LAYOUTS)
def test_flows_and_powers_against_the_plain_model(layout, index):
    cycle = random_cycle(np.random.default_rng([PLAIN_LAYOUTS.index(layout), index]), layout, index)
    sheet = by_moorc(cycle)
    assert sheet["feasible"], sheet["violations"]
    for name, value in layouts.solve(cycle).items():
        assert sheet[name] == pytest.approx(value, rel=2e-3), name


@pytest.mark.parametrize(
    ("changes", "keys"),
    [
        (
            {"effectiveness": 0.8},
            {"recuperator": {"effectiveness": 0.8, "mass_flux": "25 kg/m^2/s"}},
        ),
        (
            {"quality": 0.4},
            {"cycle.layout": "partial_evaporation", "cycle.quality": 0.4, "cycle.superheat": None},
        ),
        (
            {"reduced_pressure": 1.12, "evaporation_temperature": 430.0},
            {
                "cycle.layout": "transcritical",
                "cycle.reduced_pressure": 1.12,
                "cycle.turbine_inlet_temperature": "435 K",
                "cycle.evaporation_temperature": None,
                "cycle.superheat": None,
            },
        ),
    ],
    ids=["recuperated", "partial", "transcritical"],
)
def test_areas_and_pressure_drops_against_the_plain_model(changes, keys):
    design = plant.Plant("R245fa", 400, 313, Plates(150), Plates(30), 6, 5)
    sheet = moorc.evaluate(study(keys_of(design), keys))
    vars(design).update(changes, recuperator=Plates(25))
    for name, value in plant.solve(design, segments=200, tolerance=1e-4).items():
        is_exact = name.endswith(("_kW", "_kg_s")) and name != "auxiliary_power_kW"
        assert sheet[name] == pytest.approx(value, rel=2e-3 if is_exact else 0.02), name


@pytest.mark.parametrize(
    ("layout", "reduced", "violation"),
    [
        ("transcritical", 1.01, "near_critical"),
        ("transcritical", 0.9, "reduced_pressure"),
        ("subcritical", 0.999, "reduced_pressure"),
    ],
)
def test_pressures_too_near_the_critical_one_are_named(layout, reduced, violation):
    changes = {
        "cycle.layout": layout,
        "cycle.reduced_pressure": reduced,
        "cycle.turbine_inlet_temperature": "165 degC",
    }
    assert list(evaluate(changes)["violations"]) == [violation]


def test_carbon_dioxide_needs_a_cold_sink():
    changes = {"fluids": "CO2", "cycle.layout": "transcritical"}
    results = moorc.run(study(QUICK, changes, {"sink.temperature": "5 degC"}))
    assert results.front["evaporation_pressure_bar"].min() > 75
    assert moorc.verify(results, sample=4)["passed"].all()
    with pytest.raises(moorc.InfeasibleError, match="condens"):
        moorc.run(study(QUICK, changes, {"sink.temperature": "28 degC"}))


@pytest.mark.parametrize("basis", ["isentropic", "polytropic"])
def test_wetness_is_limited_along_the_whole_expansion(basis):
    changes = {
        "cycle.efficiency_basis": basis,
        "fluids": "n-Pentane",
        "source.temperature": "220 degC",
        "source.pressure": "30 bar",
        "cycle.superheat": "0 K",
    }
    changes |= {
        "cycle.reduced_pressure": 0.97,
        "cycle.min_expansion_quality": 0.99,
        "condenser.mass_flux": "15 kg/m^2/s",
    }
    sheet, fluid = evaluate(changes), fluid_named("n-Pentane")
    assert sheet["states"]["turbine outlet"]["quality"] == 1
    assert list(sheet["violations"]) == ["wetness"]
    top = 0.97 * fluid.critical_pressure
    live = fluid.pq(top, 1).hmass()
    cycle = layouts.Cycle("n-Pentane", "subcritical", top, 0, 0, polytropic=basis == "polytropic")
    line = [
        (pressure, layouts.machine(fluid, cycle, top, live, pressure))
        for pressure in np.linspace(0.5, 0.995, 100) * top
    ]
    least = min(quality for state in line if (quality := fluid.ph(*state).Q()) >= 0)
    assert sheet["expansion_quality"] == pytest.approx(least, abs=0.003)


def test_macchi_and_astolfis_efficiency():
    assert [macchi_astolfi(0.18, 10, stages) for stages in (1, 2, 3)] == pytest.approx(
        [0.8593, 0.8922, 0.9064], abs=1e-4
    )
    sheet = evaluate({"cycle.turbine_model": "macchi_astolfi"})
    rating = sheet["size_parameter_m"], sheet["volume_ratio"]
    assert sheet["turbine_efficiency"] == pytest.approx(macchi_astolfi(*rating, 2))
    same = evaluate({"cycle.turbine_efficiency": sheet["turbine_efficiency"]})
    assert same["net_power_kW"] == pytest.approx(sheet["net_power_kW"], rel=1e-4)


def test_a_key_is_an_error_only_if_no_layout_uses_it():
    keys = {
        "cycle.superheat": "5 K",
        "cycle.turbine_inlet_temperature": "165 degC",
        "cycle.quality": 0.5,
    }
    swept = study(keys, {"sweep.cycle.layout": PLAIN_LAYOUTS[:3]})
    used = [
        [bool(getattr(case.settings.cycle, key[6:])) for key in keys]
        for case in swept.internal.cases
    ]
    assert used == np.eye(3).tolist()
    with pytest.raises(
        moorc.InputError, match=r"cycle\.quality is not used by the subcritical layout"
    ):
        study(keys, {"sweep.cycle.layout": PLAIN_LAYOUTS[:2]})
