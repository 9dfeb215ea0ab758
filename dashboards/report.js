"use strict";

const figures = JSON.parse(document.getElementById("figures").textContent);
const tableExports = JSON.parse(document.getElementById("exports").textContent);
const FILTERS = ["solver", "method", "perturbation"];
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

function draw(section) {
  const { traces, layout } = figures[section.id];
  const passes = currentFilter();
  const passing = traces.filter((trace) => passes(trace.meta));
  const view = chooseView(section.querySelector("select"), passing);
  const shown = passing.filter((trace) => !trace.meta.view || trace.meta.view === view);
  // Plotly writes the axes' ranges into the layout that it is given.
  const freshLayout = structuredClone({ ...SHARED_LAYOUT, ...layout });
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

document.addEventListener("click", ({ target }) => {
  const section = target.closest("section");
  if (target.dataset.export) {
    download(`${section.id}.${target.dataset.export}`, tableExports[section.id][target.dataset.export]);
  } else if (target.dataset.image) {
    const size = { width: 900, height: 520, scale: target.dataset.image === "png" ? 2 : 1 };
    Plotly.downloadImage(section.querySelector(".plot"), { format: target.dataset.image, filename: section.id, ...size });
  }
});

document.addEventListener("change", ({ target }) => {
  if (target.matches("select")) draw(target.closest("section"));
  else refresh();
});

refresh();
