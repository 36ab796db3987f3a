// The controls, and all that follows them.
const untouched = document.documentElement.cloneNode(true);
const form = byId("levers");
const [mapAcross, mapUp] = ["map-x", "map-y"].map(byId);
const PRICE = "electricity_price_per_MWh";
const CONTROLS = Object.fromEntries(live.controls.map((control) => [control.key, control]));
const FLUIDS = new Map(data.fluids.map((fluid) => [fluid.name, fluid]));
const NOTHING = { name: "Nothing pays", colour: "#eeeeee" };
const MAP = { across: 60, up: 36, coarse: 6 };
const PRICE_STEPS = 250;

const leverOf = (key) => form.querySelector(`[data-key="${key}"]`);
const shown = (key, value) => Number((value * CONTROLS[key].scale).toPrecision(12));
const fluidOf = (row) => FLUIDS.get(text("fluid", row));
const plantOf = (row) => data.plants.words[data.plants.codes[row]];
const priceWords = (price) => `${figure(price, 3)} ${state.scenario.currency}/MWh`;
const growthWords = () => (state.settings.price_growth ? `, which is today's price and changes by ${figure(100 * state.settings.price_growth, 3)}\u00a0% a year` : "");
const hasYearlyPrices = () => state.settings.yearly_prices_per_MWh !== null;
const changedKeys = () =>
  Object.keys(CONTROLS).filter(
    (key) => state.settings[key] !== state.scenario.values[key] || (key === PRICE && state.scenario.values.yearly_prices_per_MWh && !hasYearlyPrices()),
  );

// Those of the condition that may be called best: one with a serious warning only if all have one.
function rivals() {
  const own = rows.filter((row) => live.condition[row] === state.condition);
  const sound = own.filter((row) => live.isSound[row]);
  return { own, eligible: sound.length ? sound : own };
}

function highest(among, merit) {
  let [best, most] = [among[0], -Infinity];
  for (const row of among) {
    const value = merit(row);
    if (value > most) [best, most] = [row, value];
  }
  return [best, most];
}

// Each fluid's best design, by the fluid.
function bestOfEach(among, isBetter) {
  const found = new Map();
  for (const row of among) {
    const fluid = data.texts.fluid.codes[row];
    if (!found.has(fluid) || isBetter(row, found.get(fluid))) found.set(fluid, row);
  }
  return [...found.values()];
}

function valuesAt(among, merit) {
  const values = new Float64Array(rows.length);
  for (const row of among) values[row] = merit(row);
  return values;
}

function showVerdict(eligible, npv, nearest) {
  const [best, { appraisal }] = [state.best, state];
  const [pays, even] = [npv > 0, appraisal.break_even_price_per_MWh(best)];
  byId("verdict").className = `scripted ${pays ? "pays" : "loses"}`;
  byId("merit").textContent = pays ? "The best design is" : "No design pays. The least loss is that of";
  Object.assign(form.elements.design, { textContent: text("design", best) }).dataset.value = text("design", best);
  Object.assign(form.elements.npv, { textContent: money(npv) }).dataset.value = npv;
  const investment = 1000 * number("investment", best) * state.settings.investment_factor * (state.settings.exchange_rate ?? 1);
  const [years, rate] = [appraisal.payback_years(best), appraisal.irr(best)];
  const sentences = [
    `It is a ${plantOf(best).toLowerCase()} cycle on ${fluidOf(best).name}, which gives ${figure(number("net_power_kW", best), 3)} kW for ${money(investment)}.`,
    Number.isFinite(years) ? `Without interest it pays back in ${years.toFixed(1)} years.` : "It does not return its investment.",
    Number.isFinite(rate) ? `Its rate of return is ${(100 * rate).toFixed(1)}\u00a0%.` : "",
    Number.isFinite(even) ? `It breaks even at ${priceWords(even)}${growthWords()}.` : "",
    live.isSound[best] ? "" : "It has a serious warning, as every design has, so it is no recommendation.",
    pays || nearest === best ? "" : `Nearest to paying is ${text("design", nearest)}, at ${priceWords(appraisal.break_even_price_per_MWh(nearest))}.`,
  ];
  if (best !== data.chosen && live.condition[data.chosen] === state.condition) {
    const own = priceWords(appraisal.break_even_price_per_MWh(data.chosen));
    const words = `The design of the first page, ${text("design", data.chosen)}, has an NPV of ${money(appraisal.npv(data.chosen))} here, and breaks even at ${own}.`;
    byId("first").textContent = words;
  } else byId("first").textContent = "";
  byId("at-once").textContent = pays ? `${text("design", best)}: NPV ${money(npv)}` : "No design pays";
  byId("reasons").textContent = sentences.filter(Boolean).join(" ");
  byId("winners").textContent = winnersByPrice(eligible);
  byId("cash-title").textContent = `Cash flow of ${text("design", best)}`;
  drawCash(byId("cash"), appraisal.byDate(best), appraisal.discounted(best), fluidOf(best).colour);
}

