"""Where the source's exergy goes, for a batch of results."""

from typing import Any

import numpy as np

from moorc.cycles import records
from moorc.kernels.records import Records


def exergy_losses(designs: Records, results: Records) -> dict[str, Any]:
    """In W. With the net power they add up to the source's exergy."""
    rows, entropy = np.arange(len(results)), results["states"]["entropy"].T
    dead_state, flow, low_flow = results["dead_state"], results["flow"], results["low_flow"]
    source, sink = results["source"], results["sink"]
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
    is_recuperated = results["exchangers"]["area"][:, records.RECUPERATOR :].any(axis=1)
    condenser = sink["entropy_change"] + flow * rise(records.CONDENSER_INLET, records.PUMP_INLET)
    taken = results["heat_input"] - dead_state * source["entropy_change"]
    return {
        "evaporator": dead_state * (evaporators - source["entropy_change"]),
        "turbine": dead_state * in_machines(records.TURBINE, records.LOW_TURBINE),
        "condenser": dead_state * condenser,
        "pump": dead_state * in_machines(records.PUMP, records.LOW_PUMP),
        # Rounding can make this, and what is left in the source, a hair less than nothing.
        "recuperator": dead_state * np.where(is_recuperated, recuperator, 0.0).clip(min=0.0),
        "mixing": dead_state * results["mixing_entropy"],
        "generator": (1 - designs["cycle"]["generator_efficiency"]) * results["turbine_power"],
        "auxiliary": source["power"] + sink["power"],
        "source_outlet": (results["available_exergy"] - taken).clip(min=0.0),
        "sink_outlet": results["heat_rejected"] - dead_state * sink["entropy_change"],
    }
