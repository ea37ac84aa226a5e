// Draws figures into a page. The report and the dashboard both use it. Text from users goes in as text only.
"use strict";

const figureLayout = {
  font: { family: "system-ui, sans-serif", size: 13, color: "#222" },
  margin: { l: 56, r: 12, t: 26, b: 48 },
  legend: { orientation: "h", x: 0, y: 0.93, yref: "container", yanchor: "top", bgcolor: "rgba(0,0,0,0)", font: { size: 11 }, itemwidth: 30 },
  hovermode: "closest",
  uirevision: "keep the zoom when the data change",
};

function canDrawSurfaces() {
  return document.createElement("canvas").getContext("webgl") !== null;
}

const scales = { linear: "Frequency", log: "Log frequency", period: "Period" };
const decibelsInALog = 10 / Math.LN10;
const roomForThreeLabels = 170;

// The reader's choices hold for all the spectra of a container, so that segments stay comparable, and outlast new data.
function viewOf(element) {
  return { scale: element.figure.views.opensLogarithmic ? "log" : "linear", decibels: false, ...element.parentElement.chosenView };
}

function chooseView(container, choice) {
  container.chosenView = { ...container.chosenView, ...choice };
  for (const element of container.children) if (element.figure?.views) drawFigure(element, element.figure);
}

function viewButtons(element) {
  const group = Object.assign(document.createElement("div"), { className: "views" });
  group.setAttribute("role", "group");
  group.setAttribute("aria-label", "View");
  for (const [name, textContent] of Object.entries({ ...scales, decibels: "Decibels" })) {
    const onclick = () => chooseView(element.parentElement, name in scales ? { scale: name } : { decibels: !viewOf(element).decibels });
    group.append(Object.assign(document.createElement("button"), { type: "button", name, textContent, onclick }));
  }
  return group;
}

// A spectrum arrives as natural log PSD against frequency. Log and period axes have no place for frequency zero.
function inView({ data, layout, views }, { scale, decibels }, width) {
  const isMap = data[0].type === "heatmap";
  const along = isMap ? "y" : "x";
  const place = frequency => scale === "period" ? 1 / frequency : frequency;
  const level = logPsd => decibels ? logPsd * decibelsInALog : logPsd;
  const levelTitle = { text: decibels ? "PSD (dB)" : "log PSD" };
  const traces = data.map(trace => {
    const kept = values => values.filter((_, j) => scale === "linear" || trace[along][j] > 0);
    const places = kept(trace[along]).map(place);
    return isMap
      ? { ...trace, y: places, z: kept(trace.z).map(row => row.map(level)), colorbar: { ...trace.colorbar, title: { ...trace.colorbar.title, ...levelTitle } } }
      : { ...trace, x: places, y: kept(trace.y).map(level) };
  });

  const axes = structuredClone(layout);
  const axis = axes[`${along}axis`];
  if (scale !== "linear") {
    const range = [views.lowestFrequency, axis.range[1]].map(frequency => Math.log10(place(frequency))).sort((a, b) => a - b);
    // Asked for one tick a decade, Plotly labels the powers of ten; for two, 2 and 5 as well; for more, every digit.
    const decades = range[1] - range[0];
    const ticksADecade = isMap || width / decades > roomForThreeLabels ? 2 : 1;
    Object.assign(axis, { type: "log", range, tickformat: "~g", hoverformat: ".7~g", nticks: Math.ceil(ticksADecade * decades) });
  }
  if (scale === "period") axis.title.text = views.periodTitle;
  if (!isMap) axes.yaxis.title = levelTitle;
  return { data: traces, layout: { ...axes, uirevision: `${scale}/${decibels}` } };
}

// Fills a <figure> element, or updates the one that is there.
function drawFigure(element, figure) {
  element.figure = figure;
  if (!element.firstChild) {
    element.append(document.createElement("h3"), document.createElement("div"), document.createElement("figcaption"));
    if (figure.views) element.firstChild.after(viewButtons(element));
  }
  const [title, caption] = [element.firstChild, element.lastChild];
  const plot = caption.previousSibling;
  const view = figure.views && viewOf(element);
  for (const button of element.querySelectorAll(".views button")) {
    button.setAttribute("aria-pressed", button.name in scales ? button.name === view.scale : view.decibels);
  }
  const shown = view ? inView(figure, view, element.clientWidth) : figure;
  title.textContent = figure.title;
  caption.textContent = figure.caption;
  plot.classList.add("plot");
  plot.setAttribute("role", "img");
  plot.setAttribute("aria-label", figure.title);
  if (typeof Plotly === "undefined") {
    plot.classList.remove("plot");
    caption.textContent = "This page was moved away from plotly.min.js, which draws its figures. `sde report` saves a report as a single file.";
    return Promise.resolve();
  }
  const layout = { ...structuredClone(figureLayout), ...shown.layout };
  if (layout.scene) {
    if (!canDrawSurfaces()) {
      plot.classList.remove("plot");
      caption.textContent = "This browser has no WebGL. The surface is in the results' figures folder.";
      return Promise.resolve();
    }
    layout.margin = { l: 0, r: 0, t: 0, b: 0 };
    layout.font.size = 11;
    Object.assign(layout.scene, { aspectratio: { x: 1.3, y: 1.3, z: 0.6 }, camera: { eye: { x: -1.45, y: -1.45, z: 0.9 }, center: { x: 0, y: 0, z: -0.25 } } });
  }
  return Plotly.react(plot, shown.data, layout, {
    responsive: true,
    displaylogo: false,
    modeBarButtonsToRemove: ["select2d", "lasso2d"],
    toImageButtonOptions: { format: "svg", filename: figure.id },
  });
}

// A browser allows few WebGL plots at once, so each figure is drawn when it first comes near the screen.
function drawWhenSeen(element, figure) {
  const watcher = new IntersectionObserver(entries => {
    if (entries.some(entry => entry.isIntersecting)) {
      watcher.disconnect();
      drawFigure(element, figure);
    }
  }, { rootMargin: "400px" });
  if (figure.layout.scene) watcher.observe(element); else drawFigure(element, figure);
}
