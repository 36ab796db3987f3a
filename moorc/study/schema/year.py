"""The keys of a study's year: its files, and how they are read."""

import json
import re
import zoneinfo
from datetime import datetime, tzinfo
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, StringConstraints, model_serializer, model_validator

from moorc import units
from moorc.files.hints import did_you_mean
from moorc.series.columns import SOUGHT
from moorc.series.rows import ROLES, FileOptions
from moorc.study.schema.keys import Flag, KeyTable, Whole, choice, key
from moorc.units.quantities import Measure, Value

Text = Annotated[str, StringConstraints(min_length=1, max_length=1000)]


def zone_of(name: str) -> tzinfo:
    if offset := re.fullmatch(
        r"(?i)(?:UTC|GMT)?\s?([+-])(0?\d|1[0-4])(?::?([0-5]\d))?", name.strip()
    ):
        zone = datetime.strptime(f"{offset[1]}{offset[2]:0>2}{offset[3] or '00'}", "%z").tzinfo
        assert zone
        return zone
    try:
        return zoneinfo.ZoneInfo("UTC" if name.upper() == "UTC" else name)
    except (KeyError, ValueError, OSError):
        nearest = did_you_mean(name, zoneinfo.available_timezones())
        raise ValueError(
            f'is no time zone. {nearest} Give one as "Europe/Berlin", "UTC" or "-08:00".'.replace(
                "  ", " "
            )
        ) from None


TimeZone = Annotated[Text, AfterValidator(lambda name: zone_of(name) and name)]


class YearColumns(KeyTable):
    """Which column holds what: a heading, a part of it or a long table's tag, with a unit if it lacks one."""

    time: Text | tuple[Text, ...] | None = key(
        None, "The column of dates; or a list: a date and its hours, or year, month, day and hour."
    )
    air_temperature: Text | None = key(None, 'The sink\'s, in `weather`, as "T out (degF)".')
    wet_bulb: Text | None = key(None, "In `weather`.")
    relative_humidity: Text | None = key(None, "In `weather`.")
    dew_point: Text | None = key(None, "In `weather`, in place of the humidity.")
    source_temperature: Text | None = key(None, 'In `source`; or "none", to read none.')
    source_flow: Text | None = key(None, "In `source`.")
    price: Text | None = key(None, "In `prices`.")


class YearFile(KeyTable):
    """A file of the year is its name alone, or a table with these keys."""

    file: Text = key(..., "Its name.")
    time_zone: TimeZone | None = key(
        None, "Of its times. Default: what it states, or else the site's."
    )
    time_format: Text | None = key(None, 'Of its times, in Python\'s codes, as "%Y%m%d%H".')
    hold: Flag | None = key(None, "If true, a value stands until the next row, however long.")
    where: dict[str, str | int | float] | None = key(
        None, 'Keeps the rows that match, as `{ Area = "SE3" }`.'
    )

    @model_validator(mode="before")
    @classmethod
    def _of_a_name(cls, given: Any) -> Any:
        return given if isinstance(given, dict | cls) else {"file": given}

    @model_serializer(mode="wrap")
    def _as_a_name(self, handler: Any) -> Any:
        keys = {name: each for name, each in handler(self).items() if each is not None}
        return keys if len(keys) > 1 else self.file


class Year(KeyTable):
    """The [year](year.md) that the plant will see. Files are named from the study's folder."""

    weather: YearFile | None = key(None, "EPW, TMY3, TMY2, PVGIS or NSRDB; or a plain table.")
    source: YearFile | None = key(None, "A log of the source's temperature, its flow, or both.")
    prices: YearFile | None = key(None, "Of electricity, as an exchange exports them.")
    time_zone: TimeZone | None = key(
        None, 'The site\'s, as "Europe/Berlin" or "-08:00". Default: what its files state.'
    )
    columns: YearColumns | None = None
    date_order: Annotated[str, choice(["day_first", "month_first"])] | None = key(
        None, '"day_first" or "month_first", where the dates do not show it.'
    )
    stamps: Annotated[str, choice(["start", "end"])] | None = key(
        None, 'Whether a time is the "start" of its step or the "end", where a table does not say.'
    )
    calendar_year: Whole | None = key(
        None, "Of a file with several. Default: the last whole one.", ge=1900, le=2200
    )
    longest_gap: Annotated[Value, Measure(units.HOUR, at_least=0, at_most=876, variable=False)] = (
        key("12 h", "The longest that is filled.")
    )
    repeat: Flag | None = key(None, "If true, a file shorter than a year is repeated.")
    conditions: Whole | None = key(
        None, "How many stand for its hours in a search. Default: by what varies.", ge=1, le=500
    )

    @property
    def files(self) -> dict[str, YearFile]:
        """The year's files, by their roles."""
        return {role: file for role in ROLES if (file := getattr(self, role))}

    def options(self, role: str, path: Path) -> FileOptions:
        file, columns = self.files[role], self.columns or YearColumns()
        named = ((key, getattr(columns, sought.name)) for key, sought in SOUGHT.items())
        return FileOptions(
            role,
            path,
            written=json.dumps({name: each for name, each in file if each is not None}),
            zone=zone_of(file.time_zone) if file.time_zone else None,
            time_format=file.time_format,
            hold=bool(file.hold),
            where=tuple((file.where or {}).items()),
            site_zone=zone_of(self.time_zone) if self.time_zone else None,
            time_columns=(columns.time,) if isinstance(columns.time, str) else columns.time or (),
            columns=tuple((key, heading) for key, heading in named if heading),
            date_order=self.date_order,
            stamps=self.stamps,
            calendar_year=self.calendar_year,
            longest_gap=self.longest_gap.low,
            repeat=bool(self.repeat),
        )
