"""`[limits]`: bounds on results."""

from pydantic import ConfigDict

from moorc import units
from moorc.study.schema.costs import Cost, in_currency
from moorc.study.schema.keys import KeyTable, key
from moorc.study.schema.result_names import column_named
from moorc.units import money
from moorc.units.quantities import convert

_MONEY = {
    units.MONEY: money.SUM,
    units.PER_KILOWATT: money.SPECIFIC_COST,
    units.PER_MEGAWATT_HOUR: money.ENERGY_PRICE,
}


class Limit(KeyTable):
    """Bounds on a result."""

    model_config = ConfigDict(strict=True)
    min: float | str | None = key(None, "With a unit, unless the result's name ends in one.")
    max: float | str | None = key(None, "Likewise.")

    def bound(self, name: str, end: str, cost: Cost) -> float | None:
        """Return one end of the limit, in the unit of the result's column."""
        column, given = column_named(name), getattr(self, end)
        if given is None or (name == column.heading and not isinstance(given, str)):
            return given
        if column.unit in _MONEY and isinstance(given, str):
            return in_currency(given, _MONEY[column.unit], dict(cost))
        return convert(given, column.unit)
