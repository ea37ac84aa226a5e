using SdeCluster.Formats.Reports;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference.Results;

namespace SdeCluster.Formats.Overviews;

/// <summary>The files that stand beside the folders of several series.</summary>
internal static class OverviewFiles
{
    public const string Index = "index.html";
    public const string Shared = "shared.json";

    public static IReadOnlyList<string> All { get; } =
    [PlottingLibrary.FileName, .. SweepTables.Names, Shared, SeriesSummary.FileName, Index];

    public static void Write(string folder, SweepOverview overview)
    {
        if (overview.Shared is { } shared)
        {
            AtomicFile.Write(Path.Combine(folder, Shared), Json.WriteBytes(shared));
        }

        var page = new HtmlDocument(overview.Name == "" ? "All series" : overview.Name)
        {
            Body = "<div id=overview></div>",
            Data = overview,
            Library = PlottingLibrary.FileName,
            Script = $"{WebAssets.Overview}\nshowOverview(document.getElementById(\"overview\"), data);",
        };
        AtomicFile.Write(Path.Combine(folder, Index), page.Write);
    }
}
