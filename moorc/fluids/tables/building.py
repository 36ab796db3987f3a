"""Building the tables of working fluids and circulating liquids, and the streams of sources and sinks."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from moorc.fluids.phases import CONDENSING_STEAM, WET_GAS
from moorc.fluids.properties.composite_curve import Composite, Part
from moorc.fluids.properties.interface import (
    CannotCondenseError,
    PropertyError,
    PropertySource,
    Samples,
)
from moorc.fluids.properties.secondary import lowest_temperature, parts_of
from moorc.fluids.secondary_fluids import Supply
from moorc.fluids.tables import table
from moorc.fluids.tables import table as layout
from moorc.fluids.tables.splines import fit
from moorc.fluids.tables.stream import MOST_PIECES, PIECE_NODES, Stream
from moorc.fluids.tables.table import Table
from moorc.kernels.records import Floats, Records

# No condenser holds a deeper vacuum, and rows spent on it would be lost to the rest.
LOWEST_PRESSURE = 50.0
# The coldest isobar needs some liquid between its bubble point and the table's edge.
_NARROWEST_LIQUID = 1.0
_LEAST_RANGE = 0.95  # of the lowest pressure over the highest subcritical one


def build_table(source: PropertySource, coldest: float, hottest: float) -> Records:
    """A table that holds every state between two temperatures, as an array of one record."""
    coldest = max(coldest, source.lowest_temperature)
    if coldest + 10 * _NARROWEST_LIQUID > source.critical_temperature:
        raise CannotCondenseError(
            f"{source.name} cannot condense above sink.temperature: its critical point is at "
            f"{source.critical_temperature - 273.15:.1f} °C"
        )
    lowest_pressure = max(source.bubble_pressure(coldest + _NARROWEST_LIQUID), LOWEST_PRESSURE)
    if lowest_pressure > _LEAST_RANGE * source.gap[0] * source.critical_pressure:
        raise CannotCondenseError(
            f"{source.name} cannot condense above sink.temperature but next to its critical pressure"
        )
    farthest_below = np.sqrt(np.log(source.critical_pressure / lowest_pressure))
    gap = source.gap
    nearest_below, nearest_above = np.sqrt(abs(np.log(gap)))
    below = np.linspace(nearest_below, farthest_below, layout.SUBCRITICAL_ROWS)
    above = np.linspace(nearest_above, layout.FARTHEST_ABOVE, layout.SUPERCRITICAL_ROWS)
    pressures = source.critical_pressure * np.exp(np.concatenate([-(below**2), above**2]))
    hottest_enthalpy = source.dilute_enthalpy(max(hottest, source.critical_temperature))

    edges = np.zeros((len(pressures), len(layout.EDGE_COLUMNS)))
    shares = layout.node_shares(np.linspace(0, 1, layout.HALF_ROW_NODES))
    rows = []
    for edge, pressure in zip(edges, pressures, strict=True):
        edge[layout.BUBBLE_ENTHALPY], edge[layout.DEW_ENTHALPY] = starts = (
            source.saturation_enthalpies(pressure)
        )
        edge[layout.COLDEST_ENTHALPY] = source.liquid_enthalpy(pressure, coldest)
        halves = zip(starts, (edge[layout.COLDEST_ENTHALPY], hottest_enthalpy), strict=True)
        rows.append(
            [source.isobar(pressure, start + shares * (end - start)) for start, end in halves]
        )
    samples = Samples(*np.moveaxis(np.array(rows), 2, 0))  # each [row, half, node]
    states = state_columns(samples, *source.transport(samples))
    boiling = samples.temperature[: layout.SUBCRITICAL_ROWS, layout.LIQUID_HALF, 0]
    edges[: layout.SUBCRITICAL_ROWS, layout.SURFACE_TENSION] = source.surface_tension(boiling)
    if not (np.isfinite(states).all() and np.isfinite(edges).all()):
        raise PropertyError(f"{source.name} has states at which its properties are not finite")

    states = _fit_rows(states)
    table = Table.zeros()
    table["critical_temperature"] = source.critical_temperature
    table["critical_pressure"] = source.critical_pressure
    table["molar_mass"] = source.molar_mass
    table["lowest_pressure"] = lowest_pressure
    table["lowest_temperature"] = coldest
    table["farthest_below"] = farthest_below
    table["highest_subcritical"], table["lowest_supercritical"] = gap
    table["nearest_below"], table["nearest_above"] = nearest_below, nearest_above
    if source.has_glide:
        glides = np.array(
            [_glide(source, pressure) for pressure in pressures[: layout.SUBCRITICAL_ROWS]]
        )
        table["has_glide"], table["glide"] = True, fit(fit(glides), axis=1)
    table["hottest_enthalpy"] = hottest_enthalpy
    table["edges"] = _fit_rows(edges)
    table["saturated"] = states[:, :, 0].swapaxes(0, 1)
    table["states"] = fit(states, axis=2).reshape(table["states"].shape)
    table["temperatures"] = table["states"][..., [layout.TEMPERATURE]]
    return table


def _glide(source: PropertySource, pressure: float) -> Floats:
    """A row of `Table.glide`."""
    from scipy.interpolate import CubicSpline

    shares = (1 - np.cos(np.linspace(0, np.pi, 17))) / 2
    enthalpy, temperature, entropy, density, quality = np.array(
        [source.two_phase(pressure, each) for each in shares]
    ).T
    # A flash that found one phase twice has no latent heat.
    if density[0] < 1.2 * density[-1] or (np.diff(enthalpy) <= 0).any():
        raise PropertyError(f"{source.name} has no two phases at {pressure / 1e5:.3g} bar")
    even, row = (
        np.linspace(enthalpy[0], enthalpy[-1], layout.GLIDE_NODES),
        np.zeros((layout.GLIDE_NODES, len(layout.STATE_COLUMNS))),
    )
    volume_share = (1 / density - 1 / density[0]) / (1 / density[-1] - 1 / density[0])
    columns = {
        layout.TEMPERATURE: temperature,
        layout.ENTROPY: entropy,
        layout.QUALITY: quality,
        layout.VOLUME_SHARE: volume_share,
    }
    for column, values in columns.items():
        row[:, column] = CubicSpline(enthalpy, values)(even)
    row[:, layout.INVERSE_HEAT_CAPACITY] = CubicSpline(enthalpy, temperature)(even, 1)
    return row


def state_columns(samples: Samples, viscosity: Floats, conductivity: Floats) -> Floats:
    """States that run along isobars in their last axis, with the table's columns added last."""
    columns = np.zeros((*viscosity.shape, len(layout.STATE_COLUMNS)))
    columns[..., layout.TEMPERATURE] = samples.temperature
    columns[..., layout.ENTROPY] = samples.entropy
    columns[..., layout.CONDUCTIVITY] = conductivity
    with np.errstate(invalid="ignore", divide="ignore"):
        columns[..., layout.LOG_DENSITY] = np.log(samples.density)
        columns[..., layout.INVERSE_HEAT_CAPACITY] = 1 / samples.heat_capacity
        columns[..., layout.LOG_VISCOSITY] = np.log(viscosity)
        columns[..., layout.ACTIVATION_TEMPERATURE] = np.gradient(
            np.log(viscosity), axis=-1, edge_order=2
        ) / np.gradient(1 / samples.temperature, axis=-1, edge_order=2)
    return columns


