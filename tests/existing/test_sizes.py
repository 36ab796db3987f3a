"""A plant that is given by its sizes is the design that has them."""

import numpy as np
import pytest

import moorc
from moorc.analysis.plant_studies import study_of_a_design
from moorc.analysis.rating import built_design
from moorc.plant.kernel_inputs import field_of
from moorc.plant.rows import result_rows
from tests.existing.plants import by_its_areas, designed, with_its_sizes
from tests.operation.survey import PLANTS, random_plants
from tests.operation.test_reference import PLANT

OF_ITS_POINT = [
    "net_power_kW",
    "evaporation_pressure_bar",
    "condensation_pressure_bar",
    "investment",
]


def assert_alike(sheet, other):
    assert [sheet[name] for name in OF_ITS_POINT] == pytest.approx(
        [other[name] for name in OF_ITS_POINT], rel=1e-3
    )


def test_areas_and_a_volume_flow_give_the_designs_point_in_evaluate_rate_and_year(tmp_path):
    assert_alike(moorc.evaluate(by_its_areas()), designed())
    (tmp_path / "log.csv").write_text("hours,Flow (kg/s)\n5000,20\n3760,12\n")
    found = []
    for study in (by_its_areas(), moorc.Study(PLANT)):
        energy = moorc.year(study.changed({"year.source": str(tmp_path / "log.csv")}))[
            "energy_MWh"
        ].sum()
        found.append(
            [energy, moorc.rate(study, {"sink.temperature": "25 degC"})["net_power_kW"][0]]
        )
    assert found[0] == pytest.approx(found[1], rel=1e-3)


@pytest.mark.parametrize("name", PLANTS)
def test_a_design_of_any_kind_is_found_again_by_its_sizes(name):
    built = random_plants(PLANTS[name], 12, np.random.default_rng(1))
    model = built.model
    has_both_levels = built.nominals["low_flow"] < 0.99 * built.nominals["flow"]
    place = (built.nominals["net_power"] * has_both_levels).argmax()
    point = np.array(
        [
            [
                each.value.unit.from_si(
                    field_of(built.designs, model.case.settings, each.table, each.name)[place]
                )
                for each in model.variables
            ]
        ]
    )
    row = result_rows(model, point).to_dict("records")[0]
    study = with_its_sizes(moorc.Study(study_of_a_design(model.case, row) | {"limits": {}}))
    assert moorc.evaluate(study)["net_power_kW"] == pytest.approx(row["net_power_kW"], rel=1e-3)


def test_a_kettle_has_the_preheater_that_it_is_given_however_slow_its_water(caplog):
    kettle = {"kind": "kettle", "area": "200 m^2", "tube_velocity": "0.1 m/s"}
    keys = {
        "evaporator": kettle,
        "preheater": {"type": "fixed_u", "u": "800 W/m^2/K"},
        "superheater": {"type": "fixed_u"},
    }
    study = moorc.Study(by_its_areas().internal.document | keys)
    assert moorc.evaluate(study)["feasible"]
    assert "Give the real one as preheater.area" in caplog.text
    sheet = moorc.evaluate(study.changed({"preheater.area": "60 m^2"}))
    assert sheet["evaporator_area_m2"] + sheet["preheater_area_m2"] == pytest.approx(260, rel=1e-3)


def with_exchangers(evaporator, condenser):
    return moorc.Study(PLANT | {"evaporator": evaporator, "condenser": condenser})


def test_plates_and_tubes_by_their_number_and_their_length():
    plates = {"type": "plate", "plate_length": "1.2 m", "plate_width": "0.15 m"}
    tubes = {"type": "shell_and_tube", "passes": 2}
    sheet = moorc.evaluate(
        with_exchangers(
            plates | {"pinch": "10 K"}, tubes | {"pinch": "5 K", "mass_flux": "90 kg/m^2/s"}
        )
    )
    tubes |= {
        "tube_count": sheet["condenser_tube_count"],
        "tube_length": f"{sheet['condenser_length_m']} m",
    }
    study = with_exchangers(plates | {"plate_count": sheet["evaporator_plate_count"]}, tubes)
    found = moorc.evaluate(
        study.changed(
            {
                "cycle.swept_volume": f"{2e4 * sheet['turbine_inlet_volume_flow_m3_s']} cm^3",
                "cycle.expander_speed": "3000 rpm",
            }
        )
    )
    assert_alike(found, sheet)
    assert found["evaporator_plate_count"] == sheet["evaporator_plate_count"]
    assert found["condenser_area_m2"] == pytest.approx(sheet["condenser_area_m2"], rel=3e-3)


def test_area_that_a_limit_leaves_idle_is_still_built(caplog):
    held = by_its_areas().changed({"source.min_temperature": "100 degC"})
    sheet = moorc.evaluate(held)
    assert sheet["source_outlet_temperature_C"] == pytest.approx(100)
    assert "of evaporator.area idle" in caplog.text
    areas = built_design(held, None, {}).plants.nominals["exchangers"]["area"]
    assert areas.sum() == pytest.approx(designed()["total_area_m2"], rel=1e-3)
    assert moorc.rate(held, {})["net_power_kW"][0] == pytest.approx(sheet["net_power_kW"], rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"sink.flow": None}, "condensation_temperature is left open.*or sink.flow"),
        ({"cycle.superheat": ["2 K", "9 K"]}, "superheat is left open"),
        ({"cycle.swept_volume": "900 cm^3"}, "needs cycle.expander_speed"),
        ({"evaporator.plate_count": 90}, "plate_count.*not used by"),
        (
            {"cycle.turbine_inlet_volume_flow": "900 m^3/s"},
            "no state of this source and sink suits",
        ),
    ],
)
def test_sizes_that_do_not_make_one_plant_are_refused(keys, words):
    with pytest.raises(moorc.MoorcError, match=words):
        moorc.evaluate(by_its_areas().changed(keys))


def test_a_size_beside_what_it_replaces_is_refused_and_so_is_a_search():
    both = PLANT | {"evaporator": PLANT["evaporator"] | {"area": "90 m^2"}}
    with pytest.raises(moorc.InputError, match=r"takes the place of evaporator\.pinch"):
        moorc.evaluate(moorc.Study(both))
    with pytest.raises(moorc.InputError, match="is not searched"):
        moorc.run(by_its_areas())
