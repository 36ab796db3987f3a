import ht
import pytest
from pytest import approx  # noqa: PT013

from moorc.correlations import banks
from moorc.correlations.flow import Channel, SinglePhaseFlow
from tests.plain.media import Phase
from tests.plain.tubes import FinnedTube


def test_kern():
    found = banks.kern(SinglePhaseFlow(1e4, 8.0, 1.0), None)
    assert found.nusselt == approx(0.36 * 158.49 * 2, rel=1e-4)
    # ht reads Kern's chart, for a square pitch.
    diameter = 4 * (0.025**2 - 3.14159 * 0.02**2 / 4) / (3.14159 * 0.02)
    flux = 1e4 * 1e-3 / diameter
    charted = ht.dP_Kern(flux * 0.5 * 0.25 * 0.2, 1000, 1e-3, 0.5, 0.25, 0.025, 0.02, 9)
    assert found.friction_factor * flux**2 * 0.5 * 10 / (2000 * diameter) == approx(
        charted, rel=0.08
    )


def test_briggs_young_and_esdu():
    plain = FinnedTube(100, 3.0, 1.2, conductivity=1e7)
    plain.arrange(1, 100, 0)
    row, flux = plain.row, plain.row_flow / plain.row.A_min
    channel = Channel.new(
        fin_gap=2.5e-3,
        fin_height=0.012,
        fin_thickness=5e-4,
        pitch_ratio=2.5,
        enlargement=row.A_increase,
    )
    found = banks.briggs_young(SinglePhaseFlow(flux * 0.0254 / 2e-5, 0.8), channel)
    coefficient, drop = plain.secondary(Phase(300, 1.2, 2e-5, 0.025, 1000), 1, True)
    assert found.nusselt * 0.025 / 0.0254 * row.A_increase == approx(coefficient, rel=1e-4)
    heads = found.friction_factor + (1 + row.flow_area_contraction_ratio**2) / 4
    assert heads * flux**2 / 2.4 == approx(drop)


@pytest.mark.parametrize(
    ("coefficient", "conductivity"), [(5, 200), (60, 200), (100, 45), (5000, 15)]
)
def test_fin_efficiency(coefficient, conductivity):
    channel = Channel.new(
        diameter=0.0254, fin_height=0.0159, fin_thickness=4e-4, fin_conductivity=conductivity
    )
    expected = ht.fin_efficiency_Kern_Kraus(0.0254, 0.0572, 4e-4, conductivity, coefficient)
    assert banks.fin_efficiency(coefficient, channel) == approx(expected, rel=1e-4)


@pytest.mark.parametrize("passes", [1, 2, 4])
@pytest.mark.parametrize(("change", "outer"), [(20, 10), (15, 15), (5, 18)])
def test_crossflow(change, outer, passes):
    expected = ht.Ft_aircooler(100, 100 - change, 60, 60 + outer, Ntp=passes, rows=passes)
    assert banks.crossflow_factor(change, outer, 40 - change, passes) == approx(expected, rel=0.015)


def test_crossflow_that_cannot_reach_the_temperatures():
    assert banks.crossflow_factor(90, 90, 5, 1) == 0
