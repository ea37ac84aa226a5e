// The list of sweeps.
import { badge, controls, count, el, fill, progress, request, table, timeLeft, warning } from "./ui.js";

export function sweepsPage(main) {
  const [problem, list] = [el("div"), el("div", { className: "card" }, "Loading…")];
  main.append(el("h1", {}, "Sweeps"), el("p", { className: "soft" }, "The latest first."), problem, list);

  const row = sweep => [
    el("td", { className: "name" }, el("a", { href: `#/sweep/${sweep.id}`, "data-key": sweep.id }, sweep.name || sweep.id)),
    badge(sweep.state),
    progress(sweep),
    `${count(sweep.chains.done)} of ${count(sweep.chains.total)}${sweep.chains.failed ? `, ${count(sweep.chains.failed)} failed` : ""}`,
    timeLeft(sweep),
    new Date(sweep.submitted).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" }),
    el("div", { className: "row" }, controls(sweep, message => problem.replaceChildren(warning(message)))),
  ];

  return async () => fill(list, (await request("api/v1/sweeps")).slice(0, 300), sweeps => sweeps.length
    ? table(["Sweep", "State", "Progress", "Chains", "Time left", "Submitted", "Actions"], sweeps.map(row))
    : [el("p", {}, "No sweeps yet. ", el("a", { href: "#/submit" }, "Submit a file"), ", or run:"), el("pre", {}, `sde run FILE --server ${location.origin}`)]);
}
