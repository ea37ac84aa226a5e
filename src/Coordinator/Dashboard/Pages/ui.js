// What every page uses: elements, requests and wording. Text only ever enters the page as text.

export function el(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name in element) element[name] = value; else element.setAttribute(name, value);
  }
  element.append(...children.flat().filter(child => child != null && child !== false));
  return element;
}

// Rebuilds an element only when its data have changed, and gives the keyboard's focus back to the control that had it.
export function fill(element, data, build) {
  const key = JSON.stringify(data);
  if (element.shown === key) return;
  const focused = element.contains(document.activeElement) && document.activeElement.dataset.key;
  element.shown = key;
  element.replaceChildren(...[build(data)].flat().filter(Boolean));
  if (focused) element.querySelector(`[data-key="${CSS.escape(focused)}"]`)?.focus();
}

export class Refusal extends Error {}

// A refusal is the server's answer. Any other error means that it is away, and the page tries again.
export async function request(path, options = {}) {
  const response = await fetch(path, { signal: AbortSignal.timeout(options.body ? 600000 : 30000), ...options });
  if (response.ok) return response.json();
  if (response.status === 401) location.reload();
  const detail = (await response.json().catch(() => ({}))).detail ?? `The server answered ${response.status}.`;
  throw response.status > 500 ? new Error(detail) : new Refusal(detail);
}

export function table(header, rows) {
  return el("div", { className: "scroll" }, el("table", {},
    el("thead", {}, el("tr", {}, header.map(name => el("th", { scope: "col" }, name)))),
    el("tbody", {}, rows.map(cells => el("tr", {}, cells.map(cell => cell instanceof HTMLTableCellElement ? cell : el("td", {}, cell)))))));
}

export const badge = state => el("span", { className: `state ${state}` }, state);
export const warning = text => el("p", { className: "warning", role: "alert" }, text);
export const kernelName = kernel => kernel === "arma" ? "ARMA" : kernel;
// Only the spline has a model for each M. ARMA's bases are the most coefficients that it may use.
export const sweepsBases = model => model.kernel === "spline";
export const count = number => Math.round(number).toLocaleString("en");
export const clock = time => new Date(time).toLocaleTimeString("en-GB");

export function timeLeft({ secondsLeft: seconds }) {
  if (seconds == null) return "";
  return seconds < 90 ? `${Math.ceil(seconds)} s` : seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function progress(sweep) {
  return [el("progress", { value: sweep.progress, "aria-label": "Progress" }), ` ${Math.floor(100 * sweep.progress)}%`];
}

// The buttons that a sweep's state allows. Pause and Resume share a key, so the focus stays put between them.
export function controls(sweep, onError) {
  const button = (label, action, key) => el("button", {
    "data-key": `${sweep.id}/${key}`,
    onclick: () => request(`api/v1/sweeps/${sweep.id}/${action}`, { method: "POST" }).then(() => dispatchEvent(new Event("refresh")), error => onError(error.message)),
  }, label);
  const open = sweep.state === "running" || sweep.state === "paused";
  return [
    sweep.state === "running" && button("Pause", "pause", "toggle"),
    (sweep.state === "paused" || sweep.state === "cancelled" || sweep.provisional) && button("Resume", "resume", "toggle"),
    !sweep.provisional && (sweep.state === "failed" || (sweep.state === "finished" && sweep.chains.failed > 0)) && button("Retry failed chains", "resume", "toggle"),
    open && button("Cancel", "cancel", "cancel"),
    (sweep.state === "finished" || sweep.offersSome) &&
      el("a", { className: "button", href: `dashboard/sweeps/${sweep.id}/results.zip`, "data-key": `${sweep.id}/zip` }, sweep.state === "finished" ? "Download" : "Download the finished series"),
  ].filter(Boolean);
}

// Brings a container's figures into line with a list, redrawing those that stay.
export function showFigures(container, figures) {
  for (const element of [...container.children].filter(element => !figures.some(figure => figure.id === element.id))) {
    element.querySelectorAll(".plot").forEach(plot => Plotly.purge(plot));
    element.remove();
  }
  const elements = figures.map(figure => container.querySelector(`#${figure.id}`) ?? el("figure", { id: figure.id }));
  if (elements.some((element, i) => container.children[i] !== element)) {
    container.append(...elements);
    dispatchEvent(new Event("resize"));
  }
  figures.forEach((figure, i) => drawWhenSeen(elements[i], figure));
}
