"""`[limits]`: bounds on results."""

from typing import Protocol

from pydantic import ConfigDict

from moorc import units
from moorc.study.schema.costs import Cost, in_currency
from moorc.study.schema.keys import KeyTable, key
from moorc.study.schema.result_names import Column
from moorc.units import money
from moorc.units.quantities import convert

_MONEY = {
    units.MONEY: money.SUM,
    units.PER_KILOWATT: money.SPECIFIC_COST,
    units.PER_MEGAWATT_HOUR: money.ENERGY_PRICE,
}


class _Settings(Protocol):
    @property
    def cost(self) -> Cost: ...
    def column(self, name: str) -> Column: ...


class Limit(KeyTable):
    """Bounds on a result."""

    model_config = ConfigDict(strict=True)
    min: float | str | None = key(None, "With a unit, unless the result's name ends in one.")
    max: float | str | None = key(None, "Likewise.")

    def bound(self, name: str, end: str, settings: _Settings) -> float | None:
        """Return one end of the limit, in the unit of the result's column."""
        column, given = settings.column(name), getattr(self, end)
        if given is None or (name == column.heading and not isinstance(given, str)):
            return given
        unit = column.unit if column.meaning else units.of_heading(name)
        if unit in _MONEY and isinstance(given, str):
            return in_currency(given, _MONEY[unit], dict(settings.cost))
        return convert(given, unit)
