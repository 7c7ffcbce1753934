"use strict";

const PRINTED_WIDTH = 680;  // pixels; fits A4 and Letter
const PRINTED_HEIGHT = 165;  // of a plot; three rows fit a sheet
const IS_TOUCHED = matchMedia("(pointer: coarse)").matches;
const CONFIG = {
  displaylogo: false, doubleClick: "reset", showTips: false, displayModeBar: IS_TOUCHED || "hover",
  modeBarButtons: [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "resetScale2d", "toImage"]],
};

let isPrinting = false;

async function unpacked(id) {
  const bytes = Uint8Array.from(atob(document.getElementById(id).textContent), letter => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

// Words go in as text, never as markup.
function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

// What the pointer shows: a point's own note, or else its values with their units.
function explain(trace, layout) {
  if (trace.hoverinfo === "skip") return;
  const value = (name, axis) => axis.ticktext ? `%{${name}}` : `%{${name}:.6~g} ${axis.unit}`;
  let shown;
  if (trace.notes) {
    trace.hovertext = trace.notes;
    shown = "%{hovertext}";
  } else if (layout.polar) {
    shown = `%{theta}, ${value("r", layout.polar.radialaxis)}`;
  } else if (trace.guide && !trace.marker) {
    trace.hoverinfo = "skip";
    return;
  } else {
    shown = value("x", layout.xaxis) + (trace.guide ? "" : `, ${value("y", layout.yaxis)}`);
    if (trace.cellNames) {
      const [columns, rows] = trace.cellNames;
      trace.hovertext = rows.map(row => columns.map(column => `${column}, ${row}`));
      shown = "%{hovertext}";
    }
    if (trace.z) shown += `<br>${trace.text ? "%{text}" : value("z", trace)}`;
  }
  trace.hovertemplate = `${shown}<extra>${trace.name ? "%{fullData.name}" : ""}</extra>`;
}

function layoutOf(panel, width) {
  const layout = structuredClone(panel.layout);
  const keys = panel.traces.filter(trace => trace.showlegend);
  const keyWidths = keys.map(key => 48 + 6.5 * key.name.length);
  const legendRows = keyWidths.reduce((sum, each) => sum + each, 0) < width - 72 ? 1 :
      Math.ceil(keys.length / Math.max(1, Math.floor((width - 72) / Math.max(...keyWidths))));
  const legendHeight = keys.length ? 12 + 20 * (Math.min(legendRows, 6) + Boolean(layout.legend.title.text)) : 0;
  const isSquare = layout.polar || layout.yaxis.scaleanchor;
  const plotHeight = isPrinting ? PRINTED_HEIGHT :
      Math.max(200, Math.min(96 * panel.inches, isSquare ? width - 80 : width, 440));
  for (const axis of layout.polar ? [] : [layout.xaxis, layout.yaxis]) {
    Object.assign(axis, {zeroline: false, showline: true, ticks: "outside", gridcolor: "#ececec", automargin: true});
    axis.title.standoff = 6;
    if (axis.type === "linear" && !axis.ticktext) axis.tickformat = ".10~f";
  }
  return Object.assign(layout, {
    width, height: plotHeight + 75 + legendHeight, font: {size: 12, color: "#1a1a1a"},
    margin: {l: 58, r: layout.polar ? 40 : 14, t: 26, b: 49 + legendHeight}, hovermode: "closest", barmode: "overlay",
    plot_bgcolor: panel.traces.find(trace => trace.z)?.missing.replace(/.*,0\)$/, "white") ?? "white",
    // On a phone a swipe scrolls, until the reader picks a tool.
    dragmode: IS_TOUCHED ? false : "zoom", showlegend: keys.length > 0, uirevision: "kept",
    legend: {...layout.legend, orientation: "h", x: 0, y: -46 / plotHeight, yanchor: "top", tracegroupgap: 0},
  });
}

function plot(figure) {
  const width = isPrinting ? parseFloat(figure.style.getPropertyValue("--printed")) : figure.clientWidth;
  const {panel} = figure;
  if (!panel.traces || width === figure.drawnWidth) return;
  figure.drawnWidth = width;
  panel.traces.forEach(trace => explain(trace, panel.layout));
  return Plotly.react(figure.lastChild, panel.traces, layoutOf(panel, width), CONFIG);
}

function fill(figure, panel) {
  const share = panel.share > 0.55 ? 100 : panel.share > 0.27 ? 50 : 33;
  if (figure.panel?.traces && !panel.traces) Plotly.purge(figure.lastChild);
  if (!figure.panel?.traces || !panel.traces) figure.replaceChildren(...["figcaption", "div"].map(tag => add(figure, tag)));
  Object.assign(figure, {panel, drawnWidth: 0});
  figure.style.cssText = `--share: ${share}%; --printed: ${PRINTED_WIDTH / (share === 100 ? 1 : 2)}px`;
  figure.firstChild.textContent = panel.title;
  if (panel.picture) add(figure.lastChild, "img", {src: panel.picture, alt: panel.title});
  if (panel.table) {
    const table = add(figure.lastChild, "table");
    panel.table.forEach((cells, number) => {
      const row = add(table, "tr");
      cells.forEach(textContent => add(row, number ? "td" : "th", {textContent}));
    });
  }
}

function addControl(section, control, show) {
  const label = add(section, "label", {className: "control"});
  add(label, "span", {textContent: control.label});
  const slider = add(label, "input", {type: "range", max: control.values.length - 1, value: control.start});
  const output = add(label, "output", {textContent: control.values[control.start]});
  if (control.of > control.values.length)
    add(label, "small", {textContent: `${control.values.length} of its ${control.of} values`});
  slider.oninput = () => {
    output.textContent = control.values[slider.value];
    show();
  };
  return slider;
}

// Returns the function that draws the section as its controls stand.
function addSection(page, isFirst) {
  const section = add(document.getElementById("pages"), "section");
  add(section, "h2", {textContent: page.heading});
  const facts = add(section, "p", {className: "facts"});
  const sliders = page.controls.map(control => addControl(section, control, show));
  const panels = add(section, "div", {className: "panels"});

  function show() {
    const view = page.views[sliders.reduce((index, slider) => index * (+slider.max + 1) + +slider.value, 0)];
    // The first page's facts stand under the verdict, unless a control changes them.
    if (!isFirst || sliders.length) facts.textContent = view.facts.join("; ");
    view.panels.forEach((panel, place) => fill(panels.children[place] ?? add(panels, "figure"), panel));
    return Promise.all([...panels.children].map(figure => plot(figure)));
  }
  return show;
}

async function start() {
  const [library, pages] = await Promise.all([unpacked("library"), unpacked("plots")]);
  add(document.head, "script", {textContent: library});
  document.getElementById("pages").replaceChildren();
  document.querySelector(".hint").hidden = false;
  for (const [number, page] of JSON.parse(pages).entries()) {
    await addSection(page, number === 0)();
    await new Promise(resolve => setTimeout(resolve));  // lets the browser paint
  }

  const figures = [...document.querySelectorAll("figure")];
  const fit = () => figures.forEach(figure => plot(figure));
  addEventListener("resize", fit);
  addEventListener("beforeprint", () => { isPrinting = true; fit(); });
  addEventListener("afterprint", () => { isPrinting = false; fit(); });
  fit();
  document.body.dataset.ready = "yes";
}

// An older browser keeps the still picture.
if (window.DecompressionStream) start();