// On each schedule a design's NPV is a straight line in the price. The best is their upper edge.
function winnersByPrice(eligible) {
  const most = 2 * spanOf(PRICE)[1];
  const [heights, slopes, owners] = [[0], [0], [NOTHING]]; // the first line is that of building nothing
  for (const row of eligible) {
    for (let schedule = 0; schedule < live.schedules; schedule++) {
      heights.push(state.appraisal.atNothing(row, schedule));
      slopes.push(state.appraisal.slope(row, schedule));
      owners.push(fluidOf(row));
    }
  }
  let line = heights.reduce((best, height, each) => (height > heights[best] ? each : best), 0);
  let steeper = heights.map((_, each) => each);
  const stretches = [[owners[line], 0]];
  for (let step = 0; step < PRICE_STEPS; step++) {
    const crossing = (each) => (heights[line] - heights[each]) / (slopes[each] - slopes[line]);
    steeper = steeper.filter((each) => slopes[each] > slopes[line] && crossing(each) <= most);
    if (!steeper.length) break;
    const [next, negated] = highest(steeper, (each) => -crossing(each));
    if (owners[next] !== owners[line]) stretches.push([owners[next], -negated]);
    line = next;
  }
  const parts = stretches.map(([owner, from], place) => {
    const until = stretches[place + 1]?.[1] ?? most;
    const range = from ? `from ${figure(from, 3)} to ${figure(until, 3)}` : `below ${figure(until, 3)}`;
    return owner === NOTHING ? `nothing pays ${range}` : `${owner.name} is best ${range}`;
  });
  return `If only the price of electricity changes, up to ${priceWords(most)}: ${parts.join("; ")}.`;
}

function showSettings() {
  const changed = changedKeys();
  const terms = live.controls
    .filter(({ key, remark }) => !remark && (state.settings[key] || changed.includes(key) || key === PRICE))
    .map(({ key, words, unit }) => {
      const value = key === PRICE && hasYearlyPrices() ? "as listed for each year" : `${figure(shown(key, state.settings[key]), 6)} ${inCurrency(unit)}`;
      return `${words[0].toLowerCase()}${words.slice(1)} ${value}${changed.includes(key) ? " (changed)" : ""}`.replace("cO₂", "CO₂");
    });
  const place = live.conditions.length > 1 ? `${live.conditions[state.condition]}. ` : "";
  const name = `Scenario “${state.scenario.name}”${changed.length ? ", with your changes" : ""}`;
  byId("changed").hidden = !changed.length;
  const isIdle = state.settings.co2_price_per_t > 0 && !state.settings.co2_t_per_MWh;
  byId("no-carbon").hidden = !isIdle;
  byId("settings").textContent = `${place}${name}: ${[...terms, ...state.scenario.further].join("; ")}.`;
}

