"use strict";
// Text of the run reaches the page only as textContent, and the chart only through `plain`.
const data = JSON.parse(document.getElementById("data").textContent);
const [chart, sheet, across, up, logarithmic, every] = ["chart", "sheet", "x", "y", "logarithmic", "every"].map(
  (id) => document.getElementById(id),
);
const rows = data.states.map((_, row) => row);
const GROUPS = ["Economics", "Costs", "Exergy lost or sold", "Cycle", "Exchangers", "Site", "Over time"];
const MOST_SVG_POINTS = 3000;
const STRIPS = 40; // of the envelope
const contenders = new Set(data.contenders);
const hidden = new Set();
const filters = new Map();
let selected = data.chosen;

const text = (name, row) => data.texts[name].words[data.texts[name].codes[row]];
const cell = (name, row) => (name in data.numbers ? data.numbers[name].values[row] : text(name, row));
const isRough = (row) => text("search", row) === "rough";
const plain = (words) => words.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
const spaced = (name) => name.replaceAll("_", " ");
const label = (name) => `${data.numbers[name].words} (${data.numbers[name].unit || "–"})`;
const figure = (value) =>
  value.toLocaleString("en", Math.abs(value) < 1000 ? { maximumSignificantDigits: 4 } : { maximumFractionDigits: 0 });

function add(parent, tag, words = "", className = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: words, className }));
}

function showSheet() {
  sheet.replaceChildren();
  add(sheet, "h3", `Data sheet of ${text("design", selected)}`);
  const others = Object.keys(data.texts).filter((name) => !["design", "case", "warnings", "serious_warnings"].includes(name));
  const traits = others.filter((name) => text(name, selected));
  add(sheet, "p", spaced(traits.map((name) => `${name}: ${text(name, selected)}`).join(" · ")), "note");
  const groups = add(sheet, "div", "", "groups");
  const section = (title) => {
    const part = add(groups, "div");
    add(part, "h4", title);
    return part;
  };
  for (const group of GROUPS) {
    if (!Object.values(data.numbers).some((column) => column.group === group)) continue;
    const table = add(section(group), "table");
    for (const [name, column] of Object.entries(data.numbers)) {
      const value = column.values[selected];
      const isPart = group === "Costs" || group === "Exergy lost or sold";
      if (column.group !== group || value === null || (isPart && value === 0)) continue;
      const line = add(table, "tr");
      line.dataset.name = name;
      add(line, "td", isPart ? column.words.replace(/ (cost|exergy loss)$/, "") : column.words);
      add(line, "td", figure(value), "number");
      add(line, "td", column.unit, "unit");
    }
  }
  if (data.states[selected].length) {
    const table = add(section("States"), "table");
    const heading = add(table, "tr");
    for (const unit of ["", ...data.stateUnits]) add(heading, "td", unit, "number unit");
    for (const [state, ...values] of data.states[selected]) {
      const line = add(table, "tr");
      const number = selected === data.chosen && data.stateNumbers[data.stateNames[state]];
      add(line, "td", data.stateNames[state] + (number ? ` (${number})` : ""));
      for (const value of values) add(line, "td", figure(value), "number");
    }
  }
  const warnings = section("Warnings");
  for (const warning of (text("warnings", selected) || "None").split("; ")) add(warnings, "div", warning);
}

// Thousands of points are slow as SVG, but some machines have no WebGL.
const hasWebGL = rows.length > MOST_SVG_POINTS && document.createElement("canvas").getContext("webgl");

const passes = (row) => [...filters].every(([name, wanted]) => !wanted || String(cell(name, row)) === wanted);
const isDrawn = (row) => every.checked || contenders.has(text("case", row)) || text("case", row) === text("case", selected);
const extent = (values) => [Math.min(...values), Math.max(...values)];

// The band that the other fronts fill, within the extent of those that are drawn.
function envelope(x, y) {
  const known = rows.filter((row) => passes(row) && x.values[row] !== null && y.values[row] !== null);
  const [drawn, others] = [known.filter(isDrawn), known.filter((row) => !isDrawn(row))];
  if (!drawn.length || !others.length) return [];
  const [[left, right], [bottom, top]] = [x, y].map((column) => extent(drawn.map((row) => column.values[row])));
  const strips = Array.from({ length: STRIPS + 1 }, () => []);
  for (const row of others) strips[Math.round(((x.values[row] - left) / (right - left)) * STRIPS)]?.push(y.values[row]);
  const edge = strips.flatMap((values, index) => (values.length ? [[left + (index / STRIPS) * (right - left), ...extent(values)]] : []));
  const outline = [...edge.map(([place, low]) => [place, low]), ...edge.map(([place, , high]) => [place, high]).reverse()];
  const count = new Set(others.map((row) => data.fronts[text("case", row)] ?? text("case", row))).size;
  return [{
    x: outline.map(([place]) => place),
    y: outline.map(([, height]) => Math.min(Math.max(height, bottom), top)),
    name: `Envelope of the ${count} other fronts`,
    mode: "none",
    fill: "toself",
    fillcolor: "rgba(0, 0, 0, 0.07)",
    hoverinfo: "skip",
  }];
}

