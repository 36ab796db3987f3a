"""What a user declares of a function. It is data, so that a run folder opens without running any code."""

import re
from collections.abc import Callable
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from moorc.correlations.declaration import DECLARATION, Correlation, Function, Passage, Regime
from moorc.costs.curves import price_index
from moorc.errors import InputError
from moorc.files.spelling import plain

Name = Annotated[str, Field(pattern=r"^[^\W\d]\w{0,79}$")]


class _Declared(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)
    name: Name
    source: str = ""


class OwnResult(_Declared):
    kind: Literal["result"] = "result"
    better: Literal["lower", "higher"] | None = None


class OwnCurve(_Declared):
    kind: Literal["cost_curve"] = "cost_curve"
    currency: str
    cepci: float = Field(gt=0)


class OwnCorrelation(_Declared):
    kind: Literal["correlation"] = "correlation"
    regime: Regime
    passage: Passage
    friction: str | None = None


OwnModel = OwnResult | OwnCurve | OwnCorrelation


def declared(function: Any) -> OwnModel | None:
    """Return what a decorator has said of a function; None for anything else."""
    found = getattr(function, "__dict__", {}).get(DECLARATION) if callable(function) else None
    if not isinstance(found, Correlation):
        return found
    keys = ("name", "source", "regime", "passage", "friction")
    return OwnCorrelation(**{key: getattr(found, key) for key in keys})


def result(
    function: Any = None, /, *, better: Literal["lower", "higher"] | None = None, source: str = ""
) -> Any:
    """Declare a function of `design` as a result: a column of every front, and a possible objective or limit.

    `design[NAME]` is an array of any result or input, over a batch of designs, in the unit that ends its
    column's name. The function returns such an array too, and its own name is that of its column.

    Args:
        function: The function itself, where the decorator is written without brackets.
        better: "lower" or "higher". Without it, the result cannot be an objective.
        source: The work that `methods` cites for it.

    Example:
        >>> @moorc.result(better="lower")
        ... def steel_t(design):
        ...     return 0.04 * (design["evaporator_area_m2"] + design["condenser_area_m2"])
    """
    if better not in ("lower", "higher", None):
        raise InputError(f'A result is better "lower" or "higher", and not {better!r}.')
    declare = _declaring(lambda name: OwnResult(name=name, better=better, source=str(source)))
    return declare(function) if callable(function) else declare


def cost_curve(
    *, currency: str, year: int | None = None, cepci: float | None = None, source: str = ""
) -> Callable[[Function], Function]:
    """Declare a function of `design` as a cost curve, which `cost.COMPONENT.curve` can name.

    It returns the purchase price of all of that component's pieces, as an array over a batch of designs.

    Args:
        currency: Of its prices: "USD", "EUR", or the study's own.
        year: Of its prices, which the price index then brings to the study's year.
        cepci: The Chemical Engineering Plant Cost Index of its prices, in place of `year`.
        source: The work or the vendor that `methods` cites for it.

    Example:
        >>> @moorc.cost_curve(currency="USD", year=2023)
        ... def my_turbine(design):
        ...     return 9000 * design["turbine_power_kW"] ** 0.7 * design["volume_ratio"] ** 0.1
    """
    known = price_index()
    index = cepci or known.get(year or 0)
    if not isinstance(index, int | float) or index <= 0 or (year and cepci):
        raise InputError(
            f"A cost curve needs a year from {min(known)} to {max(known)}, or else that year's cepci. "
            f"That of {max(known)} is {known[max(known)]:g}."
        )
    if not re.fullmatch("[A-Za-z]{3}", str(currency)):
        raise InputError('The currency of a cost curve is a code of three letters, such as "EUR".')
    return _declaring(
        lambda name: OwnCurve(
            name=plain(name), currency=currency.upper(), cepci=index, source=str(source)
        )
    )


def _declaring(model: Callable[[str], OwnModel]) -> Callable[[Function], Function]:
    def declare(function: Function) -> Function:
        if not getattr(function, "__name__", "").isidentifier():
            raise InputError("A model is known by its function's name, so write it with def.")
        setattr(function, DECLARATION, model(function.__name__))
        return function

    return declare
