// The list of sweeps. The server searches, sorts and pages it.
import { badge, controls, count, duration, el, fill, progress, refreshNow, send, size, table, timeLeft, warning } from "./ui.js";

const pageSize = 50;

// A column is its heading, the name that it is sorted by, and whether that order starts from the largest.
const columns = [
  ["Sweep", "name"], ["ID", "id"], ["State", "state"], ["Progress"], ["Submitter", "submitter"], ["Submitted", "submitted", true],
  ["Duration", "duration", true], ["Size", "size", true], ["Actions"],
];

// It outlives the page, so that a list is as it was left on coming back from a sweep.
const view = { search: "", sort: "submitted", reverse: false, offset: 0 };

function change(next) {
  Object.assign(view, { offset: 0 }, next);
  refreshNow();
}

function heading([name, sort, fromLargest = false]) {
  if (!sort) return name;
  const isSorted = view.sort === sort;
  const descends = fromLargest !== view.reverse;
  const order = isSorted ? { "aria-sort": descends ? "descending" : "ascending" } : {};
  const button = el("button", { className: "sort", "data-key": `sort/${sort}`, onclick: () => change({ sort, reverse: isSorted && !view.reverse }) }, name, isSorted && (descends ? " ▾" : " ▴"));
  return el("th", { scope: "col", ...order }, button);
}

function pager({ offset, shown, total }) {
  const button = (label, to, disabled) => el("button", { disabled, "data-key": label, onclick: () => change({ offset: to }) }, label);
  return total > 0 && [
    el("span", { className: "soft" }, `${count(offset + 1)} to ${count(offset + shown)} of ${count(total)}`),
    total > pageSize && button("Previous", Math.max(0, offset - pageSize), offset === 0),
    total > pageSize && button("Next", offset + pageSize, offset + shown >= total),
  ];
}

export function sweepsPage(main) {
  const problem = el("div");
  const list = el("div", { className: "card", id: "sweeps" }, "Loading…");
  const pages = el("div", { className: "row", id: "pages" });
  const search = el("input", { type: "search", value: view.search, maxLength: 200, size: 34, placeholder: "Search id, name, submitter or state", "aria-label": "Search", oninput: () => change({ search: search.value }) });
  main.append(el("h1", {}, "Sweeps"), el("div", { className: "row apart" }, search, pages), problem, list);

  const row = (sweep, canDelete) => [
    el("td", { className: "name" }, el("a", { href: `#/sweep/${sweep.id}`, "data-key": sweep.id }, sweep.name || sweep.id)),
    el("td", { className: "name" }, el("code", {}, sweep.id)),
    [badge(sweep.state), sweep.priority !== 0 && el("div", { className: "soft" }, `priority ${sweep.priority}`)],
    [...progress(sweep), el("div", {}, sweep.chains.failed > 0 && `${count(sweep.chains.failed)} chains failed `, timeLeft(sweep))],
    el("td", { className: "name short" }, sweep.submitter),
    new Date(sweep.submitted).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" }),
    duration(sweep.seconds),
    size(sweep.storedBytes),
    el("div", { className: "row" }, controls(sweep, message => problem.replaceChildren(warning(message)), canDelete && refreshNow)),
  ];

  function content({ sweeps, search, canDelete }) {
    if (sweeps.length) return table(columns.map(heading), sweeps.map(sweep => row(sweep, canDelete)));
    if (search.trim()) return el("p", {}, "No sweep matches.");
    const server = new URL(".", location.href).href.replace(/\/$/, "");
    return [el("p", {}, "No sweeps yet. ", el("a", { href: "#/submit" }, "Submit a file"), ", or run:"), el("pre", {}, `sde run FILE --server ${server}`)];
  }

  return async about => {
    const asked = { ...view };
    const response = await send(`api/v1/sweeps?${new URLSearchParams({ ...asked, limit: pageSize })}`);
    const sweeps = await response.json();
    const total = Number(response.headers.get("X-Total-Count"));

    // The last page has been emptied by deletions.
    if (asked.offset > 0 && sweeps.length === 0) return change({ offset: Math.max(0, asked.offset - pageSize) });
    fill(list, { sweeps, ...asked, canDelete: about.acceptsSweeps }, content);
    fill(pages, { offset: asked.offset, shown: sweeps.length, total }, pager);
  };
}
