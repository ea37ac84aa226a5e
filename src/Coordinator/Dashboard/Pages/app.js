// Chooses the page from the address, and refreshes it once a second while it is visible.
import { Refusal, request, warning } from "./ui.js";
import { clusterPage } from "./cluster.js";
import { sweepsPage } from "./sweeps.js";
import { sweepPage } from "./sweep.js";
import { submitPage } from "./submit.js";

const main = document.getElementById("page");
const link = document.getElementById("link");
const pages = { cluster: clusterPage, sweeps: sweepsPage, sweep: sweepPage, submit: submitPage };
let refresh, timer, about, busy = false;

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

async function tick() {
  if (busy) return;
  clearTimeout(timer);
  busy = true;
  const started = refresh;
  try {
    if (!document.hidden) {
      about ??= await request("dashboard/about");
      document.querySelector('nav a[href="#/submit"]').hidden = !about.acceptsSweeps;
      await started(about);
      link.textContent = "Live";
      link.className = "";
    }
  } catch (error) {
    if (error instanceof Refusal && started === refresh) {
      main.replaceChildren(warning(error.message));
      refresh = () => {};
    } else {
      link.textContent = "Reconnecting…";
      link.className = "lost";
    }
  }
  busy = false;
  timer = setTimeout(tick, started === refresh ? 1000 : 0);
}

addEventListener("hashchange", open);
addEventListener("refresh", tick);
open();
