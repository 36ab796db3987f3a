"""What the report of a default run tells an engineer."""

import pytest

import moorc
from moorc import plots
from moorc.report.dossier import Dossier
from tests.defaults.sites import AIR, SULPHUR_FREE, site
from tests.designs import QUICK


def dossier_of(study, scenario=None):
    return Dossier(moorc.run(study.changed(QUICK), progress=False), scenario, None)


def caveats_of(dossier):
    return " ".join(dossier.caveats.words)


@pytest.fixture(scope="module")
def on_gas():
    gas = SULPHUR_FREE | {"SO2": "200 ppm"}
    study = site("Cyclohexane", 420, 12, composition=gas).changed({"recuperator": {}})
    return moorc.run(study.changed({"optimise.population": 24}), progress=False)


def test_a_coil_in_hot_gas_has_its_hazards_named_and_a_loop_beside_it(on_gas):
    dossier = Dossier(on_gas, None, "Cyclohexane")
    words, design = caveats_of(dossier), dossier.comparison.choice
    assert "heated right in gas of 420 °C" in words
    assert "The best design with a loop is Cyclohexane-loop-" in words
    assert "Cyclohexane freezes at 6.3 °C" in words
    assert "if 3 % of its SO₂ turns to SO₃" in " ".join(dossier.advice.reasons())
    assert design["evaporator_coldest_wall_C"] > 130.5 + 5


def test_where_nothing_pays_fluids_are_ranked_by_the_price_at_which_they_would(on_gas):
    poor = moorc.Scenario(electricity_price_per_MWh=20)
    appraised = moorc.appraise(on_gas.designs, poor).set_index("design")
    nearest = appraised["break_even_price_per_MWh"].idxmin()
    assert nearest != appraised["npv"].idxmax()
    lines = plots.fronts(on_gas, scenario=poor).lines
    (star,) = (each for each in lines if each.get_label().startswith("Nearest to paying"))
    assert star.get_ydata() == appraised["sic_per_kW"][nearest]
    assert "Ask for quotes for these two" not in caveats_of(Dossier(on_gas, poor, None))


def test_no_candidate_is_a_toy_and_heat_alone_is_named_where_it_earns_more():
    sold = {"sink": {"temperature": "60 degC", "outlet_temperature": "80 degC", "sold": True}}
    oil = {"medium": "Therminol 66", "min_temperature": "250 degC"}
    study = site("MM", 310, 30, sold, {"recuperator": {}, "dump_cooler": False}, **oil)
    prices = moorc.Scenario(electricity_price_per_MWh=30, heat_sale_price_per_MWh=30)
    dossier = dossier_of(study, prices)
    results = dossier.results
    assert 1.5 < results.candidates["sic_per_kW"].max() / results.front["sic_per_kW"].min() <= 2.001
    assert "the heat alone is the better project" in caveats_of(dossier)
    dear = prices.model_copy(update={"electricity_price_per_MWh": 250})
    assert "making power adds about" in caveats_of(Dossier(results, dear, None))
    assert any("cooled no further" in each for each in Dossier(results, dear, None).caveats.bounds)
    candidate = results.candidates["design"][0]
    assert list(results.where(design=candidate).designs["design"]) == [candidate]


def test_a_tower_in_frost_is_said_to_ice_up():
    frost = {"cooling.type": "cooling_tower", "sink": {"temperature": "-2 degC"}}
    frost["sink"]["relative_humidity"] = 0.8
    assert "ices up" in caveats_of(dossier_of(site("R245fa", 130, 30, frost)))


def test_bulky_vapour_is_not_forced_through_plates():
    def kinds(flow):
        study = site("n-Pentane", 150, flow).changed({"recuperator": {}})
        settings = study.internal.cases[0].settings
        return settings.condenser.type, settings.recuperator.type

    assert kinds(1) == ("plate", "plate")
    assert kinds(5) == ("shell_and_tube", "finned_tube")


@pytest.mark.parametrize(
    ("keys", "own"),
    [
        ({"recuperator.pinch": "10 K"}, ["MM", "MM-loop"]),
        ({"loop": False}, ["MM", "MM-recuperated"]),
        ({"evaporator.fouling": "0.5 m^2*K/kW"}, ["MM", "MM-recuperated"]),
    ],
)
def test_an_override_decides_a_part_for_its_own_fluid_alone(keys, own, tmp_path):
    gas = site("MM", 350, 10, AIR, composition=SULPHUR_FREE | {"SO3": "5 ppm"})
    both = gas.changed({"fluids": ["Cyclopentane", "MM"]})
    study = both.changed({"override": [{"when": {"fluid": "MM"}} | keys]})
    names = [case.name for case in study.internal.cases]
    assert [name for name in names if name.startswith("MM")] == own
    assert len(names) == len(own) + 4
    (tmp_path / "study.toml").write_text(study.to_toml(), "utf-8")
    assert [case.name for case in moorc.load(tmp_path / "study.toml").internal.cases] == names
    with pytest.raises(moorc.InputError, match='cannot be "auto" here'):
        both.changed({"override": [{"when": {"fluid": "MM"}, "loop": "auto"}]})
