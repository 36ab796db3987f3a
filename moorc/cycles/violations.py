"""Recording why a design is infeasible, and by how much."""

from moorc.cycles.records import Result
from moorc.kernels.jit import kernel

# Amounts in K and in J/kg are divided by these, to weigh like those that are ratios.
TEMPERATURE_SCALE = 10.0
ENTHALPY_SCALE = 1e5
LEAST_HEATING = 1.0  # J/kg: an exchanger with less to do cannot be marched
LEAST_FLOW_RATIO = 1e-7  # working fluid over source: less counts as none
_WORST = 1e9  # also stands for an amount that is not a number


@kernel
def violate(result: Result, violation: int, amount: float) -> bool:
    """Record a violation if the amount is positive, or not a number; say whether it was."""
    if amount <= 0.0:
        return False
    amount = amount if amount < _WORST else _WORST
    result.violations[violation] = max(result.violations[violation], amount)
    return True


@kernel
def keep_within(result: Result, violation: int, amount: float) -> bool:
    """`violate`, for a limit on which an optimum may lie. It also notes how near the design comes."""
    earlier = result.margins[violation]
    if amount != 0.0 and (earlier == 0.0 or -amount < earlier):
        result.margins[violation] = -amount
    return violate(result, violation, amount)


@kernel
def is_violated(result: Result) -> bool:
    total = 0.0
    for amount in result.violations:
        total += amount
    return total > 0.0
