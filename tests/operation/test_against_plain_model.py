"""Given the built geometry and the rated state, the plain model finds the built areas within 2 %."""

import numpy as np
import pytest

import moorc
from moorc.analysis.rating import built_design
from moorc.cycles import records
from tests.designs import FIXED, study
from tests.hardware.plants import CYCLE, PRACTICE, SHELLS
from tests.hardware.test_against_plain_model import FINS
from tests.operation.survey import rate_all
from tests.plain import built
from tests.plain.exchanger import Exchanger
from tests.plain.media import Air, Water, fluid_named
from tests.plain.plates import Plates

CLEAN = {f"{name}.fouling": "0 m^2*K/W" for name in ("evaporator", "preheater", "condenser")}
FREE = {
    "operation.generator_rating": "unlimited",
    "limits.evaporator_length": {"min": "1 m"},
    "limits.preheater_units_in_series": {"max": 12},
}
# The source's temperature in K and its flow in kg/s, and the sink's temperature.
CONDITIONS = pytest.mark.parametrize(
    ("hot", "flow", "cold"), [(453.15, 7.0, 298.15), (433.15, 15.0, 310.15), (458.15, 17.0, 288.15)]
)


class Rated:
    def __init__(self, plant, hot, flow, cold):
        keys = {"source.temperature (K)": hot, "source.flow (kg/s)": flow}
        plants = built_design(plant, None, {}).plants
        rated = rate_all(plants, [keys | {"sink.temperature (K)": cold}], np.array([0]))
        assert rated.is_running[0]
        self.sheet, self.result = moorc.evaluate(plant), rated.results[0]
        self.flow, self.sink_flow = self.result["flow"], self.result["sink"]["flow"]
        self.share = self.flow / self.sheet["working_fluid_flow_kg_s"]
        assert abs(self.share - 1) > 0.03
        self.fed, self.live, self.exhaust, self.condensate = self.result["states"][
            [
                records.EVAPORATOR_INLET,
                records.TURBINE_INLET,
                records.CONDENSER_INLET,
                records.PUMP_INLET,
            ]
        ]

    def assert_fits(self, name, geometry, inlet, outlet, stream, secondary_flow):
        """The plain model finds its own pressures, from the outlet's."""
        plain = Exchanger(fluid_named("R245fa"), geometry, name != "condenser", 100)
        for _ in range(40):
            plain.set_ends(outlet["pressure"], inlet["enthalpy"], outlet["enthalpy"])
            if plain.size(stream, self.flow, secondary_flow) < 3e-4:
                break
            plain.feed_back()
        assert plain.area == pytest.approx(self.sheet[f"{name}_area_m2"], rel=0.02)
        drop = inlet["pressure"] - outlet["pressure"]
        assert plain.new_drops[-1] == pytest.approx(drop, rel=0.04)

    def shells(self, name, flux_ratio, density):
        own = self.sheet["exchangers"][name]
        passes = int(self.sheet[f"{name}_passes"])
        return 1.3 * density * flux_ratio, passes, own["in_parallel"], own["in_series"]


@CONDITIONS
def test_plates(hot, flow, cold):
    rated = Rated(study(FIXED), hot, flow, cold)
    source, sink = Water(hot, 15e5, cold), Water(cold, 3e5, 400)
    rated.assert_fits("evaporator", Plates(80 * rated.share), rated.fed, rated.live, source, flow)
    rated.assert_fits(
        "condenser",
        Plates(40 * rated.share),
        rated.exhaust,
        rated.condensate,
        sink,
        rated.sink_flow,
    )


@CONDITIONS
def test_a_surface_condenser(hot, flow, cold):
    rated = Rated(study(PRACTICE, CYCLE, SHELLS, CLEAN, FREE), hot, flow, cold)
    ratio = rated.sink_flow / rated.sheet["sink_flow_kg_s"]
    bundle = built.OpenBundle(
        1.25, *rated.shells("condenser", ratio, Water(298.15, 3e5, 400).density)
    )
    sink = Water(cold, 3e5, 400)
    rated.assert_fits("condenser", bundle, rated.exhaust, rated.condensate, sink, rated.sink_flow)


@CONDITIONS
def test_an_air_cooler(hot, flow, cold):
    own = FINS | {"tube_length": "12 m", "tube_rows": 5, "passes": 2, "condensing": "shah"}
    keys = {f"condenser.{key}": value for key, value in own.items()} | {
        "condenser.tube_velocity": None,
        "condenser.pinch": "14 K",
        "limits.condenser_face_velocity": {"min": "1 m/s"},
        "sink": {"fluid": "Air", "temperature": "10 degC"},
    }
    rated = Rated(study(PRACTICE, CYCLE, SHELLS, CLEAN, FREE, keys), hot, flow, cold)
    cooler, air = built.AirCooler(5, 12, 2), Air(cold, 101325, 400)
    rated.assert_fits("condenser", cooler, rated.exhaust, rated.condensate, air, rated.sink_flow)
    assert rated.sink_flow / air.density == pytest.approx(
        rated.sheet["sink_flow_kg_s"] / Air(283.15, 101325, 400).density, rel=2e-3
    )
