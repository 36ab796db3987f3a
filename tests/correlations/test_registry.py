import math

import pytest

from moorc.correlations.declaration import correlation
from moorc.correlations.flow import Channel, SinglePhaseFlow
from moorc.correlations.registry import CORRELATIONS
from moorc.correlations.validity import describe


@pytest.mark.parametrize("correlation", CORRELATIONS, ids=lambda each: each.function.__name__)
def test_a_docstring_gives_the_source_the_units_and_the_range_that_is_checked(correlation):
    words = " ".join(correlation.function.__doc__.split())
    checked = "; ".join(describe(name, *span) for name, span in correlation.ranges.items())
    assert f"Source: {correlation.source.split()[0]}" in words
    assert "Units: " in words
    assert f"Range: {checked}." in words


def test_a_range_that_no_warning_could_check_is_refused():
    with pytest.raises(ValueError, match=r'"reynolds"\. Choose from: equivalent_reynolds'):
        correlation("boiling", "tube", ranges={"reynolds": (1, 2)})(lambda flow, channel: 1.0)


@pytest.mark.parametrize(
    "correlation",
    [each for each in CORRELATIONS if not math.isnan(each.viscosity_exponent)],
    ids=lambda each: each.name,
)
@pytest.mark.parametrize("reynolds", [50, 1500, 3000, 2e5])
def test_a_viscosity_exponent_is_all_that_the_wall_does(correlation, reynolds):
    channel = Channel.new(**dict.fromkeys(Channel.dtype.names, 0.8) | {"pitch_ratio": 1.3})
    plain, heated = (
        correlation.function(SinglePhaseFlow(reynolds, 4.0, ratio), channel) for ratio in (1.0, 3.0)
    )
    assert heated.nusselt / plain.nusselt == pytest.approx(3**correlation.viscosity_exponent)
    assert heated.friction_factor == plain.friction_factor
