using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace SdeCluster.Formats.Figures;

/// <summary>Draws a figure as an SVG file for a paper: no title, since that goes in the caption.</summary>
internal static class SvgFigure
{
    public static string Of(Figure figure)
    {
        if (figure.Views is { OpensLogarithmic: true } views)
        {
            figure = LogFrequency.Of(figure, views);
        }

        var plot = new PlotModel
        {
            DefaultFont = "Helvetica, Arial, sans-serif",
            DefaultFontSize = 13,
            Background = OxyColors.White,
            Culture = CultureInfo.InvariantCulture,
            Padding = new(10, 10, 20, 10),
        };
        if (figure.Layers is [Field { Surface: true } surface])
        {
            SvgSurface.Draw(plot, surface, figure.X, figure.Y);
        }
        else
        {
            plot.Legends.Add(
                new Legend
                {
                    LegendPlacement = LegendPlacement.Outside,
                    LegendPosition = LegendPosition.TopLeft,
                    LegendOrientation = LegendOrientation.Horizontal,
                    LegendFontSize = 12,
                    LegendItemSpacing = 40,
                }
            );
            plot.Axes.Add(AxisOf(figure.X, AxisPosition.Bottom));
            plot.Axes.Add(AxisOf(figure.Y, AxisPosition.Left));
            foreach (var layer in figure.Layers)
            {
                var series = SeriesOf(plot, layer, value => Place(figure.X, value));
                series.Title = layer is Field || layer.Name == "" ? null : Text(layer.Name);
                plot.Series.Add(series);
            }
        }

        return new SvgExporter
        {
            Width = 760,
            Height = figure.X.Categories?.Count > 10 || figure.Layers is [Field] ? 480 : 400,
            IsDocument = false,
        }.ExportToString(plot);
    }

    /// <summary>XML has no place for control characters, and OxyPlot would read ^{ and _{ as superscript and subscript.</summary>
    public static string Text(string text) =>
        string.Concat(
            text.EnumerateRunes()
                .Select(rune =>
                    System.Text.Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF ? " "
                    : rune.Value == '{' ? "\u200b{"
                    : rune.ToString()
                )
        );

    private static double Place(Axis axis, double value) =>
        axis.Dates ? DateTimeAxis.ToDouble(Axis.DateOf(value)) : value;

    private static OxyPlot.Axes.Axis Scale(Axis axis)
    {
        if (axis.IsLogarithmic)
        {
            return new DecadeAxis();
        }

        return axis.Dates
            ? new DateTimeAxis
            {
                StringFormat = (axis.To - axis.From) switch
                {
                    > 3000 => "yyyy",
                    > 300 => "yyyy-MM",
                    > 5 => "yyyy-MM-dd",
                    > 0.01 when !axis.HidesDay => "MM-dd HH:mm",
                    _ => "HH:mm:ss",
                },
                IntervalLength = 90,
            }
            : new LinearAxis();
    }

    private static OxyPlot.Axes.Axis AxisOf(Axis axis, AxisPosition position)
    {
        var drawn = Scale(axis);
        (drawn.Position, drawn.Title, drawn.AxisTitleDistance, drawn.MinorTickSize) = (
            position,
            Text(axis.Title),
            10,
            0
        );
        (drawn.MajorGridlineStyle, drawn.MajorGridlineColor, drawn.MinimumPadding, drawn.MaximumPadding) = (
            LineStyle.Solid,
            OxyColor.FromRgb(235, 235, 235),
            0.04,
            0.04
        );
        if (axis.Categories is { } names)
        {
            (drawn.Minimum, drawn.Maximum, drawn.MajorStep, drawn.Angle) = (
                -0.6,
                names.Count - 0.4,
                1,
                names.Sum(name => name.Length) > 70 ? -35 : 0
            );
            drawn.LabelFormatter = value => Text(names.ElementAtOrDefault((int)Math.Round(value)) ?? "");
        }
        else if (axis is { From: { } from, To: { } to })
        {
            (drawn.Minimum, drawn.Maximum) = (Place(axis, from), Place(axis, to));
        }

        return drawn;
    }

    private static Series SeriesOf(PlotModel plot, Layer layer, Func<double, double> place)
    {
        var colour = OxyColor.Parse(layer.Colour);
        IEnumerable<DataPoint> Path(IReadOnlyList<double> x, IReadOnlyList<double> y) =>
            x.Zip(y, (a, b) => new DataPoint(place(a), b));

        switch (layer)
        {
            case Line line:
                return new LineSeries
                {
                    ItemsSource = Path(line.X, line.Y),
                    Color = colour,
                    StrokeThickness = line.Width,
                    LineStyle = Enum.Parse<LineStyle>(line.Dash.ToString()),
                    MinimumSegmentLength = 0.3,
                };
            case Points points:
                var scatter = new ScatterErrorSeries
                {
                    MarkerFill = colour,
                    MarkerSize = points.Size / 2,
                    MarkerType = Enum.Parse<MarkerType>(points.Marker.ToString()),
                    ErrorBarColor = colour,
                    ErrorBarStopWidth = 0,
                };
                scatter.Points.AddRange(
                    points.X.Select((x, i) => new ScatterErrorPoint(place(x), points.Y[i], 0, points.Error?[i] ?? 0))
                );
                plot.Series.Add(
                    new LineSeries
                    {
                        Color = OxyColors.Transparent,
                        ItemsSource = points.Error?.SelectMany(
                            (error, i) => Path([points.X[i], points.X[i]], [points.Y[i] - error, points.Y[i] + error])
                        ),
                    }
                );
                return scatter;
            case Band band:
                var area = new AreaSeries
                {
                    Fill = OxyColor.FromAColor(51, colour),
                    Color = OxyColors.Transparent,
                    Color2 = OxyColors.Transparent,
                    MinimumSegmentLength = 0.3,
                };
                area.Points.AddRange(Path(band.X, band.Upper));
                area.Points2.AddRange(Path(band.X, band.Lower));
                return area;
            case Bars bars:
                var rectangles = new RectangleBarSeries { FillColor = colour, StrokeThickness = 0 };
                bars.Y.Select((y, i) => new RectangleBarItem(i - 0.4, 0, i + 0.4, y))
                    .ToList()
                    .ForEach(rectangles.Items.Add);
                return rectangles;
            default:
                var field = (Field)layer;
                var cells = new double[field.X.Count, field.Y.Count];
                Buffer.BlockCopy(field.Z.SelectMany(row => row).ToArray(), 0, cells, 0, sizeof(double) * cells.Length);
                plot.Axes.Add(
                    new LinearColorAxis
                    {
                        Position = AxisPosition.Right,
                        Palette = OxyPalettes.Viridis(),
                        Title = Text(field.Name),
                        AxisTitleDistance = 10,
                        MinorTickSize = 0,
                    }
                );
                return new HeatMapSeries
                {
                    X0 = place(field.X[0]),
                    X1 = place(field.X[^1]),
                    Y0 = field.Y[0],
                    Y1 = field.Y[^1],
                    Data = cells,
                    Interpolate = true,
                };
        }
    }
}
