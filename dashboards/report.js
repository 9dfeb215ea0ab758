"use strict";

const figures = JSON.parse(document.getElementById("figures").textContent);
const tableExports = JSON.parse(document.getElementById("exports").textContent);
const FILTERS = ["solver", "method", "perturbation"];
const NARROW = matchMedia("(max-width: 600px)");
const SHARED_LAYOUT = {
  margin: { t: 10, r: 10, b: 40, l: 50 },
  font: { family: "system-ui, sans-serif", size: 12 },
  hovermode: "closest",
  showlegend: true,
};

// Returns a test of whether something with these labels passes the filters.
function currentFilter() {
  const off = [...document.querySelectorAll("#filters input:not(:checked)")];
  return (labels) => !off.some((box) => labels[box.name] === box.value);
}

function chooseView(select, traces) {
  const views = [...new Set(traces.map((trace) => trace.meta.view).filter(Boolean))];
  const wanted = select.value;
  select.replaceChildren(...views.map((view) => new Option(view, view)));
  if (views.includes(wanted)) select.value = wanted;
  select.hidden = views.length === 0;
  return select.value;
}

function withOneLegendEntryEach(traces) {
  const listed = new Set();
  return traces.map((trace) => {
    const showlegend = trace.showlegend !== false && !listed.has(trace.name);
    if (showlegend) listed.add(trace.name);
    return { ...trace, showlegend };
  });
}

// A legend at the side would leave no room, and more ticks would overprint.
function fitNarrow(layout) {
  layout.legend = { ...layout.legend, orientation: "h", x: 0, y: 1, yanchor: "bottom" };
  layout.xaxis = { ...layout.xaxis, nticks: 5 };
}

function draw(section) {
  const { traces, layout } = figures[section.id];
  const passes = currentFilter();
  const passing = traces.filter((trace) => passes(trace.meta));
  const view = chooseView(section.querySelector("select"), passing);
  const shown = passing.filter((trace) => !trace.meta.view || trace.meta.view === view);
  // Plotly writes the axes' ranges into the layout that it is given.
  const freshLayout = structuredClone({ ...SHARED_LAYOUT, ...layout });
  if (NARROW.matches) fitNarrow(freshLayout);
  const config = { responsive: true, displayModeBar: false };
  return Plotly.react(section.querySelector(".plot"), withOneLegendEntryEach(shown), freshLayout, config);
}

async function refresh() {
  const passes = currentFilter();
  for (const element of document.querySelectorAll(FILTERS.map((name) => `[data-${name}]`).join())) {
    element.hidden = !passes(element.dataset);
  }
  await Promise.all([...document.querySelectorAll("section.figure")].map(draw));
  document.body.dataset.ready = "true";
}

function download(name, content) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content], { type: "text/plain;charset=utf-8" }));
  link.download = name;
  link.click();
  URL.revokeObjectURL(link.href);
}

// The rows that the page shows, in its order.
function exportTable(section, ending) {
  const [head, rows, foot] = tableExports[section.id][ending];
  const shown = [...section.querySelectorAll("tbody tr:not([hidden])")];
  download(`${section.id}.${ending}`, [head, ...shown.map((row) => rows[row.dataset.row]), foot].join(""));
}

// Numbers begin with the largest, where a missing one counts as the largest of all.
function sortBy(head) {
  const isNumber = head.classList.contains("number");
  const isDescending = head.ariaSort ? head.ariaSort === "ascending" : isNumber;
  for (const other of head.parentElement.children) other.ariaSort = null;
  head.ariaSort = isDescending ? "descending" : "ascending";
  const text = (row) => row.cells[head.cellIndex].textContent;
  const number = (row) => Number(text(row).replaceAll(",", "").match(/-?[\d.]+(e[+-]?\d+)?/)?.[0] ?? Number.MAX_VALUE);
  const natural = new Intl.Collator(undefined, { numeric: true }).compare;
  const compare = isNumber ? (a, b) => number(a) - number(b) : (a, b) => natural(text(a), text(b));
  const body = head.closest("table").tBodies[0];
  body.append(...[...body.rows].sort((a, b) => (isDescending ? compare(b, a) : compare(a, b))));
}

document.addEventListener("click", ({ target }) => {
  const section = target.closest("section");
  if (target.closest("th")) {
    sortBy(target.closest("th"));
  } else if (target.dataset.export) {
    exportTable(section, target.dataset.export);
  } else if (target.dataset.image) {
    const size = { width: 900, height: 520, scale: target.dataset.image === "png" ? 2 : 1 };
    Plotly.downloadImage(section.querySelector(".plot"), { format: target.dataset.image, filename: section.id, ...size });
  }
});

document.addEventListener("change", ({ target }) => {
  if (target.matches("select")) draw(target.closest("section"));
  else refresh();
});

NARROW.addEventListener("change", refresh);
refresh();
