// The nodes, their load over time, the timeline of their chains, and recent events.
import { badge, count, el, fill, request, showFigures, table } from "./ui.js";

const outcomes = {
  finished: { name: "finished", color: "#009e73" },
  running: { name: "running", color: "#0072b2" },
  stopped: { name: "handed over", color: "#9a9a9a" },
  lost: { name: "lost with its node", color: "#d55e00", symbol: "x" },
  failed: { name: "failed", color: "#222222", symbol: "diamond" },
};

// Plotly reads dates as wall-clock text.
const wallClock = time => new Date(time - 60000 * new Date(time).getTimezoneOffset()).toISOString().slice(0, -1);

// Chains that share a node at the same time get lanes of their own.
function timeline(stints) {
  const lanes = new Map(stints.map(stint => [stint.node, []]));
  for (const stint of stints) {
    const ends = lanes.get(stint.node);
    const free = ends.findIndex(end => end <= stint.start);
    stint.lane = free < 0 ? ends.length : free;
    ends[stint.lane] = stint.outcome === "running" ? Infinity : stint.end;
  }
  const ids = [...lanes.keys()];
  const place = stint => ids.indexOf(stint.node) + 0.8 * ((stint.lane + 0.5) / lanes.get(stint.node).length - 0.5);
  const width = Math.max(1.5, Math.min(16, 150 / (ids.length * Math.max(...[...lanes.values()].map(ends => ends.length)))));
  const data = Object.entries(outcomes).map(([outcome, { name, color, symbol }]) => {
    const own = stints.filter(stint => stint.outcome === outcome);
    return {
      name,
      mode: "lines+markers",
      x: own.flatMap(stint => [wallClock(stint.start), wallClock(stint.end), null]),
      y: own.flatMap(stint => [place(stint), place(stint), null]),
      text: own.flatMap(stint => [stint.chain, stint.chain, ""]),
      hoverinfo: "text+name",
      line: { color, width },
      marker: symbol
        ? { color, symbol, size: own.flatMap(() => [0, width + 8, 0]), opacity: 1, line: { color: "#fff", width: 1 } }
        : { symbol: "line-ns", size: width, line: { color: "#fff", width: own.length < 300 ? 1 : 0 } },
    };
  });
  return {
    id: "timeline",
    title: "Chains on nodes",
    caption: "Each bar is one stay of a chain on a node. After a loss, its chains start again on other nodes.",
    data,
    layout: { showlegend: true, xaxis: { type: "date" }, yaxis: { type: "linear", tickvals: ids.map((_, i) => i), ticktext: ids, range: [ids.length - 0.5, -0.5], automargin: true, showgrid: false, zeroline: false } },
  };
}

function loadFigures(samples) {
  const x = samples.map(sample => wallClock(sample.time));
  const line = (name, color, value) => ({ name, x, y: samples.map(value), mode: "lines", line: { color, width: 1.5 } });
  const layout = (unit, showlegend) => ({ showlegend, xaxis: { type: "date" }, yaxis: { title: { text: unit }, rangemode: "tozero", automargin: true } });
  return [{
    id: "throughput",
    title: "Throughput",
    caption: "Over all chains. An iteration costs more in a longer series.",
    data: [line("iterations", "#0072b2", sample => sample.iterationsPerSecond)],
    layout: layout("iterations a second", false),
  }, {
    id: "memory",
    title: "Memory",
    caption: "Resident, with the coordinators'.",
    data: [line("all members", "#0072b2", sample => sample.memoryBytes / 2 ** 20), line("the largest", "#d55e00", sample => sample.largestMemoryBytes / 2 ** 20)],
    layout: layout("MiB", true),
  }];
}

const eventTime = time => new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "medium" });

export function clusterPage(main) {
  const [tiles, nodes, figures, events] = [el("div", { className: "tiles" }), el("div", { className: "card" }), el("div"), el("ul", { className: "events", tabIndex: 0 })];
  const load = el("div", { className: "figures" });
  main.append(el("h1", {}, "Cluster"), tiles, nodes, load, figures, el("div", { className: "card" }, el("h3", {}, "Recent events"), events));

  return async () => {
    const cluster = await request("api/v1/cluster");
    const up = cluster.nodes.filter(node => node.state === "up");
    const sampling = up.filter(node => node.threads > 0 || !node.coordinator).length;
    const sum = value => up.reduce((total, node) => total + value(node), 0);
    const busy = node => Math.min(node.chains, node.threads);
    const memory = bytes => `${count(bytes / 2 ** 20)} MiB`;
    fill(tiles, [
      [count(sampling), sampling === 1 ? "node up" : "nodes up"],
      [`${count(sum(busy))} of ${count(sum(node => node.threads))}`, "cores in use"],
      [count(sum(node => node.iterationsPerSecond)), "iterations a second"],
      [memory(sum(node => node.memoryBytes)), "memory"],
    ], all => all.map(([value, label]) => el("div", { className: "card" }, el("b", {}, value), el("span", { className: "soft" }, label))));
    fill(nodes, cluster.nodes, all => table(["Node", "State", "Role", "Cores in use", "Chains", "Memory", "Iterations a second"], all.map(node => [
      node.address,
      badge(node.state),
      node.leading ? "coordinator" : node.coordinator ? "standby" : "node",
      ...node.state === "up" ? [`${busy(node)} of ${node.threads}`, count(node.chains), memory(node.memoryBytes), count(node.iterationsPerSecond)] : ["", "", "", ""],
    ])));
    fill(events, cluster.events, all => all.map(event => el("li", {}, el("time", {}, eventTime(event.time)), event.text)));
    const [stints, samples] = await Promise.all([request("dashboard/timeline"), request("dashboard/load")]);
    showFigures(load, samples.length > 1 ? loadFigures(samples) : []);
    showFigures(figures, stints.length ? [timeline(stints)] : []);
  };
}
