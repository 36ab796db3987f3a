// The cash flows of moorc/appraisal/cash_flows.py, to which a browser test holds these.
const FIGURE = live.names;
const unpacked = (packed) => new Float64Array(Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0)).buffer);
const SHARES = Object.fromEntries(Object.entries(live.shares).map(([kind, ages]) => [kind, ages.map(unpacked)]));
// Each figure that some design has: its values on each schedule, and the shares by which it follows the source.
const FIGURES = Object.entries(live.figures).map(([place, schedules]) => ({
  place: Number(place),
  schedules: schedules.map(unpacked),
  shares: SHARES[live.following[place]],
}));
const COUNT = Object.keys(FIGURE).length;

// What one unit of each figure brings in each year of operation, at [year * COUNT + figure].
function cashFlows(s) {
  const life = Math.round(s.lifetime_years);
  const [net, costs, energy, lost, vented] = [0, 1, 2, 3, 4].map(() => new Float64Array((life + 1) * COUNT));
  const count = Math.max(s.construction_years, 1);
  const paid = Array.from({ length: count }, (_, date) => (1 + s.inflation) ** date / count);
  const escalation = paid.reduce((sum, each) => sum + each);
  const instalments = paid.map((each) => each / escalation);
  const discount = [instalments.reduce((sum, share, date) => sum + share / (1 + s.discount_rate) ** date, 0)];
  const money = s.investment_factor * (s.exchange_rate ?? 1);
  const cost = [[FIGURE.INVESTMENT, money * escalation * (1 - s.subsidy_fraction)], [FIGURE.ONE, -s.subsidy]];
  for (const [figure, amount] of cost) [net[figure], costs[figure]] = [-amount, amount];

  const hours = live.isYearly ? 1 : s.hours_per_year / 1000;
  const ownHeatHours = live.isYearly ? Math.min(s.heat_hours_per_year / 8760, 1) : s.heat_hours_per_year / 1000;
  const heatHours = s.heat_hours_per_year === null ? hours : ownHeatHours;
  const [unsold, soldHours] = [Math.max(hours - heatHours, 0), Math.min(heatHours, hours)];
  let writtenOff = 0;
  for (let year = 1; year <= life; year++) {
    const [at, since, isLast] = [year * COUNT, s.construction_years + year - 1, year === life];
    const [inflated, ageing] = [(1 + s.inflation) ** since, (1 - s.degradation) ** (year - 1)];
    const listed = Math.min(year, s.yearly_prices_per_MWh?.length ?? 0);
    const price = listed
      ? s.yearly_prices_per_MWh[listed - 1] * (1 + s.price_growth) ** (year - listed)
      : s.electricity_price_per_MWh * (1 + s.price_growth) ** since;
    const earn = (figure, amount) => (net[at + figure] += amount * (1 - s.tax_rate));
    const pay = (figure, amount) => {
      earn(figure, -amount);
      costs[at + figure] += amount;
    };
    const make = (figure, amount) => {
      energy[at + figure] = amount;
      earn(figure, amount * (price + s.co2_price_per_t * s.co2_t_per_MWh * inflated));
    };
    make(FIGURE.POWER, hours * ageing);
    make(FIGURE.POWER_LOST_UNSOLD, -unsold * ageing);
    make(FIGURE.SALE_PUMPING, live.isYearly ? -heatHours : Math.min(hours - heatHours, 0));
    earn(FIGURE.PREMIUM, hours * ageing * price);
    earn(FIGURE.PREMIUM_LOST_UNSOLD, -unsold * ageing * price);

    lost[at + FIGURE.CHARGE] = s.leak_fraction + isLast * s.end_of_life_loss;
    pay(FIGURE.CHARGE, lost[at + FIGURE.CHARGE] * s.co2_price_per_t * inflated);
    vented[at + FIGURE.VENTED] = hours;
    earn(FIGURE.VENTED, -hours * s.co2_price_per_t * inflated);
    const upkeep = s.maintenance_fraction * (1 + s.maintenance_growth) ** since;
    pay(FIGURE.INVESTMENT, money * (upkeep + (s.insurance_fraction - isLast * s.salvage_fraction) * inflated));
    const [bought, sold] = [s.heat_price_per_MWh * inflated, s.heat_sale_price_per_MWh * inflated];
    pay(FIGURE.HEAT, hours * bought);
    pay(FIGURE.HEAT_LOST_UNSOLD, -unsold * bought);
    pay(FIGURE.SOLD_FROM_SOURCE, heatHours * (bought - sold));
    pay(FIGURE.SOLD_FROM_CONDENSER, -soldHours * sold);
    pay(FIGURE.WATER, (live.isYearly ? 1 : 1000 * hours) * s.water_price_per_m3 * inflated);

    const share = s.depreciation.length ? (s.depreciation[year - 1] ?? 0) : 1 / (s.depreciation_years ?? life);
    const now = isLast ? 1 - writtenOff : Math.min(share, 1 - writtenOff);
    writtenOff += now;
    const relief = s.tax_rate * (1 - s.tax_credit_fraction / 2) * now + (year === 1) * s.tax_credit_fraction;
    for (const [figure, amount] of cost) net[at + figure] += relief * amount;
    discount.push((1 + s.discount_rate) ** -(s.construction_years + year));
  }
  return { life, net, costs, energy, lost, vented, discount, instalments };
}

// The two rated ages around each year of operation, and the weight of the later.
const AGES = Array.from({ length: 101 }, (_, year) => {
  const later = live.ages.findIndex((age) => age >= year - 1);
  if (later <= 0) return later ? [live.ages.length - 1, live.ages.length - 1, 0] : [0, 0, 0];
  return [later - 1, later, (year - 1 - live.ages[later - 1]) / (live.ages[later] - live.ages[later - 1])];
});

