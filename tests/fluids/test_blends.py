import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

import moorc
from benchmarks.molecules import HYDROCARBONS, saturated
from moorc.correlations.flow import SinglePhaseFlow
from moorc.correlations.plates import martin
from moorc.cycles.records import CONDENSER
from moorc.cycles.workspace import Workspace
from moorc.fluids.properties.models import source_of
from moorc.fluids.properties.molecule import SaftFluid
from moorc.fluids.tables import table
from moorc.fluids.working_fluids import Molecule
from tests.commands import ROOT
from tests.designs import FIXED, QUICK, evaluate, study
from tests.plain.mixtures import net_power
from tests.plain.white import highest_power

LOSSLESS = {
    "evaporator.pressure_drop": False,
    "condenser.pressure_drop": False,
    "sink.pressure_loss": "0 kPa",
}
WHITE = ROOT / "problems/white.toml"
PAIRS = [
    ["n-Hexane", "n-Butane"],
    ["n-Heptane", "n-Pentane"],
    ["Isobutane", "Isopentane"],
    ["R245fa", "R134a"],
]


def mixture(names, fraction, **more):
    return {"fluids": [{"mixture": names, "mass_fraction": fraction, **more}]}


@pytest.mark.parametrize("names", PAIRS, ids="/".join)
def test_optimised_mixtures_against_coolprop(names):
    keys = mixture(names, [0.4, 0.7], step=0.15) | {
        "cycle.superheat": ["10 K", "20 K"],
        "cycle.max_reduced_pressure": 0.8,
    }
    results = moorc.run(study(QUICK, LOSSLESS, keys))
    for row in results.front.iloc[[0, -1]].to_dict("records"):
        assert row["net_power_kW"] == pytest.approx(
            net_power(names, row["mass_fraction"], row), rel=3e-3
        )
        assert moorc.evaluate(results, design=row["design"])["net_power_kW"] == row["net_power_kW"]
    checks = moorc.verify(results, sample=2)
    assert checks["passed"].all(), checks.to_string()


@pytest.mark.parametrize(
    ("fraction", "pure"), [(0, "n-Butane"), (1, "n-Hexane"), (0.0001, "n-Butane")]
)
def test_the_ends_are_the_pure_fluids(fraction, pure):
    mixed = evaluate(LOSSLESS | mixture(PAIRS[0], fraction))
    assert mixed["net_power_kW"] == pytest.approx(
        evaluate(LOSSLESS | {"fluids": pure})["net_power_kW"], rel=1e-3
    )


@pytest.mark.parametrize("fraction", [0.05, 0.05 * 3])
def test_false_equilibria_are_passed_over(fraction):
    """At these, CoolProp's flash gives phases from the loops inside the dome."""
    sheet = evaluate(
        LOSSLESS
        | mixture(PAIRS[3], fraction)
        | {"cycle.evaporation_temperature": "85 degC", "cycle.superheat": "25 K"}
    )
    assert sheet["net_power_kW"] == pytest.approx(net_power(PAIRS[3], fraction, sheet), rel=3e-3)


def test_gorenflo_knows_the_ends_of_a_mixture():
    tubes = LOSSLESS | {
        "evaporator.type": "double_pipe",
        "evaporator.boiling": "gorenflo",
        "evaporator.velocity": "0.5 m/s",
    }
    mixed, pure = evaluate(tubes | mixture(PAIRS[0], 0)), evaluate(tubes | {"fluids": "n-Butane"})
    assert mixed["evaporator_area_m2"] == pytest.approx(pure["evaporator_area_m2"], rel=1e-6)


@pytest.mark.parametrize("name", ["Neopentane", "Propylene", "n-Heptane"])
def test_a_molecules_transport_is_within_30_percent(name):
    real, model = source_of(name), source_of(Molecule(HYDROCARBONS[name]))
    temperatures = np.linspace(0.6, 0.9, 4) * real.critical_temperature
    transport = slice(6, None)
    np.testing.assert_allclose(
        saturated(model, temperatures)[transport],
        saturated(real, temperatures)[transport],
        rtol=0.3,
    )


@pytest.mark.parametrize("layout", ["transcritical", "partial_evaporation", "dual_pressure"])
def test_a_mixture_in_other_layouts_verifies(layout):
    results = moorc.run(
        study(QUICK, mixture(PAIRS[2], 0.7), {"cycle.layout": layout, "recuperator.type": "plate"})
    )
    checks = moorc.verify(results, sample=1)
    assert checks["passed"].all(), checks.to_string()


def test_silver_bell_and_ghaly_by_hand():
    model, spaces = (
        moorc.CycleProblem(study(FIXED, LOSSLESS, mixture(PAIRS[2], 0.7)))._model,
        Workspace.zeros(),
    )
    model.evaluate(np.zeros((1, 0)), spaces)
    tabled, condenser = model.table[0], spaces[0].exchangers[CONDENSER]
    isobar, batch = (
        table.isobar_at(tabled, condenser.service.outlet_pressure),
        condenser.memory.batch,
    )
    enthalpy = brentq(
        lambda trial: table.quality_at(tabled, isobar, trial) - batch.two_phase.quality[2],
        isobar.bubble_enthalpy,
        isobar.dew_enthalpy,
    )
    vapour = table.columns_at(tabled, isobar, isobar.dew_enthalpy)
    viscosity, conductivity = np.exp(vapour[table.LOG_VISCOSITY]), vapour[table.CONDUCTIVITY]
    heat_capacity, quality = (
        1 / vapour[table.INVERSE_HEAT_CAPACITY],
        table.quality_at(tabled, isobar, enthalpy),
    )
    colder, warmer = (
        table.value_at(tabled, isobar, enthalpy + step, table.TEMPERATURE) for step in (-500, 500)
    )
    flow = SinglePhaseFlow(
        40 * quality * 3.5e-3 / viscosity, viscosity * heat_capacity / conductivity
    )
    coefficient = (
        martin(flow, condenser.units[0].channels.side.channel).nusselt * conductivity / 3.5e-3
    )
    expected = quality * heat_capacity * (warmer - colder) / 1000 / coefficient
    assert batch.mixing_resistance[2] == pytest.approx(expected, rel=1e-3)