function showRanking(own, merits, pays) {
  const isBetter = (row, other) => (live.isSound[row] - live.isSound[other] || merits[row] - merits[other]) > 0;
  const ranked = bestOfEach(own, isBetter).sort((row, other) => isBetter(other, row) - isBetter(row, other));
  const headings = [...document.querySelectorAll("#ranking th")];
  const words = {
    layout: plantOf,
    search: (row) => (isRough(row) ? "rough" : "converged"),
    warned: (row) => (live.isSound[row] ? "" : "serious"),
    safety_class: (row) => fluidOf(row).safety,
  };
  for (const heading of headings.filter((each) => each.dataset.name in data.measures)) heading.textContent = label(heading.dataset.name);
  const body = document.querySelector("#ranking tbody");
  body.replaceChildren();
  for (const row of ranked) {
    const line = add(body, "tr");
    for (const name of headings.map((each) => each.dataset.name)) {
      if (name === "fluid") {
        const box = add(line, "td", "", "fluid");
        add(box, "span", "", "dot").style.background = fluidOf(row).colour;
        box.append(fluidOf(row).name);
      } else if (name === "design") add(add(line, "td", "", "design"), "a", text("design", row)).href = "#sheet";
      else if (name in words) add(line, "td", words[name](row));
      else {
        const value = columnOf(name) ? number(name, row) : null;
        add(line, "td", value !== null ? figure(value, 3) : name === "payback_years" ? "never" : "–", "number");
      }
    }
  }
  document.querySelector("#ranking .note").textContent = `Each fluid's design ${pays ? "of highest NPV" : "that is nearest to paying"}, at the settings above.`;
}

function spanOf(key) {
  const [low, high] = key === PRICE ? [0, state.highestPrice] : state.scenario.spans[key];
  const value = state.settings[key];
  return [Math.min(low, value), value > high ? Math.min(1.25 * value, CONTROLS[key].most) : high];
}

// The designs that are their fluid's best somewhere on a coarse grid compete on the fine one.
function showMap() {
  const keys = [mapAcross.value, mapUp.value];
  const [spans, { eligible }] = [keys.map(spanOf), rivals()];
  const base = keys.includes(PRICE) ? atPrice(state.settings, state.settings[PRICE]) : state.settings;
  const at = (x, y) => npvAt({ ...base, [keys[0]]: x, [keys[1]]: y });
  const leaders = new Set();
  for (const x of evenly(...spans[0], MAP.coarse)) {
    for (const y of evenly(...spans[1], MAP.coarse)) {
      const values = valuesAt(eligible, at(x, y));
      const ranked = bestOfEach(eligible, (row, other) => values[row] > values[other]).sort((row, other) => values[other] - values[row]);
      for (const row of ranked.slice(0, 6)) leaders.add(row);
    }
  }
  const middles = ([low, high], count) => evenly(low + (high - low) / count / 2, high - (high - low) / count / 2, count);
  const among = [...leaders];
  const cells = middles(spans[1], MAP.up).map((y) =>
    middles(spans[0], MAP.across).map((x) => {
      const [row, npv] = highest(among, at(x, y));
      return npv > 0 ? fluidOf(row) : NOTHING;
    }),
  );
  const axes = keys.map((key, side) => [`${CONTROLS[key].words} (${inCurrency(CONTROLS[key].unit)})`, ...spans[side].map((end) => shown(key, end))]);
  byId("ring").hidden = keys.includes(PRICE) && hasYearlyPrices();
  const regions = drawMap(byId("map"), ...axes, cells, byId("ring").hidden ? null : keys.map((key) => shown(key, state.settings[key])));
  byId("map-legend").replaceChildren();
  for (const region of regions) {
    const entry = add(byId("map-legend"), "span");
    add(entry, "span", "", "dot").style.background = region.colour;
    entry.append(region.name);
  }
}

function writeAddress() {
  const query = new URLSearchParams();
  if (state.scenario !== live.scenarios[0]) query.set("scenario", state.scenario.name);
  if (state.condition !== live.condition[data.chosen]) query.set("condition", live.conditions[state.condition]);
  for (const key of changedKeys()) query.set(key, state.settings[key]);
  for (const menu of [mapAcross, mapUp]) if (!menu.selectedOptions[0].defaultSelected) query.set(menu.id, menu.value);
  history.replaceState(null, "", `${location.pathname}${query.size ? "?" : ""}${query}${location.hash}`);
}

