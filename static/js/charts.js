// Values on hover, and dragging a period. The server draws the charts and gives each its data.

const parsed = new WeakMap();
const GRIP = 10; // how near an end of the period a drag must begin to move only that end

function dataOf(chart) {
  if (!parsed.has(chart)) parsed.set(chart, JSON.parse(chart.dataset.chart));
  return parsed.get(chart);
}

const between = (value, [from, to], [low, high]) => low + ((value - from) / (to - from)) * (high - low);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const nearest = (items, distance) => items.reduce((best, item) => (distance(item) < distance(best) ? item : best));

function pointer(chart, event) {
  const { frame, x, y } = dataOf(chart);
  const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(chart.getScreenCTM().inverse());
  return { x: clamp(between(at.x, frame, x), ...x), y: between(at.y, [frame[3], frame[2]], y) };
}

// Shade the chart between two values of x; with one value, draw a line there.
function mark(chart, from, to = from) {
  const { frame, x } = dataOf(chart);
  const shade =
    chart.querySelector(".marker") ?? chart.appendChild(document.createElementNS(chart.namespaceURI, "rect"));
  const left = between(from, x, frame);
  const shape = {
    class: "marker",
    x: left,
    y: frame[2],
    width: between(to, x, frame) - left + 0.7,
    height: frame[3] - frame[2],
  };
  for (const pair of Object.entries({ ...shape, fill: "#0b5c7d", opacity: from === to ? 1 : 0.25 })) {
    shade.setAttribute(...pair);
  }
}

function hover(chart, event) {
  const { lines, labels, places, decimal } = dataOf(chart);
  const at = pointer(chart, event);
  let readings = lines
    .filter(([, points]) => points.length)
    .map(([name, points]) => [name, ...nearest(points, ([x]) => Math.abs(x - at.x))])
    .filter(([, , y]) => y !== null);
  if (!readings.length) return;
  if (readings.length > 2) readings = [nearest(readings, ([, , y]) => Math.abs(y - at.y))];
  const x = readings[0][1];
  mark(chart, x);
  const tip = document.querySelector(".tooltip") ?? document.body.appendChild(document.createElement("div"));
  tip.className = "tooltip";
  tip.textContent = [
    nearest(labels, ([value]) => Math.abs(value - x))[1],
    ...readings.map(([name, , y]) => `${name}: ${y.toFixed(places).replace(".", decimal)}`),
  ].join("\n");
  tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 8)}px`;
  tip.style.top = `${event.clientY + 14}px`;
}

function clear() {
  for (const each of document.querySelectorAll(".tooltip, .marker")) each.remove();
}

let drag = null;

document.addEventListener("pointerdown", (event) => {
  const chart = event.target.closest?.("[data-period] [data-chart]");
  if (!chart) return;
  const { frame, x } = dataOf(chart);
  const [start, end, from] = [Number(chart.dataset.start), Number(chart.dataset.end), pointer(chart, event).x];
  const near = (edge) => Math.abs(between(edge, x, frame) - between(from, x, frame)) < GRIP;
  drag = { chart, start, end, from, grip: near(start) ? "start" : near(end) ? "end" : "both", period: null };
  chart.setPointerCapture(event.pointerId);
});

document.addEventListener("pointermove", (event) => {
  const chart = event.target.closest?.("[data-chart]");
  if (!drag) return chart ? hover(chart, event) : clear();
  const { start, end, from, grip } = drag;
  const [first, last] = dataOf(drag.chart).x;
  const now = pointer(drag.chart, event).x;
  const shift = clamp(now - from, first - start, last - end);
  drag.period = {
    start: [Math.min(now, end), end],
    end: [start, Math.max(now, start)],
    both: [start + shift, end + shift],
  }[grip];
  mark(drag.chart, ...drag.period);
});

document.addEventListener("pointerup", () => {
  if (drag?.period) {
    const form = document.getElementById(drag.chart.parentElement.dataset.period);
    const [start, end] = form.querySelectorAll("[name^=dragged_]");
    [start.value, end.value] = drag.period.map(Math.round);
    form.requestSubmit();
  }
  drag = null;
});

document.addEventListener("pointercancel", () => {
  drag = null;
  clear();
});
