"""SAFT-γ Mie for non-associating molecules (Papaioannou et al. 2014, J. Chem. Phys. 140, 054107).

Energies are in K and lengths in Å. Every attractive exponent is 6.
"""

import math
from collections.abc import Sequence

from moorc.kernels.entry_points import EntryPoint
from moorc.kernels.jit import kernel
from moorc.kernels.records import Floats, Record, Records, array

GAS_CONSTANT = 8.314462618
DIAMETER_TERMS = 16
COLDEST, HOTTEST = 60.0, 3000.0  # K; the range of the diameters' series
MOST_GROUPS = 6
MOST_MOLECULES = 8
_PER_CUBIC_ANGSTROM = 6.02214076e-7  # molecules, at 1 mol/m³
_STEP = 1e-4  # relative, of the differences that give derivatives


class Pair(Record):
    """Two groups; or, for the chain, the molecule's average segment."""

    first: int
    second: int
    orders: int  # 2 if the groups differ, and else 1
    sigma: float
    epsilon: float
    repulsion: float
    prefactor: float
    alpha: float
    corrections: Floats = array(6)
    # For the exponents 6, r, 12, 6 + r and 2r: the effective packing as a series in the true one.
    packings: Floats = array(5, 4)


class Chain(Record):
    """One kind of molecule."""

    molar_mass: float
    segments: float
    shares: Floats = array(MOST_GROUPS)  # of its segments, by group
    ideal_heat_capacity: Floats = array(4)  # a series in T, J/mol/K
    average: Pair


