// Chooses the page from the address, and refreshes it once a second while it is visible.
import { Refusal, fill, request, warning } from "./ui.js";
import { clusterPage } from "./cluster.js";
import { sweepsPage } from "./sweeps.js";
import { sweepPage } from "./sweep.js";
import { submitPage } from "./submit.js";

const main = document.getElementById("page");
const link = document.getElementById("link");
const outage = document.getElementById("outage");
const pages = { cluster: clusterPage, sweeps: sweepsPage, sweep: sweepPage, submit: submitPage };
let refresh, timer, busy = false, askedAgain = false;

function open() {
  const [, name, id] = location.hash.split("/");
  const page = Object.hasOwn(pages, name) ? name : "sweeps";
  main.querySelectorAll(".js-plotly-plot").forEach(plot => Plotly.purge(plot));
  main.replaceChildren();
  for (const tab of document.querySelectorAll("nav a")) {
    if (tab.hash.startsWith(`#/${page}`)) tab.setAttribute("aria-current", "page"); else tab.removeAttribute("aria-current");
  }
  refresh = pages[page](main, encodeURIComponent(id ?? ""));
  tick();
}

function showLink(answered) {
  const inOutage = outage.hasChildNodes();
  const isLive = answered && !inOutage;
  link.textContent = isLive ? "Live" : inOutage ? "Database unavailable" : "Reconnecting…";
  link.className = isLive ? "" : "lost";
  main.classList.toggle("stale", !isLive);
}

async function tick() {
  askedAgain = busy;
  if (busy) return;
  clearTimeout(timer);
  busy = true;
  const started = refresh;
  try {
    if (!document.hidden) {
      const about = await request("dashboard/about");
      fill(outage, about.outage, text => text && warning(text));
      if (about.outage) showLink(true);
      document.querySelector('nav a[href="#/submit"]').hidden = !about.acceptsSweeps;
      await started(about);
      showLink(true);
    }
  } catch (error) {
    if (error instanceof Refusal && started === refresh) {
      main.replaceChildren(warning(error.message));
      refresh = () => {};
    } else {
      showLink(false);
    }
  }
  busy = false;
  timer = setTimeout(tick, started === refresh && !askedAgain ? 1000 : 0);
}

addEventListener("hashchange", open);
addEventListener("refresh", tick);
open();
