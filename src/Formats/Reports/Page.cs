using System.Net;
using System.Text;
using System.Text.Json;
using SdeCluster.Formats.Figures;
using SdeCluster.Formats.Studies;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference.Results;

namespace SdeCluster.Formats.Reports;

/// <summary>A self-contained HTML page. Everything given to it is text, and is escaped here.</summary>
internal sealed class Page(string title)
{
    public const string FileName = "report.html";
    public const string FigureFolder = "figures";

    private readonly StringBuilder _body = new(Element("h1", title));
    private readonly List<Figure> _figures = [];

    public IReadOnlyList<Figure> Figures => _figures;

    /// <summary>The SVG files that any report may have written in a folder.</summary>
    public static IEnumerable<string> FigureFiles(string folder) =>
        Directory.Exists(Path.Combine(folder, FigureFolder))
            ? Directory
                .GetFiles(Path.Combine(folder, FigureFolder), "*.svg")
                .Where(file => File.ReadLines(file).LastOrDefault() == Signature)
            : [];

    private static string Signature => "<!-- drawn by sde -->";

    public Page Heading(string text) => Add(Element("h2", text));

    public Page Note(string text) => Add(Element("p", text, "soft"));

    public Page Code(string text) => Add($"<div class=card>{Element("pre", text)}</div>");

    /// <summary>Lines that start with a space belong to the line before. The grounds are set more quietly.</summary>
    public Page Statements(IEnumerable<string> lines, IEnumerable<string> grounds, IEnumerable<string> warnings)
    {
        string[] paragraphs =
        [
            .. lines.Select(line => Element("p", line.Trim(), line.StartsWith(' ') ? "detail" : "")),
            .. grounds.Select(line => Element("p", line, "soft")),
            .. warnings.Select(warning => Element("p", warning, "warning")),
        ];
        return Add($"<div class=card>{string.Concat(paragraphs)}</div>");
    }

    public Page Table(TextTable table)
    {
        var rows = table.Rows.Select(
            (cells, i) => $"<tr>{string.Concat(cells.Select(cell => Element(i == 0 ? "th" : "td", cell)))}</tr>"
        );
        return Add(
            $"<div class=card>{Element("h3", table.Caption)}<div class=scroll tabindex=0><table>{string.Concat(rows)}</table></div></div>"
        );
    }

    public Page Show(IEnumerable<Figure> figures)
    {
        var shown = figures.ToList();
        _figures.AddRange(shown);
        return Add(
            $"<div class=figures>{string.Concat(shown.Select(figure => $"<figure id=\"{figure.Id}\"></figure>"))}</div>"
        );
    }

    // The JSON encoder escapes <, so the data cannot end its script element. The policy forbids every request.
    public void WriteHtml(Stream stream)
    {
        stream.Write(
            Encoding.UTF8.GetBytes(
                $$"""
                <!doctype html>
                <html lang=en><head><meta charset=utf-8><meta name=viewport content="width=device-width, initial-scale=1">
                <meta http-equiv=Content-Security-Policy content="default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data: blob:">
                <link rel=icon href="data:,">{{Element("title", title)}}<style>{{WebAssets.Style}}</style></head>
                <body><main>{{_body}}</main>
                <script id=figures type=application/json>
                """
            )
        );
        JsonSerializer.Serialize(stream, _figures.Select(PlotlyFigure.Of), Json.Options);
        stream.Write("</script>\n<script>"u8);
        using var plotly = WebAssets.OpenPlotly();
        plotly.CopyTo(stream);
        stream.Write(
            Encoding.UTF8.GetBytes(
                $$"""
                </script>
                <script>{{WebAssets.Figures}}
                for (const figure of JSON.parse(document.getElementById("figures").textContent)) drawWhenSeen(document.getElementById(figure.id), figure);</script>
                </body></html>
                """
            )
        );
    }

    public string Html()
    {
        using var stream = new MemoryStream();
        WriteHtml(stream);
        return Encoding.UTF8.GetString(stream.GetBuffer(), 0, (int)stream.Length);
    }

    /// <summary>Writes the page, and its figures as SVG files in place of any drawn before.</summary>
    public void Write(string folder)
    {
        FigureFiles(folder).ToList().ForEach(File.Delete);
        var figures = Directory.CreateDirectory(Path.Combine(folder, FigureFolder)).FullName;
        Parallel.ForEach(_figures, figure =>
            AtomicFile.WriteText(Path.Combine(figures, $"{figure.Id}.svg"), $"{SvgFigure.Of(figure)}\n{Signature}\n")
        );
        AtomicFile.Write(Path.Combine(folder, FileName), WriteHtml);
    }

    private static string Element(string tag, string text, string style = "") =>
        $"<{tag}{(style == "" ? "" : $" class={style}")}>{WebUtility.HtmlEncode(text)}</{tag}>\n";

    private Page Add(string html)
    {
        _body.Append(html);
        return this;
    }
}
