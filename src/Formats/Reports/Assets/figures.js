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

// Fills a <figure> element, or updates the one that is there.
function drawFigure(element, figure) {
  if (!element.firstChild) {
    element.append(document.createElement("h3"), document.createElement("div"), document.createElement("figcaption"));
  }
  const [title, plot, caption] = element.children;
  title.textContent = figure.title;
  caption.textContent = figure.caption;
  plot.classList.add("plot");
  plot.setAttribute("role", "img");
  plot.setAttribute("aria-label", figure.title);
  const layout = { ...structuredClone(figureLayout), ...figure.layout };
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
  return Plotly.react(plot, figure.data, layout, {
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
