"""Where the source's exergy goes, for a batch of results."""

from typing import Any

import numpy as np

from moorc.cycles import records
from moorc.cycles.topology import Heater, InLine, Junction, Layout, Pump, Recuperator, Turbine
from moorc.kernels.records import Records


def auxiliary_power(results: Records) -> Any:
    circuits = ("source", "sink", "loop", "coolant")
    return sum(results[name]["power"] for name in circuits) + results["house_load"]


def exergy_losses(layout: Layout, designs: Records, results: Records) -> dict[str, Any]:
    """Return the exergy lost in each part, in W. With the net power they add up to the source's exergy."""
    entropy, dead_state = results["states"]["entropy"].T, results["dead_state"]
    source, sink, sale = results["source"], results["sink"], results["sale"]

    def flow(state: int) -> Any:
        return layout.every_station[state].flow.of(results)

    def rise(inlet: int, outlet: int) -> Any:
        return flow(outlet) * (entropy[outlet] - entropy[inlet])

    def gained_in(kind: type[InLine]) -> Any:
        """The entropy that the working fluid gains in all parts of a kind, in W/K."""
        return sum(rise(part.inlet, part.outlet) for part in layout.parts_of(kind))

    # The outlets of a junction all have one state.
    mixing = sum(
        flow(inlet) * (entropy[junction.outlets[0]] - entropy[inlet])
        for junction in layout.parts_of(Junction)
        for inlet in junction.inlets
    )
    recuperator = gained_in(Recuperator) + rise(records.EXHAUST, records.CONDENSER_INLET)
    is_recuperated = results["exchangers"]["area"][:, records.rows_of("recuperator")].any(axis=1)

    # What each stream gives or takes of entropy. Without a loop or a coolant, the next one stands in.
    from_source = source["entropy_change"] - sale["source_entropy_change"]
    from_loop = np.where(
        results["loop"]["flow"] > 0, results["loop"]["entropy_change"], from_source
    )
    to_sink = sink["entropy_change"]
    to_coolant = np.where(
        results["coolant"]["flow"] > 0, results["coolant"]["entropy_change"], to_sink
    )
    condenser = to_coolant + rise(records.CONDENSER_INLET, records.PUMP_INLET)
    in_sink = results["heat_rejected"] - dead_state * to_sink
    is_sold = designs["sink"]["sold"]
    taken = results["heat_input"] + sale["duty"] - dead_state * source["entropy_change"]
    return {
        "evaporator": dead_state * (gained_in(Heater) - from_loop),
        "turbine": dead_state * gained_in(Turbine),
        "condenser": dead_state * condenser,
        "pump": dead_state * gained_in(Pump),
        # Rounding can make these two, and what is left in the source, a hair less than nothing.
        "recuperator": dead_state * np.where(is_recuperated, recuperator, 0.0).clip(min=0.0),
        "mixing": dead_state * np.maximum(mixing, 0.0),
        "generator": (1 - results["generator_efficiency"]) * results["turbine_power"],
        "auxiliary": auxiliary_power(results),
        "source_outlet": (results["available_exergy"] - taken).clip(min=0.0),
        "sink_outlet": np.where(
            is_sold | (designs["cooling"]["type"] == records.COOLING_TOWER), 0.0, in_sink
        ),
        "heater": dead_state * (from_loop - from_source),
        "cooling": dead_state * (to_sink - to_coolant),
        "heat_sale": dead_state * (sale["entropy_change"] - sale["source_entropy_change"]),
        "sold_heat": np.where(is_sold, in_sink, 0.0)
        + sale["duty"]
        - dead_state * sale["entropy_change"],
    }
