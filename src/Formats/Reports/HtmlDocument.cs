using System.Net;
using System.Text;
using System.Text.Json;
using SdeCluster.Inference.Results;

namespace SdeCluster.Formats.Reports;

/// <summary>The frame of an offline page with figures. Its policy forbids every request but that for the plotting library.</summary>
/// <param name="title">Text, which is also its heading.</param>
internal sealed class HtmlDocument(string title)
{
    /// <summary>HTML.</summary>
    public required string Body { get; init; }

    /// <summary>What the script finds as <c>data</c>.</summary>
    public required object Data { get; init; }

    public required string Script { get; init; }

    /// <summary>The relative address of the plotting library; null to put the library in the page.</summary>
    public string? Library { get; init; }

    // The JSON encoder escapes <, so the data cannot end their script element.
    public void Write(Stream stream)
    {
        void Text(string text) => stream.Write(Encoding.UTF8.GetBytes(text));
        var heading = WebUtility.HtmlEncode(title);
        var sources = Library is null ? "" : " 'self' file:";
        Text(
            $$"""
            <!doctype html>
            <html lang=en><head><meta charset=utf-8><meta name=viewport content="width=device-width, initial-scale=1">
            <meta http-equiv=Content-Security-Policy content="default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'{{sources}}; style-src 'unsafe-inline'; img-src data: blob:">
            <link rel=icon href="data:,"><title>{{heading}}</title>
            <style>{{WebAssets.Style}}</style></head>
            <body><main><h1>{{heading}}</h1>
            {{Body}}</main>
            <script id=figures type=application/json>
            """
        );
        JsonSerializer.Serialize(stream, Data, Data.GetType(), Json.Options);
        Text("</script>\n");
        if (Library is null)
        {
            PlottingLibrary.WriteElement(stream);
        }
        else
        {
            Text(PlottingLibrary.Reference(Library));
        }

        Text(
            $$"""

            <script>{{WebAssets.Figures}}
            const data = JSON.parse(document.getElementById("figures").textContent);
            {{Script}}</script>
            </body></html>
            """
        );
    }
}
