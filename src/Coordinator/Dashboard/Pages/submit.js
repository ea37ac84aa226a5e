// The form that reads a file, shows how it was read, and submits it.
import { el, request, showFigures, warning } from "./ui.js";

// A field is its name in the query, its label, the identifier of its setting, its placeholder and its type.
const sections = [
  ["Series", [
    ["column", "Column", "column", "a name or a number"],
    ["sheet", "Sheet", "sheet", "of a workbook, zip or JSON"],
    ["group", "Group", "group", "such as station=A"],
    ["headerLine", "Header line", "header-line", "found; 0 for none", "number"],
    ["missingValue", "Missing values", "missing-value", "such as -999, MM"],
    ["decimalMark", "Decimal mark", "decimal", "point or comma"],
  ]],
  ["Times", [
    ["time", "Time columns", "time", "such as year, month"],
    ["timeFormat", "Time format", "time-format", "such as %d.%m.%Y"],
    ["dateOrder", "Date order", "date-order", "dmy or mdy"],
    ["timeZone", "Time zone", "time-zone", "such as Europe/Berlin"],
    ["timeUnit", "Time unit", "time-unit", "such as second or day"],
    ["rate", "Samples per unit of time", "rate", "the file's", "number"],
    ["resample", "Step for uneven times", "resample", "auto, 0.5 or 10min"],
    ["ignoreTimes", "Take the rows as even", "ignore-times", "", "checkbox"],
  ]],
  ["Preparation", [
    ["from", "First to keep", "from", "a sample or a time"],
    ["to", "Last to keep", "to", "a sample or a time"],
    ["decimate", "Keep one sample in", "decimate", "1", "number"],
    ["transform", "Transforms", "transform", "sqrt, root4, log, diff, detrend, envelope"],
  ]],
  ["Sweep", [
    ["name", "Name of the sweep", null, "the file's"],
    ["submitter", "Submitter", "submitter", "this machine's address"],
    ["priority", "Priority", "priority", "low, normal or high"],
    ["preset", "Preset", "preset", "default or paper"],
    ["kernels", "Kernels", "kernels", "spline, arma"],
    ["bases", "Basis functions M", "bases", "10..70"],
    ["lines", "Lines", "lines", "auto or none"],
    ["period", "Known periods", "period", "in the unit of time"],
    ["mean", "Mean", "mean", "auto or constant"],
    ["drift", "Drift", "drift", "auto or none"],
    ["changes", "Changes", "changes", "auto, gaussian or robust"],
    ["chains", "Chains a model", "chains", "4", "number"],
    ["iterations", "Iterations a chain", "iterations", "until converged", "number"],
    ["timeLimit", "Time limit in seconds", "time-limit", "none", "number"],
    ["maxSegments", "Most segments", "max-segments", "10 or more", "number"],
  ]],
];

const labels = new Map(sections.flatMap(([, fields]) => fields.map(([, label, setting]) => [setting, label])));

// A setting that the form lacks goes by its option in the tool.
function inWords(parts) {
  const name = ({ setting, value }) => labels.has(setting)
    ? `“${labels.get(setting)}${value === undefined ? "" : `: ${value}`}”`
    : `--${setting}${value === undefined ? "" : ` ${value}`}`;
  return parts.map(part => part.text === " " ? " and " : part.text ?? name(part)).join("");
}

function field([name, label, , placeholder, type = "text"]) {
  const input = type === "checkbox" ? el("input", { name, type, value: "true" }) : el("input", { name, placeholder, type, step: "any" });
  return el("label", {}, el("span", {}, label), input);
}

export function submitPage(main) {
  const file = el("input", { type: "file", required: true });
  const button = el("button", { className: "main", disabled: true }, "Start the sweep");
  const [reading, figures] = [el("div", { id: "reading", "aria-live": "polite" }), el("div")];
  const fieldsets = sections.map(([title, fields]) => el("fieldset", {}, el("legend", {}, title), el("div", { className: "fields" }, fields.map(field))));

  // How the file was read stands above the fields, where a refusal's advice can be seen while it is followed.
  const form = el("form", { className: "card" }, el("div", { className: "fields" }, el("label", { className: "whole" }, "File", file)), reading, fieldsets, button);
  main.append(el("h1", {}, "Submit a file"), el("p", { className: "soft" }, "Choose a file to see how it is read. Empty fields take the defaults that they show."), form, figures);

  function send(action) {
    const query = new URLSearchParams([["file", file.files[0].name], ...[...new FormData(form)].filter(([, value]) => value.trim())]);
    return request(`dashboard/${action}?${query}`, { method: "POST", body: file.files[0], headers: { "Content-Type": "application/octet-stream" } });
  }

  function refuse(error) {
    reading.replaceChildren(warning(error.parts ? inWords(error.parts) : error.message));
    showFigures(figures, []);
  }

  // The paper's preset has other defaults.
  form.oninput = () => {
    const { preset, kernels, lines, mean, changes, iterations, maxSegments } = form.elements;
    const isPaper = preset.value.trim().toLowerCase() === "paper";
    kernels.placeholder = isPaper ? "spline" : "spline, arma";
    lines.placeholder = isPaper ? "none or auto" : "auto or none";
    mean.placeholder = isPaper ? "constant or auto" : "auto or constant";
    changes.placeholder = isPaper ? "gaussian, auto or robust" : "auto, gaussian or robust";
    iterations.placeholder = isPaper ? "3000" : "until converged";
    maxSegments.placeholder = isPaper ? "10" : "10 or more";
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
    reading.replaceChildren(el("p", {}, `Read ${preview.description}.`), ...preview.notes.map(inWords).map(warning));
    showFigures(figures, [preview.figure]);
  };
  form.onsubmit = event => {
    event.preventDefault();
    send("submit").then(sweep => location.hash = `#/sweep/${sweep.id}`, error => {
      refuse(error);
      reading.scrollIntoView({ block: "nearest" });
    });
  };
  return () => request("dashboard/about");
}