// A function that sums some flows over the life for a design on a schedule, each year with its weight.
function summed(flows, weights) {
  const totals = FIGURES.map(({ place, shares }) => {
    const byAge = new Float64Array(shares ? live.ages.length : 1);
    weights.forEach((weight, year) => {
      const [earlier, later, part] = shares ? AGES[year] : [0, 0, 0];
      byAge[earlier] += flows[year * COUNT + place] * weight * (1 - part);
      byAge[later] += flows[year * COUNT + place] * weight * part;
    });
    return byAge;
  });
  return (row, schedule) => {
    let sum = 0;
    for (let index = 0; index < FIGURES.length; index++) {
      const { schedules, shares } = FIGURES[index];
      const byAge = totals[index];
      let total = byAge[0];
      for (let age = 1; age < byAge.length; age++) total += byAge[age] * shares[age - 1][row];
      sum += total * schedules[schedule < schedules.length ? schedule : 0][row];
    }
    return sum;
  };
}

// A plant runs in the hours that pay.
function bestSchedule(worth, row) {
  let [best, highest] = [0, -Infinity];
  for (let schedule = 0; live.schedules > 1 && schedule < live.schedules; schedule++) {
    const value = worth(row, schedule);
    if (value > highest) [best, highest] = [schedule, value];
  }
  return best;
}

function npvAt(settings) {
  const cash = cashFlows(settings);
  const worth = summed(cash.net, cash.discount);
  return (row) => worth(row, bestSchedule(worth, row));
}

const atPrice = (settings, price) => ({ ...settings, electricity_price_per_MWh: price, yearly_prices_per_MWh: null });

// The measures at some settings, each as a function of a design's row.
function appraise(s) {
  const cash = cashFlows(s);
  const [worth, costs, energy] = [cash.net, cash.costs, cash.energy].map((flows) => summed(flows, cash.discount));
  const undiscounted = cash.discount.map(() => 1);
  const [made, lost, vented] = [cash.energy, cash.lost, cash.vented].map((flows) => summed(flows, undiscounted));
  // At a large price, the difference of two NPVs keeps its digits.
  const [atNothing, atThousand] = [0, 1000].map((price) => summed(cashFlows(atPrice(s, price)).net, cash.discount));
  const slope = (row, schedule) => (atThousand(row, schedule) - atNothing(row, schedule)) / 1000;
  const chosen = new Int8Array(rows.length).fill(-1);
  const scheduleOf = (row) => (chosen[row] < 0 ? (chosen[row] = bestSchedule(worth, row)) : chosen[row]);
  const over = (amount, positive) => (positive > 0 ? amount / positive : NaN);

  function byDate(row) {
    const flows = new Array(s.construction_years + cash.life + 1).fill(0);
    const schedule = scheduleOf(row);
    for (const { place, schedules, shares } of FIGURES) {
      const value = (schedules[schedule] ?? schedules[0])[row];
      cash.instalments.forEach((share, date) => (flows[date] += share * cash.net[place] * value));
      for (let year = 1; year <= cash.life; year++) {
        const [earlier, later, part] = AGES[year];
        const share = shares ? (shares[earlier - 1]?.[row] ?? 1) * (1 - part) + (shares[later - 1]?.[row] ?? 1) * part : 1;
        flows[s.construction_years + year] += cash.net[year * COUNT + place] * value * share;
      }
    }
    return flows;
  }
  const discounted = (row) => byDate(row).map((flow, date) => flow / (1 + s.discount_rate) ** date);
  return {
    byDate,
    discounted,
    atNothing,
    slope,
    npv: (row) => worth(row, scheduleOf(row)),
    irr: (row) => internalRate(byDate(row), s.discount_rate),
    payback_years: (row) => payback(byDate(row)),
    discounted_payback_years: (row) => payback(discounted(row)),
    lcoe_per_MWh: (row) => over(costs(row, scheduleOf(row)), energy(row, scheduleOf(row))),
    break_even_price_per_MWh: (row) => over(-atNothing(row, scheduleOf(row)), slope(row, scheduleOf(row))),
    fluid_co2_t: (row) => lost(row, 0),
    net_co2_avoided_t: (row) => s.co2_t_per_MWh * made(row, scheduleOf(row)) - lost(row, 0) - vented(row, scheduleOf(row)),
  };
}

function cumulative(flows) {
  let sum = 0;
  return flows.map((flow) => (sum += flow));
}

// When cumulative cash reaches zero for good.
function payback(flows) {
  const sums = cumulative(flows);
  const year = sums.findLastIndex((sum) => sum < 0);
  return year === flows.length - 1 ? NaN : year < 0 ? 0 : year - sums[year] / flows[year + 1];
}

// The nearest rate above the discount rate if the NPV is positive there, and else the nearest below.
function internalRate(flows, rate) {
  const gains = (growth) => {
    const factor = Math.exp(-growth);
    return flows.reduceRight((sum, flow) => sum * factor + flow, 0) > 0;
  };
  let near = Math.log1p(rate);
  const pays = gains(near);
  let [far, step] = [near, pays ? 0.02 : -0.02];
  while (gains(far) === pays) {
    if (far > 14 || far < -6.5) return NaN;
    [near, far, step] = [far, far + step, 1.5 * step];
  }
  for (let halving = 0; halving < 30; halving++) {
    const middle = (near + far) / 2;
    if (gains(middle) === pays) near = middle;
    else far = middle;
  }
  return Math.expm1(far);
}