def _fit_rows(values: Floats) -> Floats:
    return np.concatenate([fit(part) for part in np.split(values, [layout.SUBCRITICAL_ROWS])])


_SAMPLES = 200
# They only keep every state far from the dome and from the critical point.
_UNREACHED_ENTHALPY, _UNREACHED_PRESSURE, _UNREACHED_TEMPERATURE = 1e6, 1e12, 2000.0


def build_liquid(fluid: str, pressure: float) -> Records:
    coldest = lowest_temperature(fluid)
    (leg,), _ = parts_of(Supply(fluid, coldest, _UNREACHED_TEMPERATURE, pressure))
    temperatures = np.linspace(coldest, leg.last, _SAMPLES)
    enthalpy, density, heat_capacity, viscosity, conductivity = leg.points(temperatures)
    entropy = CubicSpline(enthalpy, 1 / temperatures).antiderivative()(enthalpy)
    columns = state_columns(
        Samples(temperatures, density, heat_capacity, entropy), viscosity, conductivity
    )
    shares = layout.node_shares(np.linspace(0, 1, layout.HALF_ROW_NODES))
    half_row = CubicSpline(enthalpy, columns)(enthalpy[-1] + shares * (enthalpy[0] - enthalpy[-1]))

    table = Table.zeros()
    table["critical_pressure"] = _UNREACHED_PRESSURE
    table["critical_temperature"] = _UNREACHED_TEMPERATURE
    table["lowest_temperature"] = coldest
    table["molar_mass"] = table["farthest_below"] = 1.0
    table["hottest_enthalpy"] = enthalpy[-1] + 2 * _UNREACHED_ENTHALPY
    table["edges"][..., layout.COLDEST_ENTHALPY] = enthalpy[0]
    table["edges"][..., layout.BUBBLE_ENTHALPY] = enthalpy[-1]
    table["edges"][..., layout.DEW_ENTHALPY] = enthalpy[-1] + _UNREACHED_ENTHALPY
    table["saturated"] = half_row[0]
    table["states"] = np.concatenate([fit(half_row), fit(half_row)])
    table["temperatures"] = table["states"][..., [layout.TEMPERATURE]]
    return table