class Parameters(Record):
    count: int
    pair_count: int
    chain_count: int
    diameters: Floats = array(MOST_GROUPS, DIAMETER_TERMS)  # Chebyshev series in ln T
    pairs: Sequence[Pair] = array(MOST_GROUPS * (MOST_GROUPS + 1) // 2, of=Pair)
    chains: Sequence[Chain] = array(MOST_MOLECULES, of=Chain)
    # Working memory:
    moles: Floats = array(MOST_MOLECULES)  # in about one mole
    shares: Floats = array(MOST_GROUPS)
    diameters_now: Floats = array(MOST_GROUPS)


class Point(Record):
    """A state, by mass. Its density, temperature and mole fractions are given; the rest is found."""

    density: float
    temperature: float
    fractions: Floats = array(MOST_MOLECULES)
    log_fugacities: Floats = array(MOST_MOLECULES)  # only of a mixture
    helmholtz: float  # residual, over RT
    pressure: float
    enthalpy: float
    entropy: float
    heat_capacity: float
    pressure_by_density: float
    pressure_by_temperature: float
    enthalpy_by_density: float
    enthalpy_by_temperature: float
    # If positive, the state is first solved for, starting from the point before it.
    wanted_pressure: float
    wanted_enthalpy: float


@kernel
def _attraction(
    pair: Pair, which: int, exponent: float, ratio: float, power: float, packing: float
) -> tuple[float, float]:
    """x0^λ (a1S + B) / (2π ρs d³ ε), and its derivative in the packing. `power` is x0^λ."""
    terms = pair.packings[which]
    effective = packing * (
        terms[0] + packing * (terms[1] + packing * (terms[2] + packing * terms[3]))
    )
    slope = terms[0] + packing * (
        2.0 * terms[1] + packing * (3.0 * terms[2] + packing * 4.0 * terms[3])
    )
    first = (power - ratio**3) / (exponent - 3.0)
    second = (power + ratio**3 * (exponent - 4.0) - ratio**4 * (exponent - 3.0)) / (
        (exponent - 3.0) * (exponent - 4.0)
    )
    scale, free = -power / (exponent - 3.0), 1.0 - packing
    value = scale * (1.0 - 0.5 * effective) / (1.0 - effective) ** 3
    value += ((1.0 - 0.5 * packing) * first - 4.5 * packing * (1.0 + packing) * second) / free**3
    derivative = scale * slope * (2.5 - effective) / (1.0 - effective) ** 4
    derivative += (
        (2.5 - packing) * first - 4.5 * (1.0 + packing * (4.0 + packing)) * second
    ) / free**4
    return value, derivative


@kernel
def _orders(
    pair: Pair, ratio: float, packing: float
) -> tuple[float, float, float, float, float, float]:
    """The brackets of the first and second order; their derivatives; and each weighted by λ."""
    repulsion, soft, hard = pair.repulsion, ratio**6, math.pow(ratio, pair.repulsion)
    pull, pull_slope = _attraction(pair, 0, 6.0, ratio, soft, packing)
    push, push_slope = _attraction(pair, 1, repulsion, ratio, hard, packing)
    pulls, pulls_slope = _attraction(pair, 2, 12.0, ratio, soft**2, packing)
    cross, cross_slope = _attraction(pair, 3, 6.0 + repulsion, ratio, soft * hard, packing)
    pushes, pushes_slope = _attraction(pair, 4, 2.0 * repulsion, ratio, hard**2, packing)
    return (
        pull - push,
        pulls - 2.0 * cross + pushes,
        pull_slope - push_slope,
        pulls_slope - 2.0 * cross_slope + pushes_slope,
        6.0 * pull - repulsion * push,
        6.0 * pulls - (6.0 + repulsion) * cross + repulsion * pushes,
    )


@kernel
def _compressibility(packing: float) -> tuple[float, float]:
    """Return the isothermal compressibility of hard spheres, and its derivative by the packing fraction."""
    below = 1.0 + packing * (4.0 + packing * (4.0 + packing * (packing - 4.0)))
    value = (1.0 - packing) ** 4 / below
    slope = 4.0 + packing * (8.0 + packing * (4.0 * packing - 12.0))
    return value, -value * (4.0 / (1.0 - packing) + slope / below)


@kernel
def _set_diameters(molecule: Parameters, temperature: float) -> None:
    place = 2.0 * math.log(temperature / COLDEST) / math.log(HOTTEST / COLDEST) - 1.0
    for group in range(molecule.count):
        later = latest = 0.0
        for term in range(DIAMETER_TERMS - 1, 0, -1):
            later, latest = molecule.diameters[group, term] + 2.0 * place * later - latest, later
        molecule.diameters_now[group] = molecule.diameters[group, 0] + place * later - latest


@kernel
def _set_shares(molecule: Parameters) -> float:
    """Return the segments of all molecules."""
    segments = 0.0
    for index in range(molecule.chain_count):
        segments += molecule.moles[index] * molecule.chains[index].segments
    for group in range(molecule.count):
        molecule.shares[group] = 0.0
        for index in range(molecule.chain_count):
            chain = molecule.chains[index]
            molecule.shares[group] += (
                molecule.moles[index] * chain.segments * chain.shares[group] / segments
            )
    return segments


@kernel
def _mean_cubes(molecule: Parameters, shares: Floats) -> tuple[float, float]:
    """Return the mean cubes of the diameters d and σ, over all pairs of segments."""
    diameters, hard, bare = molecule.diameters_now, 0.0, 0.0
    for index in range(molecule.pair_count):
        pair = molecule.pairs[index]
        weight = pair.orders * shares[pair.first] * shares[pair.second]
        hard += weight * (0.5 * (diameters[pair.first] + diameters[pair.second])) ** 3
        bare += weight * pair.sigma**3
    return hard, bare


@kernel
def _residual(molecule: Parameters, density: float, temperature: float) -> float:
    """The residual Helmholtz energy of `moles`, over RT: hard spheres, three orders of dispersion, chains.

    They fill the volume of one mole at that molar density.
    """
    _set_diameters(molecule, temperature)
    segments = _set_shares(molecule)
    spheres = math.pi / 6.0 * segments * density * _PER_CUBIC_ANGSTROM
    diameters, first, second, third = molecule.diameters_now, 0.0, 0.0, 0.0
    for group in range(molecule.count):
        first += molecule.shares[group] * diameters[group]
        second += molecule.shares[group] * diameters[group] ** 2
        third += molecule.shares[group] * diameters[group] ** 3
    free, shape = 1.0 - spheres * third, second**3 / third**2
    energy = (shape - 1.0) * math.log1p(-spheres * third)
    energy += spheres * (3.0 * first * second / free + shape * third / free**2)

    mean_cube, bare_cube = _mean_cubes(molecule, molecule.shares)
    packing, bare = spheres * mean_cube, spheres * bare_cube
    compressibility = _compressibility(packing)[0]
    for index in range(molecule.pair_count):
        pair = molecule.pairs[index]
        diameter, depth, fit = (
            0.5 * (diameters[pair.first] + diameters[pair.second]),
            pair.epsilon / temperature,
            pair.corrections,
        )
        orders, scale = (
            _orders(pair, pair.sigma / diameter, packing),
            12.0 * spheres * diameter**3 * pair.prefactor,
        )
        fluctuation = (
            0.5 * compressibility * (1.0 + fit[0] * bare + fit[1] * bare**5 + fit[2] * bare**8)
        )
        dispersion = scale * depth * (orders[0] + fluctuation * depth * pair.prefactor * orders[1])
        dispersion -= depth**3 * fit[3] * bare * math.exp(bare * (fit[4] + fit[5] * bare))
        energy += (
            pair.orders * molecule.shares[pair.first] * molecule.shares[pair.second] * dispersion
        )
    energy *= segments
    for index in range(molecule.chain_count):
        chain = molecule.chains[index]
        ratio = chain.average.sigma / math.pow(_mean_cubes(molecule, chain.shares)[0], 1.0 / 3.0)
        contact = _log_contact(chain.average, ratio, packing, bare, temperature)
        energy -= molecule.moles[index] * (chain.segments - 1.0) * contact
    return float(energy)


@kernel
def _log_contact(
    chain: Pair, ratio: float, packing: float, bare: float, temperature: float
) -> float:
    """ln g(σ) of the Mie fluid of average segments."""
    free, depth = 1.0 - packing, chain.epsilon / temperature
    series = (42.0 + packing * (-39.0 + packing * (9.0 - 2.0 * packing))) / 6.0
    series += (
        ratio * (packing**3 + 6.0 * packing - 12.0) / 2.0 - ratio**2 * 3.0 * packing * free / 8.0
    )
    series += ratio**3 * (3.0 + 3.0 * packing - packing**3) / 6.0
    log_spheres = packing * series / free**3 - math.log1p(-packing)
    first, second, first_slope, second_slope, first_weighted, second_weighted = _orders(
        chain, ratio, packing
    )
    compressibility, slope = _compressibility(packing)
    first_order = chain.prefactor * (3.0 * (first + packing * first_slope) - first_weighted)
    growth = compressibility * (second + packing * second_slope) + packing * slope * second
    second_order = chain.prefactor**2 * (1.5 * growth - compressibility * second_weighted)
    cold = 10.0 * (1.0 - math.tanh(10.0 * (0.57 - chain.alpha))) * bare * math.expm1(depth)
    second_order *= 1.0 + cold * math.exp(-bare * (6.7 + 8.0 * bare))
    return log_spheres + depth * (first_order + depth * second_order) * math.exp(-log_spheres)


@kernel
def _ideal_gas(
    molecule: Parameters, density: float, temperature: float
) -> tuple[float, float, float]:
    """Heat capacity, enthalpy and entropy of a mole."""
    heat_capacity = enthalpy = entropy = 0.0
    for index in range(molecule.chain_count):
        chain, fraction = molecule.chains[index], molecule.moles[index]
        entropy -= (
            fraction * GAS_CONSTANT * math.log(fraction * density * chain.molar_mass * temperature)
        )
        for power in range(4):
            term = fraction * chain.ideal_heat_capacity[power] * temperature**power
            heat_capacity += term
            enthalpy += term * temperature / (power + 1)
            entropy += term / power if power else term * math.log(temperature)
    return heat_capacity, enthalpy, entropy


@kernel
def _set_fugacities(molecule: Parameters, point: Point, density: float) -> None:
    """Set the fugacities, from the energy that a little more of each molecule adds in the same volume."""
    for index in range(molecule.chain_count):
        fraction = point.fractions[index]
        molecule.moles[index] = fraction + _STEP
        more = _residual(molecule, density, point.temperature)
        molecule.moles[index] = fraction - _STEP
        less = _residual(molecule, density, point.temperature)
        molecule.moles[index] = fraction
        ideal = fraction * density * GAS_CONSTANT * point.temperature
        point.log_fugacities[index] = math.log(ideal) + (more - less) / (2.0 * _STEP)


@kernel
def _fill(molecule: Parameters, point: Point) -> None:
    """Everything from the Helmholtz energy, by central differences."""
    mass = 0.0
    for index in range(molecule.chain_count):
        molecule.moles[index] = point.fractions[index]
        mass += point.fractions[index] * molecule.chains[index].molar_mass
    density, temperature, up, down = (
        point.density / mass,
        point.temperature,
        1.0 + _STEP,
        1.0 - _STEP,
    )
    if molecule.chain_count > 1:
        _set_fugacities(molecule, point, density)
    middle = point.helmholtz = _residual(molecule, density, temperature)
    denser, thinner = (
        _residual(molecule, density * up, temperature),
        _residual(molecule, density * down, temperature),
    )
    warmer, colder = (
        _residual(molecule, density, temperature * up),
        _residual(molecule, density, temperature * down),
    )
    corners = _residual(molecule, density * up, temperature * up) + _residual(
        molecule, density * down, temperature * down
    )
    # Each derivative is multiplied by its variables: ρ ∂a/∂ρ, and so on.
    by_density, by_temperature = (
        (denser - thinner) / (2.0 * _STEP),
        (warmer - colder) / (2.0 * _STEP),
    )
    twice_density, twice_temperature = (
        (denser + thinner - 2.0 * middle) / _STEP**2,
        (warmer + colder - 2.0 * middle) / _STEP**2,
    )
    mixed = 0.5 * ((corners - 2.0 * middle) / _STEP**2 - twice_density - twice_temperature)

    heat_capacity, enthalpy, entropy = _ideal_gas(molecule, density, temperature)
    gas, density = GAS_CONSTANT / mass, point.density
    point.pressure = density * gas * temperature * (1.0 + by_density)
    point.enthalpy = enthalpy / mass + gas * temperature * (by_density - by_temperature)
    point.entropy = entropy / mass - gas * (middle + by_temperature)
    point.pressure_by_density = gas * temperature * (1.0 + 2.0 * by_density + twice_density)
    point.pressure_by_temperature = density * gas * (1.0 + by_density + mixed)
    point.enthalpy_by_density = gas * temperature / density * (by_density + twice_density - mixed)
    point.enthalpy_by_temperature = heat_capacity / mass + gas * (
        by_density + mixed - 2.0 * by_temperature - twice_temperature
    )
    expansion = point.pressure_by_temperature / point.pressure_by_density
    point.heat_capacity = point.enthalpy_by_temperature - point.enthalpy_by_density * expansion


@EntryPoint
def solve_points(molecules: Records, points: Records) -> None:
    """Fill each point; one that is not reached by Newton's method gets a NaN temperature."""
    for index in range(len(points)):
        point = points[index]
        if point.wanted_pressure > 0.0 and index > 0:
            point.density, point.temperature = (
                points[index - 1].density,
                points[index - 1].temperature,
            )
        for attempt in range(61):
            _fill(molecules[0], point)
            if point.wanted_pressure <= 0.0 or _step_towards(point) < 1e-8:
                break
            if attempt == 60:
                point.temperature = math.nan


@kernel
def _step_towards(point: Point) -> float:
    pressure, enthalpy = (
        point.wanted_pressure - point.pressure,
        point.wanted_enthalpy - point.enthalpy,
    )
    determinant = (
        point.pressure_by_density * point.enthalpy_by_temperature
        - point.pressure_by_temperature * point.enthalpy_by_density
    )
    density = (
        pressure * point.enthalpy_by_temperature - enthalpy * point.pressure_by_temperature
    ) / determinant
    temperature = (
        enthalpy * point.pressure_by_density - pressure * point.enthalpy_by_density
    ) / determinant
    size = max(abs(density) / point.density, abs(temperature) / point.temperature)
    point.density += min(1.0, 0.1 / size) * density
    point.temperature += min(1.0, 0.1 / size) * temperature
    return size
