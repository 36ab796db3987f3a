"""A built geometry at other flows, with nothing of the study."""

import pytest

import moorc
from moorc.cycles.records import CONDENSER
from moorc.cycles.workspace import Workspace
from moorc.exchangers.records import Channels, Flows
from moorc.exchangers.types import EXCHANGER_TYPES
from tests.designs import FIXED, study


@pytest.mark.parametrize("kind", [kind for kind in EXCHANGER_TYPES if kind != "fixed_u"])
def test_mass_fluxes_follow_the_flows_and_the_rest_stays(kind):
    keys = FIXED | {"condenser.type": kind}
    if kind == "finned_tube":
        keys |= {"sink.fluid": "Air", "condenser.face_velocity": "3 m/s"}
    model, spaces = moorc.CycleProblem(study(keys))._model, Workspace.zeros()
    model.evaluate(model.bounds[:1], spaces)
    sized = spaces[0].exchangers[CONDENSER].units[0]
    assert sized.results.mass_flux == pytest.approx(40)

    flows = Flows.new(
        flow=0.5 * sized.results.flow, secondary_flow=2 * sized.results.secondary_flow
    )
    channels = Channels.new()
    EXCHANGER_TYPES[kind].fill_channels(sized.geometry, flows, channels)
    for name, factor in (("side", 0.5), ("secondary_side", 2)):
        now, before = channels[name], sized.channels[name]
        assert now.channel.mass_flux == pytest.approx(factor * before.channel.mass_flux)
        assert now.channel.diameter == pytest.approx(before.channel.diameter)
        assert now.area_per_length == pytest.approx(before.area_per_length)
