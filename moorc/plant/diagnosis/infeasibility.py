"""Why one design is infeasible, with its numbers and the study's keys."""

from moorc.cycles.records import VIOLATIONS
from moorc.cycles.workspace import Workspace
from moorc.kernels.records import Floats
from moorc.plant.diagnosis.remedies import remedy
from moorc.plant.diagnosis.site_reasons import HardwareReasons
from moorc.plant.model import BOTH_LEVELS, Model


def explained(model: Model, points: Floats) -> dict[str, str]:
    """Return the reasons of `broken`. The last ends with values that would make one design feasible."""
    reasons = broken(model, points)
    if reasons and (mend := remedy(model, points)):
        reasons[next(reversed(reasons))] += f". {mend}"
    return reasons


def broken(model: Model, points: Floats) -> dict[str, str]:
    """The constraints that the first of some infeasible designs breaks, each in a sentence."""
    spaces = Workspace.zeros()
    batch = model.evaluate(points[:1], spaces)
    design = HardwareReasons(model, batch.outcome.designs[0], batch.outcome.results[0], spaces[0])
    names = model.violated(batch.violations[0])
    reasons = {name: getattr(design, name)() for name in names if name in VIOLATIONS}
    if "condensation_pressure" in reasons:
        # The numbers of those that follow from it are off the tables.
        for name in reasons.keys() & {"pressure_ratio", "condenser_pinch"}:
            reasons[name] = f"{VIOLATIONS[name]}, with {design.condensation}"
    for bound in model.limits:
        value = batch.outcome.values(bound.judged)[0]
        if bound.name in names and bound.sign * (value - bound.value) > 0:
            end, side = ("max", "above") if bound.sign > 0 else ("min", "below")
            words = (
                f"{bound.column.heading} is {value:,.6g}, {side} the limit of {bound.value:,.10g}"
            )
            reasons[bound.name] = f"{words} in {bound.name}.{end}"
            if bound.name == BOTH_LEVELS:
                level, share = ("high", 1 - value) if bound.sign > 0 else ("low", value)
                reasons[bound.name] = (
                    f"the {level} level has {100 * share:.1f} % of the flow, since the other makes better "
                    'use of the heat. Move the levels, or take cycle.layout = "subcritical"'
                )
            elif bound.column.name == "wall_overheating":
                reasons[bound.name] += (
                    f", over {design.fluid_limit}. A [loop] keeps the wall cooler"
                )
            elif bound.column.name.endswith("coldest_wall"):
                reasons[bound.name] += ", below which the gas condenses on the tubes"
                settings = model.case.settings
                if not settings.loop:
                    parts = "A [loop]" if settings.recuperator else "A [recuperator] or a [loop]"
                    reasons[bound.name] += (
                        f". {parts} keeps them warmer. With keys in [evaporator], a loop is tried "
                        'only if you write loop = "auto"'
                    )
    return reasons
