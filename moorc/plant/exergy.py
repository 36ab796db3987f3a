"""Where the source's exergy goes, for a batch of results."""

from typing import Any

import numpy as np

from moorc.cycles import records
from moorc.kernels.records import Records


def auxiliary_power(results: Records) -> Any:
    circuits = ("source", "sink", "liquid_source", "loop", "coolant")
    return sum(results[name]["power"] for name in circuits) + results["house_load"]


def exergy_losses(designs: Records, results: Records) -> dict[str, Any]:
    """In W. With the net power they add up to the source's exergy."""
    rows, entropy = np.arange(len(results)), results["states"]["entropy"].T
    dead_state, flow, low_flow = results["dead_state"], results["flow"], results["low_flow"]
    source, sink, sale = results["source"], results["sink"], results["sale"]
    in_series = designs["cycle"]["layout"] == records.DUAL_PRESSURE

    def rise(inlet: Any, outlet: Any) -> Any:
        return entropy[outlet, rows] - entropy[inlet, rows]

    def in_machines(*indices: int) -> Any:
        machines = [results["machines"][:, index] for index in indices]
        return sum(each["flow"] * rise(each["inlet"], each["outlet"]) for each in machines)

    evaporators = (
        (flow - low_flow) * rise(records.EVAPORATOR_INLET, records.TURBINE_INLET)
        + low_flow * rise(records.LOW_EVAPORATOR_INLET, records.LOW_VAPOUR)
        + in_series * flow * rise(records.PREHEATER_INLET, records.LOW_EVAPORATOR_INLET)
    )
    recuperated_liquid = np.where(
        in_series,
        flow * rise(records.LOW_PUMP_OUTLET, records.PREHEATER_INLET),
        (flow - low_flow) * rise(records.PUMP_OUTLET, records.EVAPORATOR_INLET)
        + low_flow * rise(records.LOW_PUMP_OUTLET, records.LOW_EVAPORATOR_INLET),
    )
    recuperator = recuperated_liquid + flow * rise(records.EXHAUST, records.CONDENSER_INLET)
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
    condenser = to_coolant + flow * rise(records.CONDENSER_INLET, records.PUMP_INLET)
    in_sink = results["heat_rejected"] - dead_state * to_sink
    is_sold = designs["sink"]["sold"]
    taken = results["heat_input"] + sale["duty"] - dead_state * source["entropy_change"]
    return {
        "evaporator": dead_state * (evaporators - from_loop),
        "turbine": dead_state * in_machines(records.TURBINE, records.LOW_TURBINE),
        "condenser": dead_state * condenser,
        "pump": dead_state * in_machines(records.PUMP, records.LOW_PUMP),
        # Rounding can make this, and what is left in the source, a hair less than nothing.
        "recuperator": dead_state * np.where(is_recuperated, recuperator, 0.0).clip(min=0.0),
        "mixing": dead_state * results["mixing_entropy"],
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
