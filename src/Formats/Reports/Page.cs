using System.Net;
using System.Text;
using SdeCluster.Formats.Figures;
using SdeCluster.Formats.Studies;
using SdeCluster.Formats.Writing;

namespace SdeCluster.Formats.Reports;

/// <summary>An offline HTML page. Everything given to it is text, and is escaped here.</summary>
internal sealed class Page(string title)
{
    public const string FileName = "report.html";
    public const string FigureFolder = "figures";
    public const string LinkToAll = $"<p><a href=\"../{Overviews.OverviewFiles.Index}\">All series</a></p>";

    private readonly StringBuilder _body = new();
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

    public void WriteHtml(Stream stream, bool isAmongOthers = false)
    {
        var document = new HtmlDocument(title)
        {
            Body = $"{(isAmongOthers ? LinkToAll : "")}{_body}",
            Data = _figures.ConvertAll(PlotlyFigure.Of),
            Library = isAmongOthers ? PlottingLibrary.FromSubfolder : null,
            Script = "for (const figure of data) drawWhenSeen(document.getElementById(figure.id), figure);",
        };
        document.Write(stream);
    }

    public string Html()
    {
        using var stream = new MemoryStream();
        WriteHtml(stream);
        return Encoding.UTF8.GetString(stream.GetBuffer(), 0, (int)stream.Length);
    }

    /// <summary>Writes the page, and its figures as SVG files in place of any drawn before.</summary>
    /// <param name="folder">Made if need be.</param>
    /// <param name="isAmongOthers">The folder above has the plotting library, and the index of all series.</param>
    public void Write(string folder, bool isAmongOthers = false)
    {
        FigureFiles(folder).ToList().ForEach(File.Delete);
        var figures = Directory.CreateDirectory(Path.Combine(folder, FigureFolder)).FullName;
        Parallel.ForEach(_figures, figure =>
            AtomicFile.WriteText(Path.Combine(figures, $"{figure.Id}.svg"), $"{SvgFigure.Of(figure)}\n{Signature}\n")
        );
        AtomicFile.Write(Path.Combine(folder, FileName), (Stream stream) => WriteHtml(stream, isAmongOthers));
    }

    private static string Element(string tag, string text, string style = "") =>
        $"<{tag}{(style == "" ? "" : $" class={style}")}>{WebUtility.HtmlEncode(text)}</{tag}>\n";

    private Page Add(string html)
    {
        _body.Append(html);
        return this;
    }
}
