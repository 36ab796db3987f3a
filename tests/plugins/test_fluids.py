"""Fluids from their constants, from CoolProp's file format and from its other backends."""

import json
from pathlib import Path

import CoolProp
import pytest

import moorc
from moorc.fluids.properties.models import source_of
from moorc.study.schema.fluid_entries import read_fluid
from tests.commands import write_study
from tests.designs import FIXED, QUICK, evaluate, study

NEW = {
    "name": "HFO-X",
    "critical_temperature": "427.01 K",
    "critical_pressure": "3.651 MPa",
    "acentric_factor": 0.3776,
    "molar_mass": "134.048 g/mol",
    "ideal_gas_heat_capacity": [
        ["300 K", "115.8 J/mol/K"],
        ["400 K", "1.035 kJ/kg/K"],
        ["500 K", "156.5 J/mol/K"],
    ],
}


def test_the_constants_give_the_peng_robinson_fluid_of_another_package():
    from thermo import PR

    source = source_of(read_fluid(NEW).candidates[0])
    other = PR(Tc=427.01, Pc=3.651e6, omega=0.3776, T=380.0, P=1e5)
    pressure = source.bubble_pressure(380.0)
    bubble, dew = source.saturation_enthalpies(pressure)
    assert pressure == pytest.approx(other.Psat(380.0), rel=1e-3)
    assert (dew - bubble) * 0.134048 == pytest.approx(other.Hvap(380.0), rel=1e-3)
    assert source.dilute_enthalpy(400.5) - source.dilute_enthalpy(399.5) == pytest.approx(
        1035, rel=1e-4
    )


@pytest.mark.parametrize(
    ("fluid", "power_error", "area_error"),
    [
        (NEW, 0.03, 0.25),
        ("PR::R245fa", 0.03, 0.25),
        ({"name": "R245fa"}, 0.03, 0.25),
        ("srk::HFC-245fa", 0.04, 0.3),  # its liquid is lighter than Peng and Robinson's
    ],
    ids=str,
)
def test_a_cubic_fluid_is_near_its_reference_and_says_what_is_estimated(
    fluid, power_error, area_error
):
    found, reference = evaluate({"fluids": [fluid]}), evaluate()
    assert found["net_power_kW"] == pytest.approx(reference["net_power_kW"], rel=power_error)
    assert found["evaporator_area_m2"] == pytest.approx(
        reference["evaporator_area_m2"], rel=area_error
    )
    assert "states by" in found["warnings"]
    assert "viscosity" in found["warnings"]


def test_an_unknown_gwp_counts_as_the_highest_and_a_known_one_is_inherited():
    unknown, given, known = (
        evaluate({"fluids": [each]}) for each in (NEW, NEW | {"gwp": 7}, "PR::R245fa")
    )
    assert unknown["gwp"] is None
    assert unknown["charge_co2_t"] == pytest.approx(22.8 * unknown["fluid_charge_kg"])
    assert (given["gwp"], known["gwp"]) == (7, evaluate()["gwp"])


def test_a_file_gives_its_own_equation_and_travels_with_the_run(command, client):
    text = CoolProp.CoolProp.get_fluid_param_string("R245fa", "JSON")
    Path("fluid.json").write_text(text)
    fluids = [
        {"file": "fluid.json", "name": "Filed"},
        NEW | {"safety_class": "B2"},
        "PR::Isobutane",
    ]
    own = moorc.load(write_study("s.toml", QUICK, {"fluids": fluids}))
    Path("fluid.json").unlink()
    found, reference = moorc.evaluate(own.changed(FIXED), fluid="Filed"), evaluate()
    for name in ("net_power_kW", "investment"):
        assert found[name] == pytest.approx(reference[name], rel=1e-4)

    moorc.run(own, client, out="run", progress=False)
    results = moorc.open_run("run")
    assert set(results.front["fluid"]) == {"Filed", "HFO-X", "PR::Isobutane"}
    assert command("verify", "run", "--sample", 2).status == 0
    assert command("report", "run", "--design", "HFO-X").status == 0
    assert "HFO-X is toxic and flammable" in Path("run/report.html").read_text("utf-8")
    assert "HFO-X follows the Peng-Robinson equation with the study's constants" in moorc.methods(
        results
    )
    assert "Filed follows the equation of state of a file" in moorc.methods(results)
    assert moorc.sensitivity(results, "HFO-X", "source.flow", steps=2)["feasible"].all()


def test_heat_capacities_that_lie_close_together_do_not_bend_the_fit():
    pairs = [[f"{at} K", f"{each} kJ/kg/K"] for at, each in ((298, 0.9), (320, 0.97), (340, 0.98))]
    assert evaluate({"fluids": [NEW | {"ideal_gas_heat_capacity": pairs}]})["feasible"]


def test_two_fluids_of_one_name_never_share_a_table():
    lighter = NEW | {"molar_mass": "100 g/mol"}
    flows = [evaluate({"fluids": [each]})["working_fluid_flow_kg_s"] for each in (NEW, lighter)]
    assert flows[1] < 0.9 * flows[0]


@pytest.mark.parametrize(
    ("fluid", "words"),
    [
        ({"name": "Unheardium"}, "needs critical_temperature, .*does not know them"),
        (NEW | {"molar_mass": 134}, "molar_mass that needs a unit"),
        (NEW | {"ideal_gas_heat_capacity": "0.9 J/kg/K"}, "which no gas has"),
        (
            NEW | {"ideal_gas_heat_capacity": ["300 K", "1 kJ/kg/K"]},
            "pairs of temperature and value",
        ),
        (NEW | {"critical_presure": "3 bar"}, 'Did you mean "critical_pressure"'),
        ({"name": "B", "molar_mass": "134 g/mol"}, "takes its name for boron|does not know them"),
        (NEW | {"name": "a/b"}, "needs a name"),
        ("XY::R245fa", "unknown backend"),
        ("PR::R410A", "is a blend"),
        ({"mixture": ["PR::R245fa", "Propane"]}, "only fluids of CoolProp's library can be mixed"),
    ],
)
def test_a_faulty_fluid_is_refused_with_its_mend(fluid, words):
    with pytest.raises(moorc.InputError, match=words):
        study({"fluids": [fluid]})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[1, 2", "not one fluid in CoolProp's JSON"),
        (json.dumps({"INFO": {"NAME": "X"}}), "CoolProp can use"),
    ],
)
def test_a_faulty_file_is_refused(tmp_path, text, words):
    (tmp_path / "fluid.json").write_text(text)
    with pytest.raises(moorc.InputError, match=words) as refusal:
        moorc.load(write_study(tmp_path / "s.toml", {"fluids": [{"file": "fluid.json"}]}))
    assert len(str(refusal.value)) < 600
