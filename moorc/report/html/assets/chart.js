// The chart of the fronts, and the data sheet of the design that is selected in it.
const [chart, sheet, across, up, logarithmic, every] = ["chart", "sheet", "x", "y", "logarithmic", "every"].map(byId);
const GROUPS = ["Economics", "Costs", "Exergy lost or sold", "Cycle", "Exchangers", "Site", "Over time"];
const MOST_SVG_POINTS = 3000;
const STRIPS = 40; // of the envelope
const ofTheFronts = rows.slice(0, data.ofTheFronts); // and then come the candidates
const contenders = new Set(data.contenders);
const hidden = new Set();
const filters = new Map();
let selected = data.chosen;

const cell = (name, row) => (name in data.numbers ? data.numbers[name].values[row] : text(name, row));
const plain = (words) => words.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
const columns = { ...data.measures, ...data.numbers };
const valuesOf = (name) => ({ values: rows.map((row) => (passes(row) ? number(name, row) : null)) });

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
    if (!Object.values(columns).some((column) => column.group === group)) continue;
    const table = add(section(group), "table");
    for (const [name, column] of Object.entries(columns).filter(([, each]) => each.group === group)) {
      const value = number(name, selected);
      const isPart = group === "Costs" || group === "Exergy lost or sold";
      if (value === null || (isPart && value === 0)) continue;
      const line = add(table, "tr");
      line.dataset.name = name;
      add(line, "td", isPart ? column.words.replace(/ (cost|exergy loss)$/, "") : column.words);
      add(line, "td", figure(value), "number");
      add(line, "td", inCurrency(column.unit), "unit");
    }
  }
  if (data.states[selected].length) {
    const table = add(section("States"), "table");
    const heading = add(table, "tr");
    for (const unit of ["", ...data.stateUnits]) add(heading, "td", unit, "number unit");
    for (const [station, ...values] of data.states[selected]) {
      const line = add(table, "tr");
      const onTheSheet = selected === data.chosen && data.stateNumbers[data.stateNames[station]];
      add(line, "td", data.stateNames[station] + (onTheSheet ? ` (${onTheSheet})` : ""));
      for (const value of values) add(line, "td", figure(value), "number");
    }
  }
  const warnings = section("Warnings");
  for (const warning of (text("warnings", selected) || "None").split("; ")) add(warnings, "div", warning);
}

// Thousands of points are slow as SVG, but some machines have no WebGL.
const hasWebGL = rows.length > MOST_SVG_POINTS && document.createElement("canvas").getContext("webgl");

// Designs of different conditions are no rivals, so the chart has those of one.
const passes = (row) =>
  live.condition[row] === state.condition && [...filters].every(([name, wanted]) => !wanted || String(cell(name, row)) === wanted);
const isDrawn = (row) => every.checked || contenders.has(text("case", row)) || text("case", row) === text("case", selected);
const extent = (values) => [Math.min(...values), Math.max(...values)];

// The band that the other fronts fill, within the extent of those that are drawn.
function envelope(x, y) {
  const known = ofTheFronts.filter((row) => passes(row) && x.values[row] !== null && y.values[row] !== null);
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
  const [x, y] = [across, up].map((select) => valuesOf(select.value));
  const points = (members) => ({
    type: hasWebGL ? "scattergl" : "scatter",
    mode: "markers",
    x: members.map((row) => x.values[row]),
    y: members.map((row) => y.values[row]),
    customdata: members,
  });
  const byFluid = new Map(data.fluids.map((fluid) => [fluid.name, []]));
  for (const row of ofTheFronts.filter(passes).filter(isDrawn)) byFluid.get(text("fluid", row)).push(row);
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

// Moving it redraws no point, so it can follow a slider.
function pointer() {
  const [x, y] = [across, up].map((menu) => number(menu.value, state.best));
  const visible = x !== null && y !== null && passes(state.best) && (y > 0 || !logarithmic.checked);
  const height = visible && logarithmic.checked ? Math.log10(y) : y;
  const words = `Best at your settings:<br>${plain(text("design", state.best))}`;
  return { visible, x: x ?? 0, y: height ?? 0, text: words, ax: -40, ay: -60, arrowhead: 2, standoff: 6, bgcolor: "rgba(255, 255, 255, 0.85)" };
}

let drawnCondition = null;
function followSettings() {
  showSheet();
  const hasMoved = drawnCondition !== state.condition || [across, up].some((menu) => menu.value in data.measures);
  return hasMoved ? draw() : Plotly.relayout(chart, { "annotations[0]": pointer() });
}

function draw() {
  drawnCondition = state.condition;
  const axis = (select) => ({ title: { text: plain(label(select.value)), standoff: 12 }, automargin: true, exponentformat: "none", separatethousands: true, minorloglabels: "complete", zeroline: false });
  const view = [across.value, up.value, logarithmic.checked, every.checked, state.condition, ...filters.values()].join();
  const layout = {
    xaxis: { ...axis(across), uirevision: view },
    yaxis: { ...axis(up), uirevision: view, type: logarithmic.checked ? "log" : "linear" },
    legend: { itemdoubleclick: false },
    margin: { t: 30, r: 10 },
    hovermode: "closest",
    annotations: [pointer()],
    font: { family: "system-ui, sans-serif", size: 13 },
  };
  const buttons = [["toImage", "zoom2d", "pan2d", "resetScale2d"]];
  return Plotly.react(chart, traces(), layout, { responsive: true, displaylogo: false, modeBarButtons: buttons });
}

function select(row) {
  selected = row;
  showSheet();
  draw();
}

function addFilter(name) {
  const values = [...new Set(rows.map((row) => cell(name, row)))].filter((value) => value !== null && value !== "");
  const menu = add(add(byId("controls"), "label", `${name in data.numbers ? label(name) : spaced(name)} `), "select");
  menu.dataset.name = name;
  menu.add(new Option("all", ""));
  for (const value of values.sort((a, b) => (a > b) - (a < b))) menu.add(new Option(spaced(String(value)), value));
  menu.addEventListener("change", () => {
    filters.set(name, menu.value);
    every.checked ||= !ofTheFronts.filter(passes).some(isDrawn);
    draw();
  });
}

function startChart() {
  [across, up].forEach((menu, index) => {
    for (const group of GROUPS) {
      const options = Object.assign(add(menu, "optgroup"), { label: group });
      for (const name in columns) if (columns[name].group === group) options.append(new Option(columns[name].words, name));
    }
    menu.value = data.axes[index];
  });
  every.parentElement.hidden = ofTheFronts.every(isDrawn);
  const heights = ofTheFronts.filter(passes).filter(isDrawn).map((row) => number(up.value, row));
  logarithmic.checked = Math.min(...heights) > 0 && Math.max(...heights) > 4 * Math.min(...heights);
  for (const control of [across, up, logarithmic, every]) control.addEventListener("change", draw);
  data.swept.forEach(addFilter);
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
}