function traces() {
  const [x, y] = [across, up].map((select) => data.numbers[select.value]);
  const points = (members) => ({
    type: hasWebGL ? "scattergl" : "scatter",
    mode: "markers",
    x: members.map((row) => x.values[row]),
    y: members.map((row) => y.values[row]),
    customdata: members,
  });
  const byFluid = new Map(data.fluids.map((fluid) => [fluid.name, []]));
  for (const row of rows.filter(passes).filter(isDrawn)) byFluid.get(text("fluid", row)).push(row);
  const hasLayouts = Object.keys(data.layouts).length > 0;
  const fluids = data.fluids.map((fluid, rank) => {
    const members = byFluid.get(fluid.name);
    const shape = (row) => (hasLayouts ? data.layouts[text("layout", row)] : fluid.symbol);
    const symbol = members.map((row) => shape(row) + (isRough(row) ? "-open" : ""));
    return {
      ...points(members),
      name: plain(fluid.name),
      meta: fluid.name,
      legendrank: rank,
      visible: hidden.has(fluid.name) ? "legendonly" : true,
      marker: { color: fluid.colour, size: fluid.minor ? 4 : 7, symbol, line: { width: 0.8, color: fluid.colour } },
      text: members.map((row) => `${plain(text("design", row))}, ${plain(spaced(text("layout", row)))}${isRough(row) ? ", rough" : ""}`),
      hovertemplate: `<b>%{text}</b><br>${plain(label(across.value))}: %{x:,}<br>${plain(label(up.value))}: %{y:,}<extra></extra>`,
    };
  });
  const shapes = Object.entries(data.layouts).map(([name, symbol]) => ({
    x: [null],
    y: [null],
    mode: "markers",
    name: spaced(name),
    marker: { color: "#6b6b6b", symbol },
  }));
  const ring = (name, row, marker) => ({ ...points([row].filter(passes)), name, marker, hoverinfo: "skip" });
  return [
    ...envelope(x, y),
    ...fluids.reverse(), // the best on top
    ...shapes,
    ring(plain(text("design", data.chosen)), data.chosen, { symbol: "star", size: 17, color: "#f0e442", line: { width: 1, color: "black" } }),
    ring("In the data sheet", selected, { symbol: "circle-open", size: 22, color: "black", line: { width: 2 } }),
  ];
}

function draw() {
  const axis = (select) => ({ title: { text: plain(label(select.value)), standoff: 12 }, automargin: true, exponentformat: "none", separatethousands: true, minorloglabels: "complete", zeroline: false });
  const view = [across.value, up.value, logarithmic.checked, every.checked, ...filters.values()].join();
  const layout = {
    xaxis: { ...axis(across), uirevision: view },
    yaxis: { ...axis(up), uirevision: view, type: logarithmic.checked ? "log" : "linear" },
    legend: { itemdoubleclick: false },
    margin: { t: 30, r: 10 },
    hovermode: "closest",
    font: { family: "system-ui, sans-serif", size: 13 },
  };
  const buttons = [["toImage", "zoom2d", "pan2d", "resetScale2d"]];
  return Plotly.react(chart, traces(), layout, { responsive: true, displaylogo: false, modeBarButtons: buttons });
}

// Designs of different conditions are no rivals, so the chart has those of the selected design's.
function showCondition() {
  for (const name of data.conditions) {
    const value = String(cell(name, selected));
    filters.set(name, value);
    [...document.querySelectorAll("#controls select")].find((menu) => menu.dataset.name === name).value = value;
  }
}

function select(row) {
  selected = row;
  showCondition();
  showSheet();
  draw();
}

function addFilter(name) {
  const values = [...new Set(rows.map((row) => cell(name, row)))].filter((value) => value !== null && value !== "");
  const menu = add(add(document.getElementById("controls"), "label", `${name in data.numbers ? label(name) : spaced(name)} `), "select");
  menu.dataset.name = name;
  if (!data.conditions.includes(name)) menu.add(new Option("all", ""));
  for (const value of values.sort((a, b) => (a > b) - (a < b))) menu.add(new Option(spaced(String(value)), value));
  menu.addEventListener("change", () => {
    filters.set(name, menu.value);
    every.checked ||= !rows.filter(passes).some(isDrawn);
    draw();
  });
}

[across, up].forEach((menu, index) => {
  for (const group of GROUPS) {
    const options = Object.assign(add(menu, "optgroup"), { label: group });
    for (const name in data.numbers) if (data.numbers[name].group === group) options.append(new Option(label(name), name));
  }
  menu.value = data.axes[index];
});
every.parentElement.hidden = rows.every(isDrawn);
const heights = rows.filter(isDrawn).map((row) => data.numbers[up.value].values[row]);
logarithmic.checked = Math.min(...heights) > 0 && Math.max(...heights) > 4 * Math.min(...heights);
for (const control of [across, up, logarithmic, every]) control.addEventListener("change", draw);
data.swept.forEach(addFilter);
showCondition();
for (const link of document.querySelectorAll("td.design a")) {
  link.addEventListener("click", () => select(rows.find((row) => text("design", row) === link.textContent)));
}
showSheet();
draw().then(() => {
  chart.on("plotly_click", (event) => select(event.points[0].customdata));
  chart.on("plotly_legendclick", (event) => {
    const fluid = event.data[event.curveNumber].meta;
    if (fluid && !hidden.delete(fluid)) hidden.add(fluid);
    draw();
    return false;
  });
});
