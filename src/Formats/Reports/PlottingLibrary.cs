using System.Text;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reports;

/// <summary>plotly.js is megabytes long, so the reports of several series share one copy in the folder above theirs.</summary>
internal static class PlottingLibrary
{
    public const string FileName = "plotly.min.js";
    public const string FromSubfolder = "../" + FileName;

    public static string Reference(string address) => $"<script src=\"{address}\"></script>";

    public static void WriteFile(string folder) => AtomicFile.Write(Path.Combine(folder, FileName), CopyTo);

    public static void WriteElement(Stream stream)
    {
        stream.Write("<script>"u8);
        CopyTo(stream);
        stream.Write("</script>"u8);
    }

    /// <summary>Copies a series' report, with the library inside it and without its link to the others.</summary>
    /// <exception cref="InvalidInputException">The folder has no report.</exception>
    public static void WriteWholeReport(string folder, string path)
    {
        var report = Path.Combine(folder, Page.FileName);
        if (!File.Exists(report))
        {
            throw new InvalidInputException(
                $"{folder} has no {Page.FileName}. Give the folder of one series, which is inside the --out folder of a run of several."
            );
        }

        // Users' text is escaped, so neither of these can stand in it.
        var parts = File.ReadAllText(report)
            .Replace(Page.LinkToAll, "", StringComparison.Ordinal)
            .Split(Reference(FromSubfolder), 2);
        AtomicFile.Write(path, (Stream stream) =>
        {
            stream.Write(Encoding.UTF8.GetBytes(parts[0]));
            if (parts is [_, var rest])
            {
                WriteElement(stream);
                stream.Write(Encoding.UTF8.GetBytes(rest));
            }
        });
    }

    private static void CopyTo(Stream stream)
    {
        using var library = WebAssets.OpenPlotly();
        library.CopyTo(stream);
    }
}
