from math import acos, pi

import fluids
import ht
import pytest
from pytest import approx  # noqa: PT013

from moorc.correlations import tubes
from moorc.correlations.flow import Channel, SinglePhaseFlow, TwoPhaseFlow
from tests.correlations.flows import two_phase
from tests.plain.tubes import DoublePipe, ShellAndTube


def bore(reference, **more):
    return Channel.new(mass_flux=reference.mass_flux, diameter=reference.inner, **more)


@pytest.mark.parametrize("reynolds", [4000, 1e5, 3e6])
def test_turbulent_flow(reynolds):
    flow = SinglePhaseFlow(reynolds, 3.0, heated=False)
    found = tubes.gnielinski(flow, None)
    assert found.friction_factor == approx(fluids.friction_factor(reynolds), rel=0.04)
    assert found.nusselt == approx(ht.turbulent_Gnielinski(reynolds, 3.0, found.friction_factor))
    assert tubes.dittus_boelter(flow, None).nusselt == approx(
        ht.turbulent_Dittus_Boelter(reynolds, 3.0, False)
    )


def test_laminar_flow_joins_turbulent_flow_without_a_jump():
    assert tubes.gnielinski(SinglePhaseFlow(1000, 3.0), None) == approx((3.66, 0.064))
    for reynolds in (2300, 4000):
        below, above = (
            tubes.gnielinski(SinglePhaseFlow(reynolds + step, 3.0), None) for step in (-0.01, 0.01)
        )
        assert below == approx(above, rel=1e-4)


def test_petukhov():
    found = tubes.petukhov(SinglePhaseFlow(1e5, 1.2, 1.5, True, 1.3, 0.7), None)
    assert found.nusselt == approx(
        ht.Nu_Krasnoshchekov_Protopopov(1e5, 1.2, 0.7, 1, k_w=1.3, k_b=1, mu_w=1.5, mu_b=1)
    )


@pytest.mark.parametrize("flux", [40, 400, 1000, 2500])
@pytest.mark.parametrize(
    ("fluid", "temperature"), [("R134a", 320), ("R245fa", 300), ("Toluene", 330)]
)
def test_two_phase_flow(fluid, temperature, flux):
    flow, saturation = two_phase(fluid, temperature, 0.4)
    shell, pipe = ShellAndTube(flux), DoublePipe(flux)
    assert tubes.gungor_winterton(flow, bore(shell)) == approx(
        shell.boiling(saturation, 0.4, 6000)[0]
    )
    assert tubes.cooper(flow, bore(pipe)) == approx(pipe.boiling(saturation, 0.4, 6000)[0])
    coefficient, gradient = pipe.condensing(saturation, 0.4, 3)
    assert tubes.shah(flow, bore(pipe)) == approx(coefficient)
    if flux > 100:  # fluids has another friction factor near the laminar range
        assert tubes.chisholm(flow, bore(pipe)) == approx(gradient, rel=0.02)


def test_gorenflo():
    expected = ht.Gorenflo(P=12e5, Pc=40e5, q=8000, CASRN="811-97-2")
    assert tubes.gorenflo_nucleate(0.3, tubes.GORENFLO_REFERENCES["R134a"], 8000) == approx(
        expected
    )
    flow = two_phase("R134a", 320, 0.01, heat_flux=5e4)[0]
    found = tubes.gorenflo(flow, bore(DoublePipe(20), boiling_reference=4500))
    assert found == approx(
        ht.Gorenflo(P=flow.reduced_pressure, Pc=1, q=5e4, CASRN="811-97-2"), rel=1e-4
    )


def test_dobson_and_chato_by_hand():
    flow = TwoPhaseFlow(0.5, 6000, 4, 1000, 10, 2e-4, 1e-5, 0.1, 4, 2e5, 0.01, 0.1, 0.1)
    parameter = 0.1 * 20**0.1
    fast, slow = (Channel.new(mass_flux=flux, diameter=0.01) for flux in (600, 20))
    annular = 0.023 * 15000**0.8 * 4**0.4 * (1 + 2.22 * parameter**-0.89)
    assert tubes.dobson_chato(flow, fast) == approx(10 * annular)
    galileo, jakob, froude = 9.80665 * 1000 * 990 * 1e-6 / 4e-8, 2000 * 4 / 2e5, 0.02**2 / 0.0980665
    film = 0.23 * 20000**0.12 * (galileo * 4 / jakob) ** 0.25 / (1 + 1.11 * parameter**0.58)
    first, second = 4.172 + 5.48 * froude - 1.564 * froude**2, 1.773 - 0.169 * froude
    pool = (
        acos(2 / (1 + 100 ** (-2 / 3)) - 1)
        / pi
        * 0.0195
        * 500**0.8
        * 4**0.4
        * (1.376 + first * parameter**-second) ** 0.5
    )
    assert tubes.dobson_chato(flow, slow) == approx(10 * (film + pool))


def test_dobson_and_chatos_switch_is_where_the_formula_jumps():
    flow, channel = two_phase("R245fa", 310, 0.5)[0], bore(DoublePipe(200))
    switch = tubes.dobson_chato_switch(flow, channel)
    below, above = (
        tubes.dobson_chato(flow._replace(quality=switch + step), channel) for step in (-1e-4, 1e-4)
    )
    assert abs(above / below - 1) > 0.05


def test_dobson_and_chato_has_no_jump_in_the_mass_flux_for_a_search_to_sit_on():
    flow, _ = two_phase("R134a", 340, 0.05)
    channels = (Channel.new(mass_flux=flux, diameter=0.016) for flux in range(440, 510))
    coefficients = [tubes.dobson_chato(flow, channel) for channel in channels]
    assert coefficients[1:] == approx(coefficients[:-1], rel=0.01)


@pytest.mark.parametrize(
    ("correlation", "temperature", "mass_flux"),
    [(tubes.dobson_chato, 320, 500), (tubes.chisholm, 320, 600), (tubes.chisholm, 400, 1900)],
)
def test_rounding_of_the_mass_flux_does_not_choose_the_formula(correlation, temperature, mass_flux):
    flow, _ = two_phase("R245fa", temperature, 0.02)
    below, above = (
        correlation(flow, Channel.new(mass_flux=mass_flux * factor, diameter=0.016))
        for factor in (1 - 1e-14, 1 + 1e-14)
    )
    assert below == approx(above, rel=1e-9)