def test_an_estimated_pair_is_flagged():
    assert (
        "estimated interaction parameters"
        in evaluate(mixture(["R245fa", "Isohexane"], 0.9, estimate=True))["warnings"]
    )


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        (
            {"mixture": ["R245fa", "Isohexane"]},
            "no interaction parameters for R245fa with Isohexane",
        ),
        ({"mixture": [{"groups": {"CH3": 2}}, "Propane"]}, "all by name, or all by their groups"),
        ({"mixture": PAIRS[0], "mass_fraction": 40}, "Write 0.4"),
        ({"groups": {"CH3": 3, "CH2": 2}}, "no valid molecule"),
        ({"groups": {"CH3": 2, "=CH": 1}}, "no valid molecule"),
        ({"groups": {"CH3": 2, "OH": 1}}, 'cannot have the group "OH"'),
        ({"family": "alkynes"}, "unknown family"),
    ],
)
def test_refusals(entry, words):
    with pytest.raises(moorc.InputError, match=words):
        study({"fluids": [entry]})


def test_only_valid_molecules_are_tried():
    groups = {"CH3": [0, 3], "CH2": [0, 1], "CH": [0, 1], "=CH2": [0, 1], "=CH": [0, 1]}
    names = [
        each.name for each in study({"fluids": [{"groups": groups}]}).internal.cases[0].candidates
    ]
    assert set(names) == {
        *("ethane", "propene", "propane", "isobutane", "1-butene", "isopentane"),
        "C5H10 (2 CH3 + 1 CH + 1 =CH2 + 1 =CH)",
        "C6H12 (2 CH3 + 1 CH2 + 1 CH + 1 =CH2 + 1 =CH)",
    }


def test_the_helmholtz_energy_is_sgtpys():
    """The data are from sgtpy, with the square of its chain's prefactor set right."""
    for counts, rows in pd.read_csv(ROOT / "tests/data/sgtpy.csv").groupby(
        ["CH3", "CH2", "CH", "C", "=CH2", "=CH"]
    ):
        fluid = SaftFluid(Molecule(counts))
        found = fluid.at(rows["mol_m3"] * fluid.molar_mass, rows["kelvin"])["helmholtz"]
        np.testing.assert_allclose(found, rows["residual_helmholtz"], atol=1e-5, rtol=0)


@pytest.mark.parametrize(
    ("fluid", "source", "lax"), [("n-Pentane", 523.15, 132.0), ("n-Butane", 523.15, 110.7)]
)
def test_the_pinch_inside_the_preheater_costs_power(fluid, source, lax):
    """White's cycle on reference equations. A check at the bubble point alone gives `lax` kW."""
    found = moorc.run(moorc.load(WHITE, {"fluids": fluid, "source.temperature": f"{source} K"}))
    assert highest_power(fluid, source, samples=2) == pytest.approx(lax, rel=2e-3)
    assert found.front["net_power_kW"][0] == pytest.approx(highest_power(fluid, source), rel=5e-3)
    assert found.front["net_power_kW"][0] < 0.975 * lax


@pytest.mark.long
def test_every_seed_finds_the_cheapest_molecule(client):
    """Propane has the widest basin, and costs 6 % more."""
    keys = {"source.temperature": "150 degC", "optimise.objectives": ["sic"]}
    results = moorc.run(moorc.load(WHITE, keys | {"sweep.optimise.seed": [1, 2, 4]}), client)
    assert list(results.front["fluid"]) == ["1-butene"]
    assert results.cases["hypervolume"].min() > 0.999


@pytest.mark.long
def test_whites_search(client):
    results = moorc.run(moorc.load(WHITE), client)
    # White's 136.7 kW at 250 °C is out of reach if the pinch holds inside the preheater.
    expected = [35.2, highest_power("n-Pentane", 523.15), 219.0]
    assert list(results.front["net_power_kW"]) == pytest.approx(expected, rel=0.05)
    assert [formula[:2] for formula in results.front["formula"][:2]] == ["C3", "C5"]
    hexene = {
        "fluids": [{"groups": {"CH3": 2, "CH2": 2, "=CH": 2}}],
        "source.temperature": "350 degC",
    }
    six_carbons = moorc.run(results.study.changed(hexene)).front["net_power_kW"][0]
    assert results.front["net_power_kW"][2] == pytest.approx(six_carbons, rel=0.02)
    assert moorc.verify(results)["passed"].all()
    cheapest = moorc.run(
        results.study.changed({"optimise.objectives": ["sic"], "source.temperature": "250 degC"})
    )
    assert cheapest.front["sic_per_kW"][0] < results.front["sic_per_kW"][1]
