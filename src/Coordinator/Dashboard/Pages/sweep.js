// One sweep: its progress, its chains, and what it has found so far.
import { badge, clock, controls, count, duration, el, fill, kernelName, progress, refreshNow, request, showFigures, sweepsBases, table, timeLeft, warning } from "./ui.js";
import { chainGrid, states } from "./grid.js";

const steps = {
  starting: "starting",
  replacingOutliers: "looking for outliers",
  fillingGaps: "filling gaps",
  findingChanges: "finding changes",
  findingSharedChanges: "finding the shared changes",
};

const inWords = name => name.replace(/[A-Z]/g, letter => ` ${letter.toLowerCase()}`);

function modelName(model) {
  if (sweepsBases(model)) return `Spline, M = ${model.bases}`;
  return model.bases == null ? kernelName(model.kernel) : `${kernelName(model.kernel)}, at most ${model.bases} coefficients`;
}

function chainFacts({ chain, node }) {
  const facts = {
    State: badge(chain.state),
    Node: node,
    Iteration: chain.iterations ? `${count(chain.iteration)} of ${count(chain.iterations)}` : "not needed: its model has had a first look only",
    "Last checkpoint": chain.checkpointed ? `iteration ${count(chain.checkpointed)}${chain.checkpointTime ? `, at ${clock(chain.checkpointTime)}` : ""}` : null,
    Restarts: count(chain.restarts),
    Accepted: Object.entries(chain.acceptance ?? {}).map(([move, share]) => `${inWords(move)} ${(100 * share).toFixed(share < 0.01 ? 2 : 0)}%`).join(", "),
  };
  return [
    el("h3", {}, `${modelName(chain)}, chain ${chain.replicate}`),
    el("dl", {}, Object.entries(facts).filter(([, value]) => value).flatMap(([name, value]) => [el("dt", {}, name), el("dd", {}, value)])),
    chain.error && warning(chain.error),
  ];
}

function traceFigure({ trace }) {
  return trace?.iteration.length > 1 ? [{
    id: "chain-trace",
    title: "Its trace",
    caption: "The log posterior on its latest node, burn-in included.",
    data: [{ x: trace.iteration, y: trace.logPosterior[0], mode: "lines", line: { color: "#0072b2", width: 1.2 } }],
    layout: { xaxis: { title: { text: "iteration" } }, yaxis: { title: { text: "log posterior" }, automargin: true } },
  }] : [];
}

