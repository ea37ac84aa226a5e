using System.Globalization;
using System.Text.Json.Nodes;

namespace SdeCluster.Formats.Figures;

/// <summary>A figure as plotly.js takes it. The title and caption are for the page around the plot.</summary>
internal sealed record PlotlyFigure(
    string Id,
    string Title,
    string Caption,
    JsonArray Data,
    JsonObject Layout,
    Views? Views
)
{
    public static PlotlyFigure Of(Figure figure)
    {
        var layout = figure.Layers is [Field { Surface: true } field]
            ? new JsonObject
            {
                ["scene"] = new JsonObject
                {
                    ["xaxis"] = AxisOf(figure.X),
                    ["yaxis"] = AxisOf(figure.Y),
                    ["zaxis"] = AxisOf(new(field.Name)),
                },
            }
            : new JsonObject { ["xaxis"] = AxisOf(figure.X), ["yaxis"] = AxisOf(figure.Y) };
        layout["showlegend"] = figure.Layers.Any(layer => layer is not Field && layer.Name != "");
        return new(
            figure.Id,
            figure.Title,
            figure.Caption,
            [.. figure.Layers.Select(layer => TraceOf(layer, figure.X))],
            layout,
            figure.Views is { } views ? views with { PeriodTitle = Text(views.PeriodTitle) } : null
        );
    }

    // Plotly reads a little HTML in its labels.
    private static string Text(string text) =>
        text.Replace("&", "&amp;", StringComparison.Ordinal)
            .Replace("<", "&lt;", StringComparison.Ordinal)
            .Replace(">", "&gt;", StringComparison.Ordinal);

    private static JsonArray Values(IEnumerable<double> values, Axis? axis = null) =>
        [.. values.Select(value => Value(value, axis))];

    // Plotly breaks a line at null.
    private static JsonValue? Value(double value, Axis? axis)
    {
        if (double.IsNaN(value))
        {
            return null;
        }

        return axis is { Dates: true }
            ? JsonValue.Create(Axis.DateOf(value).ToString("yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture))
            : JsonValue.Create(axis is null ? double.Parse($"{value:G7}", CultureInfo.InvariantCulture) : value);
    }

    private static JsonObject AxisOf(Axis axis)
    {
        var json = new JsonObject
        {
            ["title"] = new JsonObject { ["text"] = Text(axis.Title) },
            ["type"] = axis.Dates ? "date" : "linear",
            ["automargin"] = true,
            ["zeroline"] = false,
        };
        if (axis.HidesDay)
        {
            (json["tickformat"], json["hoverformat"]) = ("%H:%M:%S", "%H:%M:%S.%L");
        }

        if (axis.Categories is { } names)
        {
            (json["tickvals"], json["ticktext"]) = (
                Values(names.Select((_, i) => (double)i)),
                new JsonArray([.. names.Select(name => JsonValue.Create(Text(name)))])
            );
            json["range"] = Values([-0.6, names.Count - 0.4]);
        }
        else if (axis is { From: { } from, To: { } to })
        {
            json["range"] = Values([from, to], axis);
        }

        return json;
    }

    private static JsonObject TraceOf(Layer layer, Axis x)
    {
        JsonObject trace = layer switch
        {
            Line line => new()
            {
                ["mode"] = "lines",
                ["x"] = Values(line.X, x),
                ["y"] = Values(line.Y),
                ["line"] = new JsonObject
                {
                    ["color"] = line.Colour,
                    ["width"] = line.Width,
                    ["dash"] = line.Dash.ToString().ToLowerInvariant(),
                },
            },
            Points points => new()
            {
                ["mode"] = "markers",
                ["x"] = Values(points.X, x),
                ["y"] = Values(points.Y),
                ["marker"] = new JsonObject
                {
                    ["color"] = points.Colour,
                    ["size"] = points.Size,
                    ["symbol"] =
                        points.Marker == Marker.Triangle ? "triangle-up" : points.Marker.ToString().ToLowerInvariant(),
                },
                ["error_y"] = new JsonObject
                {
                    ["array"] = Values(points.Error ?? []),
                    ["visible"] = points.Error is not null,
                    ["color"] = points.Colour,
                    ["thickness"] = 1,
                    ["width"] = 0,
                },
            },
            Band band => new()
            {
                ["mode"] = "lines",
                ["x"] = Values([.. band.X, .. band.X.Reverse()], x),
                ["y"] = Values([.. band.Upper, .. band.Lower.Reverse()]),
                ["fill"] = "toself",
                ["fillcolor"] = band.Colour + "33",
                ["hoveron"] = "points",
                ["line"] = new JsonObject { ["width"] = 0, ["color"] = band.Colour },
            },
            Bars bars => new()
            {
                ["type"] = "bar",
                ["y"] = Values(bars.Y),
                ["marker"] = new JsonObject { ["color"] = bars.Colour },
            },
            Field field => new()
            {
                ["type"] = field.Surface ? "surface" : "heatmap",
                ["x"] = Values(field.X, x),
                ["y"] = Values(field.Y),
                ["z"] = new JsonArray([.. field.Y.Select((_, j) => Values(field.Z.Select(row => row[j])))]),
                ["colorscale"] = "Viridis",
                ["showscale"] = !field.Surface,
                ["colorbar"] = new JsonObject
                {
                    ["title"] = new JsonObject { ["text"] = Text(field.Name), ["side"] = "right" },
                    ["thickness"] = 12,
                },
            },
            _ => throw new ArgumentOutOfRangeException(nameof(layer)),
        };
        (trace["name"], trace["showlegend"]) = (Text(layer.Name), layer is not Field && layer.Name != "");
        return trace;
    }
}
