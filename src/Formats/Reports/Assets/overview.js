// All the series of a sweep in one view, for index.html and the dashboard. Text from users goes in as text only.
"use strict";

const showOverview = (() => {
  const rowsAtFirst = 50;
  const mostLabelledRows = 40;
  const mostLinked = 8;
  const daysBeforeUnixTime = 719162;

  function make(tag, properties = {}, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children.flat().filter(child => child != null && child !== false));
    return element;
  }

  // Plotly reads a little HTML in its labels.
  const plain = text => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const shorten = (text, most) => [...text].length > most ? `${[...text].slice(0, most - 1).join("")}…` : text;
  const probability = value => value > 0.995 ? "> 0.99" : value < 0.005 ? "< 0.01" : value.toFixed(2);
  const nameOf = series => series.link ? make("a", { href: series.link }, series.name) : series.name;
  const collator = new Intl.Collator("en", { numeric: true });

  function changesOf({ changes }) {
    const labels = changes.slice(0, 3).map(change => change.label);
    return changes.length > 3 ? `${labels.join(", ")} and ${changes.length - 3} more` : labels.join(", ");
  }

  // A column is its heading, the value that it sorts by, and its cell. Those with `ofResult` are empty until there is one.
  const ofResult = (title, value, cell = value) =>
    ({ title, value: series => series.result && value(series.result), cell: series => series.result ? `${cell(series.result) ?? ""}` : "" });
  const columns = [
    { title: "Series", value: series => series.name, cell: nameOf, className: "name" },
    ofResult("Samples", result => result.length),
    ofResult("Changes", result => result.changes.length),
    ofResult("P(change)", result => result.anyChangeProbability, result => probability(result.anyChangeProbability)),
    ofResult("After sample", result => result.changes[0]?.samples[1], changesOf),
    ofResult("Top period", result => result.topPeriod, result => result.topPeriod && `${+result.topPeriod.toPrecision(4)} ${result.timeUnit}s`),
    ofResult("Outliers", result => result.outliers),
    ofResult("Converged", result => +result.converged, result => result.converged ? "yes" : "no"),
    { title: "Attention", value: series => series.reasons.length, cell: series => series.reasons.join("; ") || (series.result ? "" : series.link ? "loading" : "not finished"), className: "reasons" },
  ];

  function shownSeries({ overview, search, only, sort }) {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const kept = overview.series.filter(series => (!only || series.groups.has(only)) && words.every(word => series.text.includes(word)));
    if (!sort) return kept;
    return kept.map(series => ({ series, value: sort.column.value(series) })).sort((a, b) => {
      if (a.value == null || b.value == null) return (a.value == null) - (b.value == null);
      return sort.sign * (typeof a.value === "string" ? collator.compare(a.value, b.value) : a.value - b.value);
    }).map(entry => entry.series);
  }

  function nameAxis(rows, width) {
    const labelled = rows.length <= mostLabelledRows;
    return {
      range: [rows.length - 0.5, -0.5], zeroline: false, automargin: true, showgrid: labelled,
      tickvals: labelled ? rows.map((_, i) => i) : [],
      ticktext: labelled ? rows.map(series => plain(shorten(series.name, width < 500 ? 9 : 16))) : [],
      title: { text: labelled ? "" : `${rows.length} series, in the table's order` },
    };
  }

  // Series of other rates share an axis if they share a unit. Otherwise each is shown in cycles a sample.
  function spectraFigure(rows, { logarithmic, relative }, width) {
    const shareUnit = rows.every(series => series.result.frequencyTitle === rows[0].result.frequencyTitle);
    const spectra = rows.map(({ result: { spectrum } }) => {
      const scale = shareUnit ? 1 : 0.5 / spectrum.highest;
      return { low: logarithmic ? Math.log10(scale * spectrum.lowest) : 0, high: logarithmic ? Math.log10(scale * spectrum.highest) : scale * spectrum.highest, levels: logarithmic ? spectrum.logarithmic : spectrum.linear };
    });
    const low = Math.min(...spectra.map(own => own.low));
    const high = Math.max(...spectra.map(own => own.high));
    const bins = spectra[0].levels.length;
    const place = bin => low + (high - low) * bin / bins;
    const z = spectra.map(own => {
      const centre = relative ? own.levels.toSorted((a, b) => a - b)[bins >> 1] : 0;
      return own.levels.map((_, bin) => {
        const level = own.levels[Math.floor(bins * (place(bin + 0.5) - own.low) / (own.high - own.low))];
        return level === undefined ? null : level - centre;
      });
    });
    const edges = Array.from({ length: bins + 1 }, (_, bin) => logarithmic ? 10 ** place(bin) : place(bin));
    const level = relative ? "log PSD less its median" : "log PSD";
    return {
      id: "all-spectra",
      title: "All spectra",
      caption: "A row for each series, averaged over its segments. Click one for its report.",
      data: [{
        type: "heatmap", x: edges, y: rows.map((_, i) => i), z, colorscale: "Viridis", hoverongaps: false,
        text: rows.map(series => Array(bins).fill(plain(series.name))), hovertemplate: "%{text}<br>%{x:.4~g}: %{z:.2f}<extra></extra>",
        colorbar: { title: { text: level, side: "right" }, thickness: 12 },
      }],
      layout: {
        xaxis: { type: logarithmic ? "log" : "linear", tickformat: "~g", dtick: logarithmic ? 1 : undefined, automargin: true, title: { text: plain(shareUnit ? rows[0].result.frequencyTitle : "frequency (cycles a sample)") } },
        yaxis: { ...nameAxis(rows, width), showgrid: false },
        uirevision: `${logarithmic}/${rows.length}`,
      },
    };
  }

  // Series with different kinds of time are shown by sample.
  function changesFigure(rows, width) {
    const time = rows[0].result.time;
    const shareTime = rows.every(series => series.result.time.title === time.title);
    const onAxis = place => shareTime && time.dates ? (place - daysBeforeUnixTime) * 864e5 : place;
    const changes = rows.flatMap((series, row) => series.result.changes.map(change => ({ series, row, change, places: (shareTime ? change.places : change.samples).map(onAxis) })));
    const ends = rows.flatMap(({ result }) => shareTime ? [result.time.from, result.time.to] : [1, result.length]).map(onAxis);
    const isCrowded = rows.length > mostLabelledRows;
    return {
      id: "all-changes",
      title: "All changes",
      caption: changes.length ? "Each change at its median, with its 95% interval; paler if it is less probable. Click one for its report." : "No change was found in these series.",
      data: [
        {
          mode: "lines", hoverinfo: "skip", line: { color: "#d55e0080", width: isCrowded ? 1 : 3 },
          x: changes.flatMap(({ places }) => [places[0], places[2], null]), y: changes.flatMap(({ row }) => [row, row, null]),
        },
        {
          mode: "markers", x: changes.map(({ places }) => places[1]), y: changes.map(({ row }) => row), hovertemplate: "%{text}<extra></extra>",
          marker: { color: "#d55e00", size: isCrowded ? 4 : 9, opacity: changes.map(({ change }) => Math.max(change.probability ?? 0, 0.25)) },
          text: changes.map(({ series, change }) => `${plain(series.name)}<br>after sample ${plain(change.label)}<br>${change.probability == null ? "disputed" : `probability ${plain(probability(change.probability))}`}`),
        },
      ],
      layout: {
        showlegend: false, uirevision: rows.length, yaxis: nameAxis(rows, width),
        xaxis: { type: shareTime && time.dates ? "date" : "linear", range: [Math.min(...ends), Math.max(...ends)], zeroline: false, automargin: true, title: { text: plain(shareTime ? time.title : "sample") } },
      },
    };
  }

  async function drawFigures(view) {
    const rows = view.shown.filter(series => series.result);
    view.figures.hidden = view.scales.hidden = rows.length === 0;
    if (rows.length === 0) return;
    const width = view.spectra.clientWidth;
    view.figures.style.setProperty("--height", `${Math.min(Math.max(110 + 16 * rows.length, 280), 640)}px`);
    for (const [element, figure] of [[view.spectra, spectraFigure(rows, view, width)], [view.changes, changesFigure(rows, width)]]) {
      const plot = await drawFigure(element, figure);
      plot?.removeAllListeners("plotly_click");
      plot?.on("plotly_click", ({ points }) => location.assign(rows[points[0].y].link));
    }
  }

  function fillTable(view) {
    view.body.replaceChildren(...view.shown.slice(0, view.rows).map(series =>
      make("tr", {}, columns.map(column => make("td", { className: column.className ?? "" }, column.cell(series))))));
    view.count.textContent = `${view.shown.length} of ${view.overview.series.length} series${view.only ? `: ${view.only}` : ""}`;
    view.more.hidden = view.shown.length <= view.rows;
    view.more.textContent = `Show more (${view.shown.length - view.rows} left)`;
    view.all.hidden = !view.only;
  }

  // The table answers at once, and the figures follow when the typing stops.
  function refresh(view) {
    view.shown = shownSeries(view);
    fillTable(view);
    clearTimeout(view.timer);
    view.timer = setTimeout(() => drawFigures(view), 150);
  }

  function choose(view, choice) {
    Object.assign(view, { rows: rowsAtFirst }, choice);
    refresh(view);
  }

  function heading(view, column) {
    const cell = make("th", { scope: "col" });
    const onclick = () => {
      const sign = view.sort?.column === column ? -view.sort.sign : 1;
      for (const other of cell.parentElement.children) other.removeAttribute("aria-sort");
      cell.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      choose(view, { sort: { column, sign } });
    };
    cell.append(make("button", { type: "button", onclick }, column.title));
    return cell;
  }

  function toggle(view, name, label) {
    const button = make("button", { type: "button", ariaPressed: `${view[name]}` }, label);
    button.onclick = () => {
      view[name] = !view[name];
      button.ariaPressed = `${view[name]}`;
      drawFigures(view);
    };
    return button;
  }

  function attention(view, { title, example, series: places }) {
    const series = places.map(place => view.overview.series[place]);
    const names = series.slice(0, mostLinked).flatMap((one, i) => [i > 0 && ", ", nameOf(one)]);
    const onclick = () => {
      choose(view, { only: title });
      view.search.scrollIntoView({ block: "start" });
    };
    return make("div", { className: "warning" },
      make("p", {}, make("b", {}, `${series.length} series: `), names, series.length > mostLinked && ` and ${series.length - mostLinked} more`, " ",
        make("button", { type: "button", className: "plain", onclick }, "Show only these")),
      make("p", { className: "soft" }, series.length > 1 && `For ${series[0].name}: `, example));
  }

  function create(container) {
    const view = { rows: rowsAtFirst, logarithmic: false, relative: true };
    view.top = make("div");
    view.search = make("input", { type: "search", placeholder: "Search names and warnings", ariaLabel: "Search", oninput: () => choose(view, {}) });
    view.count = make("span", { className: "soft", role: "status" });
    view.all = make("button", { type: "button", className: "plain", onclick: () => choose(view, { only: null }) }, "Show all");
    view.more = make("button", { type: "button", className: "plain" });
    view.more.onclick = () => {
      view.rows *= 4;
      fillTable(view);
    };
    view.body = make("tbody");
    view.spectra = make("figure", { id: "all-spectra" });
    view.changes = make("figure", { id: "all-changes" });
    view.figures = make("div", { className: "figures" }, view.spectra, view.changes);
    view.scales = make("div", { className: "views" }, toggle(view, "logarithmic", "Log frequency"), toggle(view, "relative", "Each less its median"));
    const table = make("table", {}, make("thead", {}, make("tr", {}, columns.map(column => heading(view, column)))), view.body);
    // Names are shortened to suit the width.
    matchMedia("(max-width: 600px)").onchange = () => refresh(view);
    container.classList.add("overview");
    container.append(view.top, make("div", { className: "filter" }, view.search, view.count, view.all, view.scales), view.figures,
      make("div", { className: "card" }, make("div", { className: "scroll", tabIndex: 0 }, table), view.more));
    return view;
  }

  // The reader's search and order outlast new data.
  return (container, overview) => {
    const view = container.view ??= create(container);
    const failed = overview.series.flatMap((series, place) => series.error ? [place] : []);
    const groups = [...failed.length ? [{ title: "No result", example: overview.series[failed[0]].error, series: failed }] : [], ...overview.warnings];
    for (const series of overview.series) series.groups = new Set();
    for (const group of groups) for (const place of group.series) overview.series[place].groups.add(group.title);
    for (const series of overview.series) {
      // A title may hold the first series' own numbers, which are not this one's.
      series.reasons = series.error ? [series.error] : [...series.groups].map(title => title.replace(/-?\d[\d.,]*/g, "…"));
      series.text = [series.name, ...series.reasons].join(" ").toLowerCase();
    }

    view.overview = overview;
    const lines = [overview.tally, ...overview.sharedLines].map(line => make("p", { className: line.startsWith(" ") ? "detail" : "" }, line.trim()));
    const ofShared = (overview.shared?.warnings ?? []).map(text => make("p", { className: "warning" }, text));
    view.top.replaceChildren(
      make("div", { className: "card" }, lines, ofShared),
      ...groups.length ? [make("div", { className: "card", id: "attention" }, make("h3", {}, "Series that need attention"), groups.map(group => attention(view, group)))] : []);
    refresh(view);
  };
})();
