import fluids
import ht
import pytest
from pytest import approx  # noqa: PT013

from moorc.correlations import plates
from moorc.correlations.flow import SinglePhaseFlow, TwoPhaseFlow
from moorc.exchangers.plate import enlargement_of, gap_of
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
    assert enlargement_of(3e-3, 10e-3) == approx(1.1968, abs=1e-4)
    assert gap_of(2 * 3e-3 / 1.1968, 10e-3) == approx(3e-3, rel=1e-4)


@pytest.mark.parametrize("angle", [20, 30, 40, 45, 60, 70])
@pytest.mark.parametrize("reynolds", [5, 30, 200, 450, 5000])
def test_kumar(reynolds, angle):
    found = plates.kumar(SinglePhaseFlow(reynolds, 4.0, 2.0), channel_of(Plates(50, angle=angle)))
    expected = ht.Nu_plate_Kumar(reynolds, 4.0, 90 - angle, 2.0, 1.0) * 4.0 ** (1 / 3 - 0.33)
    assert found == approx((expected, fluids.friction_plate_Kumar(reynolds, 90 - angle)))


def test_single_phase_fits_by_hand():
    flow, channel = SinglePhaseFlow(2000, 8.0, 2.0), channel_of(Plates(50, angle=60))
    assert plates.chisholm_wanniarachchi(flow, channel).nusselt == approx(
        0.724 * 1.5648 * 84.042 * 2, rel=1e-4
    )
    assert plates.hsieh_lin(flow, channel).nusselt == approx(0.2092 * 375.66 * 2 * 1.1019, rel=1e-4)


def test_yan_and_lins_boiling():
    flow, _ = two_phase("R134a", 300, 0.5)
    heat_capacity = flow.liquid_prandtl * flow.liquid_conductivity / flow.liquid_viscosity
    liquid = (
        flow.liquid_density,
        flow.vapour_density,
        flow.liquid_viscosity,
        flow.liquid_conductivity,
    )
    expected = ht.h_boiling_Yan_Lin(
        60, 0.5, 3.5e-3, *liquid, flow.latent_heat, heat_capacity, 6000, 1
    )
    assert plates.yan_lin(flow, channel_of(Plates(60))) == approx(expected)


def test_two_phase_fits_by_hand():
    """Round numbers: ρl/ρv 100, Pr 8, k/Dh 25, Re_lo 1000, Re_eq 5500, Bd 10, mean density 19.802."""
    tension = 9.80665 * 990 * 4e-3**2 / 10
    flow = TwoPhaseFlow(0.5, 6000, 3, 1000, 10, 2e-4, 1e-5, 0.1, 8, 2e5, tension, 0.1, 0.1)
    channel, head = channel_of(Plates(50, diameter=4e-3)), 2 * 50**2 / (4e-3 * 19.802)
    assert plates.yan_lio_lin(flow, channel) == approx(4.118 * 5500**0.4 * 50)
    assert plates.zhang(flow, channel) == approx(
        0.4703 * 5500**0.5221 * 10**0.1674 * 100**0.2126 * 50
    )
    fanning = 11557.62 * 5500**-1.0041 * 10**0.3002 * 100**-0.4268
    assert plates.zhang_friction(flow, channel) == approx(fanning * head, rel=1e-5)
    assert plates.yan_lin_friction(flow, channel) == approx(
        6.947e5 * 5500**-1.109 / 1000**0.5 * head, rel=1e-5
    )
    fanning = 31.21 * 9100**0.04557 / 1000**0.5
    assert plates.yan_lin_friction(flow._replace(quality=0.9), channel) == approx(
        fanning * 1.25e6 * 0.0901
    )
