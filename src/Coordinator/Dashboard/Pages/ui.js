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

// Its parts are pieces of text and settings, for a page that has its own words for those.
export class Refusal extends Error {
  constructor(message, parts) {
    super(message);
    this.parts = parts;
  }
}

// A refusal is the server's answer. Any other error means that it is away, and the page tries again.
export async function send(path, options = {}) {
  const response = await fetch(path, { signal: AbortSignal.timeout(options.body ? 600000 : 30000), ...options });
  if (response.ok) return response;
  if (response.status === 401) location.reload();
  const { detail = `The server answered ${response.status}.`, parts } = await response.json().catch(() => ({}));
  throw response.status > 500 ? new Error(detail) : new Refusal(detail, parts);
}

export const request = async (path, options) => (await send(path, options)).json();
export const refreshNow = () => dispatchEvent(new Event("refresh"));

export function table(header, rows) {
  return el("div", { className: "scroll" }, el("table", {},
    el("thead", {}, el("tr", {}, header.map(name => name instanceof HTMLTableCellElement ? name : el("th", { scope: "col" }, name)))),
    el("tbody", {}, rows.map(cells => el("tr", {}, cells.map(cell => cell instanceof HTMLTableCellElement ? cell : el("td", {}, cell)))))));
}

export const badge = state => el("span", { className: `state ${state}` }, state);
export const warning = text => el("p", { className: "warning", role: "alert" }, text);
export const kernelName = kernel => kernel === "arma" ? "ARMA" : kernel;
// Only the spline has a model for each M. ARMA's bases are the most coefficients that it may use.
export const sweepsBases = model => model.kernel === "spline";
export const count = number => Math.round(number).toLocaleString("en");
export const clock = time => new Date(time).toLocaleTimeString("en-GB");

export function duration(seconds) {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  if (seconds < 5400) return `${Math.round(seconds / 60)} min`;
  return seconds < 172800 ? `${(seconds / 3600).toFixed(1)} h` : `${(seconds / 86400).toFixed(1)} days`;
}

export function size(bytes) {
  if (bytes == null) return "";
  if (bytes < 1e6) return `${Math.ceil(bytes / 1e3)} kB`;
  return bytes < 1e9 ? `${(bytes / 1e6).toFixed(1)} MB` : `${(bytes / 1e9).toFixed(1)} GB`;
}

// In rounds, more work may follow what is foreseen. The style sheet hides this while the page is not live.
export function timeLeft({ secondsLeft, round }) {
  return secondsLeft > 0 && el("span", { className: "soft time-left" }, `${round ? "at least" : "about"} ${duration(secondsLeft)} left`);
}

export function progress(sweep) {
  return [el("progress", { value: sweep.progress, "aria-label": "Progress" }), ` ${Math.floor(100 * sweep.progress)}%`];
}

// The buttons that a sweep's state allows. Pause and Resume share a key, so the focus stays put between them.
export function controls(sweep, onError, onDeleted) {
  const button = (label, action, key) => el("button", {
    "data-key": `${sweep.id}/${key}`,
    onclick: () => request(`api/v1/sweeps/${sweep.id}/${action}`, { method: "POST" }).then(refreshNow, error => onError(error.message)),
  }, label);
  const open = sweep.state === "running" || sweep.state === "paused";
  return [
    sweep.state === "running" && button("Pause", "pause", "toggle"),
    (sweep.state === "paused" || sweep.state === "cancelled" || sweep.provisional) && button("Resume", "resume", "toggle"),
    !sweep.provisional && (sweep.state === "failed" || (sweep.state === "finished" && sweep.chains.failed > 0)) && button("Retry failed chains", "resume", "toggle"),
    open && button("Cancel", "cancel", "cancel"),
    (sweep.state === "finished" || sweep.offersSome) &&
      el("a", { className: "button", href: `dashboard/sweeps/${sweep.id}/results.zip`, "data-key": `${sweep.id}/zip` }, sweep.state === "finished" ? "Download" : "Download the finished series"),
    onDeleted && el("button", { "data-key": `${sweep.id}/delete`, onclick: () => askToDelete(sweep, onError, onDeleted) }, "Delete"),
  ].filter(Boolean);
}

// The dialog stands outside the page's content, which is rebuilt as the sweeps move.
function askToDelete(sweep, onError, onDeleted) {
  const dialog = el("dialog", { "aria-label": "Delete a sweep" }, el("form", { method: "dialog" },
    el("h3", {}, `Delete ${sweep.name || sweep.id}?`),
    el("p", {}, `${sweep.id} is ${sweep.state}. Its series, draws and results are removed from the cluster, and cannot be brought back.`),
    el("div", { className: "row" }, el("button", { autofocus: true }, "Keep it"), el("button", { className: "danger", value: "delete" }, "Delete for good"))));
  dialog.onclose = () => {
    dialog.remove();
    if (dialog.returnValue === "delete") send(`api/v1/sweeps/${sweep.id}`, { method: "DELETE" }).then(onDeleted, error => onError(error.message));
  };
  document.body.append(dialog);
  dialog.showModal();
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
