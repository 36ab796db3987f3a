import fluids
import ht
import pytest
from pytest import approx  # noqa: PT013

from moorc.correlations import plates
from moorc.correlations.flow import SinglePhaseFlow
from moorc.exchangers.plate import enlargement
from tests.correlations.flows import channel_of, two_phase
from tests.plain.plates import Plates


@pytest.mark.parametrize("angle", [30, 45, 65])
@pytest.mark.parametrize("reynolds", [150, 1999, 2001, 30000])
def test_martin(reynolds, angle):
    found = plates.martin(SinglePhaseFlow(reynolds, 4.0, 2.0), channel_of(Plates(50, angle=angle)))
    assert found.friction_factor == approx(fluids.friction_plate_Martin_VDI(reynolds, angle))
    assert found.nusselt == approx(ht.Nu_plate_Martin(reynolds, 4.0, angle, "VDI") * 2 ** (1 / 6))


@pytest.mark.parametrize("angle", [45, 60])
@pytest.mark.parametrize("fluid", ["R134a", "Water"])  # Bond numbers above and below 4
@pytest.mark.parametrize(
    ("name", "heat", "friction"),
    [
        ("amalfi", plates.amalfi_boiling, plates.amalfi_friction),
        ("han", plates.han_boiling, plates.han_boiling_friction),
    ],
)
def test_boiling(name, heat, friction, fluid, angle):
    flow, saturation = two_phase(fluid, 330, quality=0.4)
    reference = Plates(30, angle=angle, two_phase=name)
    found = heat(flow, channel_of(reference)), friction(flow, channel_of(reference))
    assert found == approx(reference.boiling(saturation, 0.4, flow.heat_flux))


@pytest.mark.parametrize("quality", [0.05, 0.9])  # Longo's falling film, and his forced flow
@pytest.mark.parametrize(
    ("name", "heat", "friction"),
    [
        ("longo", plates.longo_condensing, plates.amalfi_friction),
        ("han", plates.han_condensing, plates.han_condensing_friction),
    ],
)
def test_condensing(name, heat, friction, quality):
    flow, saturation = two_phase("R245fa", 313, quality)
    reference = Plates(30, two_phase=name)
    found = heat(flow, channel_of(reference)), friction(flow, channel_of(reference))
    assert found == approx(reference.condensing(saturation, quality, 3.0), rel=3e-4)


def test_longos_switch_is_where_his_formula_jumps():
    flow, channel = two_phase("R245fa", 313, 0.5)[0], channel_of(Plates(30))
    switch = plates.longo_switch(flow, channel)
    below, above = (
        plates.longo_condensing(flow._replace(quality=switch + step), channel)
        for step in (-1e-9, 1e-9)
    )
    assert above > 1.2 * below


def test_enlargement_of_ameens_plate():
    assert enlargement(2 * 3e-3 / 1.1968, 10e-3) == approx(1.1968, abs=1e-4)
