"""What a data sheet says of the sources that reach its equipment."""

from collections.abc import Iterator

from moorc import units
from moorc.process.circuits import medium_words, sources_in
from moorc.process.process import Process
from moorc.process.source_shares import Share
from moorc.report.entries import Section, entry, plain, section
from moorc.report.labels import amount, figure
from moorc.study.streams import acid_dew_point, pressure_of
from moorc.units import BAR

SEVERAL = "each source, below"


def source_sections(shares: list[Share]) -> Iterator[Section]:
    for share in shares:
        source = share.source
        entries = [
            plain("Fluid", medium_words(source)),
            entry("Flow", units.MASS_FLOW, share.flow),
            entry("Pressure, absolute", units.BAR, BAR.from_si(pressure_of(source))),
            entry("Temperature, in", units.CELSIUS, share.inlet_temperature),
            entry("Temperature, out", units.CELSIUS, share.outlet_temperature),
            entry("Its part of the duty", units.HEAT, share.duty),
        ]
        yield section(f"Hot side: {source.name or f'source {share.number}'}", entries)


def source_remarks(process: Process, circuit: str) -> Iterator[str]:
    for source in sources_in(process.plant.settings, circuit):
        name = source.name or "The source"
        if source.composition:
            parts = (f"{gas} {figure(100 * part)} %" for gas, part in source.mole_fractions.items())
            yield f"{name}, by moles: {', '.join(parts)}."
        if acid := acid_dew_point(source):
            yield f"{name} has an acid dew point of {amount(acid, units.CELSIUS)}. Keep the metal above it."
        if source.quality:
            yield f"{name} is saturated steam, with {figure(100 * source.quality.low)} % of vapour by mass."
        if source.heat_capacity_rate:
            rate = amount(source.heat_capacity_rate.low, units.CAPACITY_RATE)
            yield (
                f"{name} is given by a constant heat capacity rate of {rate}, on which the duty rests. "
                "Its flow and properties are those of a stand-in, and give that duty only roughly."
            )