function showAnswers() {
  state.appraisal = appraise(state.settings);
  const { own, eligible } = rivals();
  const [best, npv] = highest(eligible, state.appraisal.npv);
  const merits = valuesAt(own, npv > 0 ? state.appraisal.npv : (row) => -state.appraisal.break_even_price_per_MWh(row) || -Infinity);
  state.best = best;
  showVerdict(eligible, npv, highest(eligible, (row) => merits[row])[0]);
  showSettings();
  showRanking(own, merits, npv > 0);
}

// While a slider moves, the map is drawn once for each frame. The chart is further down, and waits for a pause.
const PAUSE_MS = 120;
let [drawing, waiting] = [null, null];
function update() {
  showAnswers();
  writeAddress();
  clearTimeout(waiting);
  waiting = setTimeout(followSettings, PAUSE_MS);
  drawing ??= new Promise(requestAnimationFrame).then(() => {
    drawing = null;
    showMap();
  });
}

function set(key, value) {
  const control = CONTROLS[key];
  const isSound = value >= control.least && value <= control.most && (!control.is_whole || Number.isInteger(value));
  if (isSound) state.settings = key === PRICE ? atPrice(state.settings, value) : { ...state.settings, [key]: value };
  return isSound;
}

// `source` is the input that the reader is using, and that must stay as it is.
function showLever(key, source = null, isSound = true) {
  const [control, lever] = [CONTROLS[key], leverOf(key)];
  const [box, slider] = lever.querySelectorAll("input");
  const isListed = key === PRICE && hasYearlyPrices();
  if (slider !== source) [slider.min, slider.max] = spanOf(key);
  slider.value = state.settings[key];
  slider.setAttribute("aria-valuetext", `${figure(shown(key, state.settings[key]), 6)} ${inCurrency(control.unit)}`);
  if (box !== source) box.value = isListed ? "" : shown(key, state.settings[key]);
  box.placeholder = isListed ? "by year" : "";
  box.setAttribute("aria-invalid", !isSound);
  lever.querySelector(".unit").textContent = `(${inCurrency(control.unit)})`;
  const [least, most] = [control.least, control.most].map((end, isHigh) => {
    const rounded = Number(shown(key, end).toFixed(4));
    return (rounded === shown(key, end) ? "" : isHigh ? "below " : "above ") + figure(rounded);
  });
  const limits = control.most < 1e29 ? ` from ${least} to ${most}` : control.least > -1e29 ? ` of ${least} or more` : "";
  const used = figure(shown(key, state.settings[key]), 6);
  lever.querySelector("small").textContent = isSound ? control.remark : `Give a ${control.is_whole ? "whole " : ""}number${limits}. Until then, ${used} counts.`;
}

function startFrom(scenario) {
  state.scenario = scenario;
  state.settings = { ...scenario.values };
  // The prices go well past the lowest at which a design pays.
  const appraisal = appraise(state.settings);
  const lowest = -highest(rivals().eligible, (row) => -appraisal.break_even_price_per_MWh(row))[1];
  state.highestPrice = Math.max(scenario.spans[PRICE][1], Number.isFinite(lowest) ? Number((2.5 * lowest).toPrecision(2)) : 0);
  form.elements.scenario.selectedIndex = live.scenarios.indexOf(scenario);
}

function showLevers() {
  form.elements.condition.value = state.condition;
  for (const key in CONTROLS) showLever(key);
}

function onInput({ target, isTrusted }) {
  const key = target.closest(".lever")?.dataset.key;
  if (!key) return;
  const control = CONTROLS[key];
  let value = target.type === "range" ? target.valueAsNumber : Number((target.valueAsNumber / control.scale).toPrecision(15));
  if (target.type === "range" && (isTrusted || control.is_whole)) {
    // A hand means a round number. A key's step is a hundredth of the slider, and must not be rounded away.
    const step = control.is_whole ? 1 : 10 ** Math.floor(Math.log10((target.max - target.min) / 100));
    const rounded = Number((Math.round(value / step) * step).toPrecision(12));
    const isStuck = control.is_whole && rounded === state.settings[key] && target.matches(":not(:active)");
    value = Math.min(Math.max(isStuck ? rounded + Math.sign(value - rounded) : rounded, target.min), target.max);
  }
  const isSound = set(key, value);
  showLever(key, target, isSound);
  if (isSound) update();
}

