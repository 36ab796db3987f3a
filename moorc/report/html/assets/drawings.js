// Two small pictures. They are plain SVG, which is quick enough to follow a slider, and prints at any width.
const FRAME = { left: 62, right: 470, top: 10, bottom: 252 };

function shape(parent, tag, attributes, words = "") {
  const element = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = words;
  return element;
}

function ticks(low, high) {
  const power = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = [1, 2, 5, 10].map((each) => each * power).find((each) => (high - low) / each <= 7);
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, place) => (first + place) * step);
}

// Draws two axes, each given as its title and its ends. Returns the functions that place a value on them.
function frame(svg, [xTitle, left, right], [yTitle, bottom, top]) {
  svg.replaceChildren();
  const x = (value) => FRAME.left + ((value - left) / (right - left)) * (FRAME.right - FRAME.left);
  const y = (value) => FRAME.bottom - ((value - bottom) / (top - bottom)) * (FRAME.bottom - FRAME.top);
  for (const value of ticks(left, right)) {
    shape(svg, "line", { x1: x(value), x2: x(value), y1: FRAME.top, y2: FRAME.bottom + 4, class: "grid" });
    shape(svg, "text", { x: x(value), y: FRAME.bottom + 18, "text-anchor": "middle" }, figure(value));
  }
  for (const value of ticks(bottom, top)) {
    shape(svg, "line", { x1: FRAME.left - 4, x2: FRAME.right, y1: y(value), y2: y(value), class: value ? "grid" : "zero" });
    shape(svg, "text", { x: FRAME.left - 7, y: y(value) + 4, "text-anchor": "end" }, figure(value));
  }
  shape(svg, "text", { x: (FRAME.left + FRAME.right) / 2, y: 292, "text-anchor": "middle" }, xTitle);
  shape(svg, "text", { transform: `translate(13, ${(FRAME.top + FRAME.bottom) / 2}) rotate(-90)`, "text-anchor": "middle" }, yTitle);
  return [x, y];
}

function drawCash(svg, plain, discounted, colour) {
  const sums = [plain, discounted].map(cumulative);
  const [low, high] = [Math.min(0, ...sums.flat()), Math.max(0, ...sums.flat())];
  const [divisor, word] = high - low > 3e6 ? [1e6, "million"] : [1e3, "thousand"];
  const room = 0.04 * (high - low) || 1;
  const forLegend = high > 0.2 * (high - low) ? 0 : 4 * room; // which would lie on the line of zero
  const title = `Cumulative cash (${word} ${state.scenario.currency})`;
  const [x, y] = frame(svg, ["Years from today", 0, plain.length - 1], [title, (low - room) / divisor, (high + room + forLegend) / divisor]);
  ["Without interest", "Discounted"].forEach((words, place) => {
    const style = { stroke: colour, "stroke-width": 2.2, "stroke-dasharray": place ? "6 4" : "none", fill: "none" };
    shape(svg, "polyline", { points: sums[place].map((sum, year) => `${x(year)},${y(sum / divisor)}`).join(" "), ...style });
    shape(svg, "line", { x1: 74, x2: 100, y1: 22 + 17 * place, y2: 22 + 17 * place, ...style });
    shape(svg, "text", { x: 106, y: 26 + 17 * place, class: "haloed" }, words);
  });
}

// `cells` has a region's name and colour for each step up, and within that for each step across.
function drawMap(svg, across, up, cells, mark) {
  const [x, y] = frame(svg, across, up);
  const [width, height] = [(FRAME.right - FRAME.left) / cells[0].length, (FRAME.bottom - FRAME.top) / cells.length];
  const regions = new Map();
  cells.forEach((line, row) =>
    line.forEach((region, column) => {
      if (!regions.has(region)) regions.set(region, []);
      regions.get(region).push([FRAME.left + column * width, FRAME.bottom - (row + 1) * height]);
    }),
  );
  for (const [region, corners] of regions) {
    const outline = corners.map(([left, top]) => `M${left},${top}h${width}v${height}h${-width}z`).join("");
    shape(shape(svg, "path", { d: outline, fill: region.colour, "shape-rendering": "crispEdges" }), "title", {}, region.name);
  }
  for (const [region, corners] of [...regions].filter(([, own]) => own.length > 0.04 * cells.length * cells[0].length)) {
    const centre = [0, 1].map((side) => corners.reduce((sum, corner) => sum + corner[side], 0) / corners.length);
    const distance = ([left, top]) => Math.hypot(left - centre[0], top - centre[1]);
    const [left, top] = corners.reduce((nearest, each) => (distance(each) < distance(nearest) ? each : nearest));
    const inside = Math.min(Math.max(left + width / 2, FRAME.left + 40), FRAME.right - 40);
    shape(svg, "text", { x: inside, y: top + height, "text-anchor": "middle", class: "haloed" }, region.name);
  }
  for (const [stroke, thickness] of mark ? [["white", 5], ["black", 2]] : []) shape(svg, "circle", { cx: x(mark[0]), cy: y(mark[1]), r: 6, fill: "none", stroke, "stroke-width": thickness });
  return [...regions.keys()];
}