export function sweepPage(main, id) {
  const [head, problem, findings, tables, key] = [el("div"), el("div"), el("div"), el("div"), el("div", { className: "row soft key" })];
  const [facts, trace, figures] = [el("div", { className: "card", id: "chain", "aria-live": "off" }), el("div"), el("div", { className: "figures" })];
  const [grid, series] = [chainGrid(refreshNow), el("select", { "aria-label": "Series", onchange: refreshNow })];
  const detail = el("div", { className: "figures", hidden: true }, facts, trace);
  const [overview, oneSeries] = [el("div", { id: "overview" }), el("h2", { hidden: true })];
  main.append(head, problem, overview, oneSeries, findings, el("div", { className: "card" }, el("div", { className: "row" }, el("h3", {}, "Chains"), series), grid.element, key), detail, figures, tables);

  // Figures and tables are costly, so each is fetched again only when it can have changed, and not every second.
  const seen = {};
  let unread = 0;
  async function whenChanged(name, version, urgent, update) {
    if (seen[name]?.version === version || (!urgent && Date.now() - seen[name]?.time < 3000)) return;
    await update();
    seen[name] = { version, time: Date.now() };
  }

  const heading = ({ sweep, report, canDelete }) => [
    el("h1", {}, sweep.name || sweep.id),
    el("p", { className: "soft" }, [
      sweep.id,
      sweep.submitter && `by ${sweep.submitter}`,
      sweep.priority !== 0 && `priority ${sweep.priority}`,
      sweep.preparing.length > 0 && `preparing: ${steps[sweep.preparing[0].step]}`,
      sweep.round ? `round ${sweep.round}` : `${count(sweep.iterations)} iterations a chain`,
      sweep.ended && `ran for ${duration(sweep.seconds)}`,
      sweep.provisional && "ended by its time limit, with the best answer so far",
    ].filter(Boolean).join(" · ")),
    el("div", { className: "card row" }, badge(sweep.state), progress(sweep),
      !sweep.round && el("span", { className: "soft" }, `${count(sweep.chains.done)} of ${count(sweep.chains.total)} chains`),
      timeLeft(sweep),
      controls(sweep, message => problem.replaceChildren(warning(message)), canDelete && (() => location.hash = "#/sweeps")),
      report && el("a", { className: "button main", href: report, target: "_blank", "data-key": "report" }, "Open the report")),
    ...sweep.problems.map(warning),
    ...sweep.notes.map(warning),
  ];

  return async about => {
    const sweep = await request(`api/v1/sweeps/${id}`);
    fill(series, sweep.series.map(one => one.name), names => names.map((name, s) => el("option", { value: s }, name)));
    series.hidden = sweep.series.length === 1;
    const s = series.value, base = `dashboard/sweeps/${id}`, own = sweep.series[s];
    const ready = sweep.study ? sweep.state === "finished" : own.published && !own.error;
    const hasOverview = sweep.series.length > 1 && !sweep.study;
    fill(head, { sweep: { ...sweep, series: null, study: null, offersSome: hasOverview && sweep.series.some(one => one.published && !one.error) }, report: ready && `${base}/report/${s}`, canDelete: about.acceptsSweeps }, heading);
    oneSeries.hidden = !hasOverview;
    oneSeries.textContent = `One series: ${own.name}`;
    if (hasOverview) {
      // The server reads a long sweep's results a few at a time.
      await whenChanged("overview", `${sweep.series.map(one => one.ended).join()}/${unread}`, unread > 0 || sweep.ended, async () => {
        const live = await request(`${base}/overview`);
        unread = live.unread;
        showOverview(overview, live);
      });
    }

    const chains = await request(`${base}/grid/${s}`);
    grid.show(chains);
    fill(key, states.map((_, state) => chains.states.split(state).length - 1), counts => [
      ...states.map((state, i) => el("span", {}, el("i", { style: `background: ${state.color}` }), `${count(counts[i])} ${state.name}`)),
      el("span", {}, "Click a chain, or use the arrow keys, to see it."),
    ]);
    if (grid.chosen() !== null) {
      const [chain, cluster] = await Promise.all([request(`${base}/chains/${grid.chosen()}`), request("api/v1/cluster")]);
      detail.hidden = false;
      fill(facts, { chain, node: cluster.nodes.find(node => node.id === chain.node)?.address ?? chain.node }, chainFacts);
      showFigures(trace, traceFigure(chain));
    }

    const stage = `${s}/${sweep.iterations}/${sweep.round}/${own.published}`;
    await whenChanged("findings", stage, true, async () => fill(findings, ready && !sweep.study ? await request(`${base}/findings/${s}`) : own.error, found => !found ? [] : !found.lines
      ? warning(found)
      : el("div", { className: "card", id: "findings" }, found.lines.map(line => el("p", { className: line.startsWith(" ") ? "detail" : "" }, line.trim())), found.warnings.map(warning))));
    await whenChanged("figures", `${stage}/${chains.models.filter(model => model.summary).length}`, !seen.figures?.version.startsWith(stage), async () => showFigures(figures, await request(`${base}/figures/${s}`)));
    if (sweep.study) {
      await whenChanged("tables", `${sweep.iterations}/${sweep.series.filter(one => one.published).length}`, sweep.ended, async () =>
        fill(tables, await request(`${base}/tables`), all => all.map(({ caption, rows }) => el("div", { className: "card" }, el("h3", {}, caption), table(rows[0], rows.slice(1))))));
    }
  };
}
