// The form that reads a file, shows how it was read, and submits it.
import { el, request, showFigures, warning } from "./ui.js";

const fields = [
  ["name", "Name of the sweep", "the file's"],
  ["column", "Column", "a name or a number"],
  ["sheet", "Sheet", "of an Excel workbook"],
  ["dateOrder", "Date order", "dmy or mdy"],
  ["decimalMark", "Decimal mark", "point or comma"],
  ["rate", "Samples per unit of time", "from the time column", "number"],
  ["missingValue", "Missing value", "such as -999", "number"],
  ["transform", "Transforms", "sqrt, root4, log, diff, detrend"],
  ["kernels", "Kernels", "spline, arma"],
  ["bases", "Basis functions M", "10..70"],
  ["lines", "Lines (auto or none)", "auto"],
  ["changes", "Changes (auto, gaussian or robust)", "auto"],
  ["chains", "Chains a model", "4", "number"],
  ["iterations", "Iterations a chain", "until converged", "number"],
  ["timeLimit", "Time limit in seconds", "none", "number"],
  ["maxSegments", "Most segments", "10 or more", "number"],
];

export function submitPage(main) {
  const file = el("input", { type: "file", required: true });
  const button = el("button", { className: "main", disabled: true }, "Start the sweep");
  const inputs = fields.map(([name, label, placeholder, type = "text"]) => el("label", {}, label, el("input", { name, placeholder, type, step: "any" })));
  const form = el("form", { className: "card" }, el("div", { className: "fields" }, el("label", { className: "whole" }, "File", file), inputs), button);
  const [reading, figures] = [el("div", { id: "reading", "aria-live": "polite" }), el("div")];
  main.append(el("h1", {}, "Submit a file"), el("p", { className: "soft" }, "Choose a file to see how it is read. Empty fields take the defaults that they show."), form, reading, figures);

  function send(action) {
    const query = new URLSearchParams([["file", file.files[0].name], ...[...new FormData(form)].filter(([, value]) => value.trim())]);
    return request(`dashboard/${action}?${query}`, { method: "POST", body: file.files[0], headers: { "Content-Type": "application/octet-stream" } });
  }

  function refuse(error) {
    reading.replaceChildren(warning(error.message));
    showFigures(figures, []);
  }

  // Naming kernels or bases starts from the paper's model, so the other fields' defaults change.
  form.oninput = () => {
    const { kernels, bases, lines, iterations } = form.elements;
    const named = kernels.value.trim() || bases.value.trim();
    kernels.placeholder = named ? "spline" : "spline, arma";
    lines.placeholder = named ? "none" : "auto";
    iterations.placeholder = named ? "3000" : "until converged";
  };

  // Only the answer to the latest change is shown.
  let changes = 0;
  form.onchange = async () => {
    const change = ++changes;
    button.disabled = !file.files.length;
    if (button.disabled) return;
    const preview = await send("preview").catch(error => ({ error }));
    if (change !== changes) return;
    if (preview.error) return refuse(preview.error);
    reading.replaceChildren(el("div", { className: "card" }, el("p", {}, `Read ${preview.description}.`), preview.notes.map(warning)));
    showFigures(figures, [preview.figure]);
  };
  form.onsubmit = event => {
    event.preventDefault();
    send("submit").then(sweep => location.hash = `#/sweep/${sweep.id}`, refuse);
  };
  return () => request("dashboard/about");
}
