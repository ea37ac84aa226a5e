namespace SdeCluster.Formats.Reports;

/// <summary>The scripts and styles that the report and the dashboard share. They are inside the assemblies, so no page needs a network.</summary>
internal static class WebAssets
{
    private static readonly Lazy<string> s_plotly = new(() => Read(OpenPlotly()));

    public static string Plotly => s_plotly.Value;

    public static string Style => Read(typeof(WebAssets).Assembly, "style.css");

    public static string Figures => Read(typeof(WebAssets).Assembly, "figures.js");

    public static string Overview => Read(typeof(WebAssets).Assembly, "overview.js");

    public static Stream OpenPlotly() =>
        typeof(WebAssets).Assembly.GetManifestResourceStream(PlottingLibrary.FileName)!;

    public static string Read(System.Reflection.Assembly assembly, string name) =>
        Read(assembly.GetManifestResourceStream(name)!);

    private static string Read(Stream stream)
    {
        using var reader = new StreamReader(stream);
        return reader.ReadToEnd();
    }
}