def build_stream(supplies: Sequence[Supply]) -> Records:
    composite, streams = Composite(supplies), Stream.zeros()
    stream, heat, entropy = streams[0], 0.0, 0.0
    stream.flow, stream.branch_count = composite.flow, len(composite.branches)
    for branch, own in zip(stream.branches, composite.branches, strict=False):
        branch["flow_share"] = own.flow / composite.flow
        branch["pumped_volume"] = own.pumped_volume / composite.flow
        branch["induced"] = composite.cools and own.is_gas
        branch["has_friction_as_steam"] = own.supply.lost_share > 0
    outlets = [each.last_temperature for each in supplies if each.must_be_cooled]
    parts = list(composite.parts(PIECE_NODES))
    most = MOST_PIECES - len(supplies)  # rating may cut it once for each source
    if len(parts) > most:
        raise PropertyError(
            f"the sources' curve has {len(parts)} pieces, and at most {most} are possible. "
            "Join those that condense at one pressure"
        )
    for piece, part in zip(stream.pieces, parts, strict=False):
        reciprocal = CubicSpline(part.heats, 1 / part.temperatures)
        entropies = entropy + reciprocal.antiderivative()(part.heats)
        _fill(piece, part, heat, entropies)
        heat, entropy = heat + part.heats[-1], entropies[-1]
        stream.count += 1
        if outlets and part.temperatures[0] > min(outlets):
            stream.required_heat = heat
    return streams


def _fill(piece: Any, part: Part, start: float, entropies: Floats) -> None:
    piece["start"], piece["end"] = start, start + part.heats[-1]
    piece["start_temperature"], piece["end_temperature"] = part.temperatures[[0, -1]]
    piece["nodes"] = PIECE_NODES
    piece["heat"] = fit(start + part.heats[:, None])
    even_heats = np.linspace(0, part.heats[-1], PIECE_NODES)
    for index, branch in enumerate(part.branches):
        density, heat_capacity, viscosity, conductivity = branch.properties
        samples = Samples(part.temperatures, density, heat_capacity, entropies)
        columns = state_columns(samples, viscosity, conductivity)
        if branch.phase in (CONDENSING_STEAM, WET_GAS) or not branch.share:
            columns[:, table.ACTIVATION_TEMPERATURE] = 0.0
        piece["shares"][index], piece["phases"][index] = branch.share, branch.phase
        piece["states"][index] = fit(CubicSpline(part.heats, columns)(even_heats))
