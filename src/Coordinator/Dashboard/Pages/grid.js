// The grid of a series' chains: a column for each model and a row for each replicate. It is a canvas, so that ten
// thousand chains cost one element. Arrow keys and clicks choose a chain.
import { el, kernelName, sweepsBases } from "./ui.js";

export const states = [
  { name: "waiting", color: "#dde2e6" },
  { name: "running", color: "#0072b2", sign: "•" },
  { name: "done", color: "#7fd1b9" },
  { name: "failed", color: "#d55e00", sign: "×" },
  { name: "not needed", color: "#eef6f3" },
];

const [left, top, gap] = [28, 66, 8];

export function chainGrid(onChoose) {
  const canvas = el("canvas", { tabIndex: 0, role: "application", "aria-label": "Chains. Choose one with the arrow keys." });
  const element = el("div", { className: "chains" }, canvas);
  let grid, size, columns, chosen = null;

  function draw() {
    const group = model => `${sweepsBases(model)}/${model.likelihood}`;
    const groups = [...new Set(grid.models.map(group))];
    size = Math.max(9, Math.min(26, Math.floor((element.clientWidth - left - 14 - gap * groups.length) / grid.models.length)));
    columns = grid.models.map((model, m) => left + m * size + gap * groups.indexOf(group(model)));
    const [width, height] = [Math.max(columns.at(-1) + size + 4, 220), top + grid.replicates * size + 2];
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = `${Math.min(11, size + 1)}px system-ui, sans-serif`;
    pen.textBaseline = "middle";
    label(pen);
    pen.textAlign = "center";
    for (let chain = 0; chain < grid.states.length; chain++) {
      const [x, y, state] = [columns[Math.floor(chain / grid.replicates)], top + (chain % grid.replicates) * size, states[grid.states[chain]]];
      pen.fillStyle = state.color;
      pen.fillRect(x, y, size - 1, size - 1);
      if (state.sign) {
        pen.fillStyle = "#fff";
        pen.fillText(state.sign, x + size / 2 - 0.5, y + size / 2);
      }
      if (chain === chosen) {
        pen.lineWidth = 2;
        pen.strokeRect(x + 0.5, y + 0.5, size - 2, size - 2);
      }
    }
  }

  function label(pen) {
    pen.fillStyle = "#56616a";
    grid.models.forEach((model, m) => {
      const first = m === 0 || columns[m] - columns[m - 1] > size;
      if (!sweepsBases(model)) {
        pen.save();
        pen.translate(columns[m] + size / 2, top - 4);
        pen.rotate(-Math.PI / 2);
        pen.fillText(kernelName(model.kernel), 0, 0);
        pen.restore();
      } else if (size >= 20 || model.bases % 5 === 0) {
        pen.fillText(model.bases, columns[m] + Math.max(0, size / 2 - 7), top - 9);
      }
      if (first && sweepsBases(model)) pen.fillText(`M, ${model.likelihood}`, columns[m], top - 26);
    });
    pen.textAlign = "right";
    for (let replicate = 0; replicate < grid.replicates; replicate += size < 14 ? 5 : 1) pen.fillText(replicate + 1, left - 6, top + (replicate + 0.5) * size);
  }

  function choose(model, replicate) {
    if (model < 0 || model >= grid.models.length || replicate < 0 || replicate >= grid.replicates) return;
    chosen = model * grid.replicates + replicate;
    draw();
    onChoose();
  }

  canvas.onclick = event => grid && choose(columns.findLastIndex(x => x <= event.offsetX), Math.floor((event.offsetY - top) / size));
  canvas.onkeydown = event => {
    const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1], Enter: [0, 0] }[event.key];
    if (!step || !grid) return;
    event.preventDefault();
    if (chosen === null) choose(0, 0); else choose(Math.floor(chosen / grid.replicates) + step[0], chosen % grid.replicates + step[1]);
  };

  return {
    element,
    chosen: () => chosen === null ? null : grid.firstChain + chosen,
    show(next) {
      grid = next;
      draw();
    },
  };
}
