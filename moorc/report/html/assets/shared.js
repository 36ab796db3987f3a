// Text of the run reaches the page only as textContent, and the chart only through `plain`.
const [data, live] = ["data", "figures-of-designs"].map((id) => JSON.parse(document.getElementById(id).textContent));
const rows = data.states.map((_, row) => row);
// What the reader has chosen. `settings` has the keys of a scenario, and `appraisal` follows from them.
const state = { scenario: live.scenarios[0], settings: null, appraisal: null, condition: live.condition[data.chosen], best: data.chosen };

const byId = (id) => document.getElementById(id);
const text = (name, row) => data.texts[name].words[data.texts[name].codes[row]];
const isRough = (row) => text("search", row) === "rough";
const spaced = (name) => name.replaceAll("_", " ");
const inCurrency = (unit) => unit.replace("¤", state.scenario.currency);
const columnOf = (name) => data.measures[name] ?? data.numbers[name];
const label = (name) => `${columnOf(name).words} (${inCurrency(columnOf(name).unit) || "–"})`;

// A design's result or measure in the unit of its label; null if it has none.
function number(name, row) {
  if (!(name in data.measures)) return data.numbers[name].values[row];
  const value = state.appraisal[name](row) * data.measures[name].scale;
  return Number.isFinite(value) ? value : null;
}

// Making a format takes longer than a hundred uses of it.
const FORMATS = [0, 1, 2, 3, 4, 5, 6].map((digits) => new Intl.NumberFormat("en", digits ? { maximumSignificantDigits: digits } : { maximumFractionDigits: 0 }));
const figure = (value, digits = 4) => FORMATS[Math.abs(value) < 10 ** (digits - 1) ? digits : 0].format(value + 0).replace("-", "−");

function money(value) {
  const [divisor, word] = Math.abs(value) >= 999500 ? [1e6, " million"] : [1, ""];
  return `${FORMATS[3].format(value / divisor).replace("-", "−")}${word} ${state.scenario.currency}`;
}

function add(parent, tag, words = "", className = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: words, className }));
}

const evenly = (low, high, count) => Array.from({ length: count }, (_, place) => low + ((high - low) * place) / (count - 1));