function asToml(value) {
  if (Array.isArray(value)) return `[${value.map(asToml).join(", ")}]`;
  if (typeof value === "object") return `{ ${Object.entries(value).map(([key, each]) => `${key} = ${asToml(each)}`).join(", ")} }`;
  return JSON.stringify(value).replaceAll("\x7f", "\\u007f");
}

function save() {
  const [keys, changed] = [{ ...state.scenario.written }, changedKeys()];
  if (changed.length) keys.name = `${keys.name}, changed`;
  for (const key of changed) keys[key] = CONTROLS[key].scale === 1 ? state.settings[key] : `${shown(key, state.settings[key])} %`;
  delete keys[hasYearlyPrices() ? PRICE : "yearly_prices_per_MWh"];
  const lines = Object.entries(keys).map(([key, value]) => `${key} = ${asToml(value)}\n`);
  download("scenario.toml", ["# For: moorc report RUN --scenarios scenario.toml\n[[scenario]]\n", ...lines]);
}

// An address is that of one's own disk, so a copy holds the settings itself.
function saveCopy() {
  untouched.dataset.settings = location.search;
  download("report-with-my-settings.html", ["<!doctype html>\n", untouched.outerHTML]);
}

function download(name, parts) {
  const file = new Blob(parts, { type: "application/octet-stream" });
  Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: name }).click();
}

function showCondition(condition, row = null) {
  state.condition = condition;
  form.elements.condition.value = condition;
  update();
  if (row !== null || live.condition[selected] !== condition) selected = row ?? state.best;
}

function start() {
  const query = new URLSearchParams(location.search || document.documentElement.dataset.settings);
  for (const scenario of live.scenarios) form.elements.scenario.add(new Option(scenario.name));
  live.conditions.forEach((name, place) => live.condition.includes(place) && form.elements.condition.add(new Option(name, place)));
  for (const [menu, usual] of [[mapAcross, PRICE], [mapUp, "investment_factor"]]) {
    for (const { key, words } of live.controls.filter(({ remark }) => !remark)) menu.add(new Option(words, key, key === usual, key === usual));
    if ([...menu.options].some((option) => option.value === query.get(menu.id))) menu.value = query.get(menu.id);
    menu.addEventListener("change", () => {
      const other = menu === mapAcross ? mapUp : mapAcross;
      if (other.value === menu.value) other.selectedIndex = menu.selectedIndex ? 0 : 1;
      update();
    });
  }
  const condition = live.conditions.indexOf(query.get("condition"));
  if (live.condition.includes(condition)) state.condition = condition;
  startFrom(live.scenarios.find((each) => each.name === query.get("scenario")) ?? live.scenarios[0]);
  for (const key in CONTROLS) if (query.get(key)) set(key, Number(query.get(key)));
  showLevers();
  showAnswers();
  showMap();
  writeAddress();
  if (live.condition[selected] !== state.condition) selected = state.best;
  startChart();

  const restart = () => {
    startFrom(live.scenarios[form.elements.scenario.selectedIndex]);
    showLevers();
    update();
  };
  form.addEventListener("input", onInput);
  form.addEventListener("change", (event) => event.isTrusted || onInput(event));
  form.addEventListener("submit", (event) => event.preventDefault());
  form.elements.scenario.addEventListener("change", restart);
  form.elements.condition.addEventListener("change", ({ target }) => showCondition(Number(target.value)));
  byId("undo").addEventListener("click", restart);
  byId("copy").addEventListener("click", saveCopy);
  byId("save").addEventListener("click", save);
  document.addEventListener("click", ({ target }) => {
    if (!target.matches("td.design a")) return;
    const row = rows.find((each) => text("design", each) === target.textContent);
    if (live.condition[row] === state.condition) return select(row);
    showCondition(live.condition[row], row);
  });
}

start();
