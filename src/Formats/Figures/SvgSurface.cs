using System.Globalization;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;

namespace SdeCluster.Formats.Figures;

/// <summary>A surface in parallel projection, painted from the back. OxyPlot has no third axis of its own.</summary>
internal static class SvgSurface
{
    private const int MostRows = 40;
    private const int MostColumns = 65;

    // As a share of the height, this is about a pixel.
    private const double Invisible = 0.005;

    public static void Draw(PlotModel plot, Field field, Axis time, Axis frequency)
    {
        plot.PlotAreaBorderThickness = new(0);
        plot.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Bottom,
                Minimum = -0.17,
                Maximum = 1.72,
                IsAxisVisible = false,
            }
        );
        plot.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Left,
                Minimum = -0.17,
                Maximum = 1.22,
                IsAxisVisible = false,
            }
        );
        double lowest = field.Z.Min(row => row.Min()),
            range = Math.Max(field.Z.Max(row => row.Max()) - lowest, 1e-9);
        var rows = WhereItBends(field, Spread(field.X.Count, MostRows), Invisible * range);
        var columns = Spread(field.Y.Count, MostColumns);
        double Height(int row, int column) => (field.Z[row][column] - lowest) / range;
        DataPoint Corner(int row, int column) =>
            Project(column / (field.Y.Count - 1.0), row / (field.X.Count - 1.0), Height(row, column));

        Edge(
            plot,
            t => Project(t, 0, 0),
            new(0, -0.05),
            frequency.Title,
            new(0, -0.12),
            0,
            t => Label(double.Lerp(field.Y[0], field.Y[^1], t), frequency)
        );
        Edge(
            plot,
            t => Project(1, t, 0),
            new(0.12, -0.01),
            time.Title,
            new(0.27, -0.07),
            0,
            t => Label(double.Lerp(field.X[0], field.X[^1], t), time)
        );
        Edge(
            plot,
            t => Project(0, 0, t),
            new(-0.06, 0),
            field.Name,
            new(-0.14, 0),
            -90,
            t => $"{lowest + (t * range):F1}"
        );
        var colours = OxyPalettes.Viridis().Colors;
        foreach (var (far, near) in rows.Skip(1).Zip(rows).Reverse())
        {
            foreach (var (left, right) in columns.Zip(columns.Skip(1)))
            {
                var colour = colours[
                    (int)(
                        (colours.Count - 1)
                        * 0.25
                        * (Height(near, left) + Height(near, right) + Height(far, left) + Height(far, right))
                    )
                ];
                var cell = new PolygonAnnotation
                {
                    Fill = colour,
                    Stroke = colour.ChangeIntensity(0.8),
                    StrokeThickness = 0.3,
                    MinimumSegmentLength = 0,
                };
                cell.Points.AddRange([Corner(near, left), Corner(near, right), Corner(far, right), Corner(far, left)]);
                plot.Annotations.Add(cell);
            }
        }
    }

    private static DataPoint Project(double across, double depth, double height) =>
        new(across + (0.5 * depth), (0.6 * depth) + (0.6 * height));

    // Between changes the rows are alike, and one strip is drawn for them all.
    private static List<int> WhereItBends(Field field, int[] rows, double tolerance)
    {
        bool AreAlike(int one, int other) =>
            field.Z[one].Zip(field.Z[other], (a, b) => Math.Abs(a - b)).Max() < tolerance;

        List<int> kept = [rows[0]];
        for (var i = 1; i < rows.Length; i++)
        {
            if (i == rows.Length - 1 || !AreAlike(kept[^1], rows[i]) || !AreAlike(kept[^1], rows[i + 1]))
            {
                kept.Add(rows[i]);
            }
        }

        return kept;
    }

    private static int[] Spread(int count, int most) =>
        [.. Enumerable.Range(0, most).Select(i => i * (count - 1) / (most - 1)).Distinct()];

    private static string Label(double value, Axis axis) =>
        axis.Dates
            ? Axis.DateOf(value)
                .ToString(axis.To - axis.From > 5 ? "yyyy-MM-dd" : "HH:mm:ss", CultureInfo.InvariantCulture)
            : Writing.Findings.Number(value);

    private static void Edge(
        PlotModel plot,
        Func<double, DataPoint> along,
        DataVector toLabel,
        string title,
        DataVector toTitle,
        double rotation,
        Func<double, string> label
    )
    {
        void Write(string text, DataPoint at, double angle) =>
            plot.Annotations.Add(
                new TextAnnotation
                {
                    Text = SvgFigure.Text(text),
                    TextPosition = at,
                    TextRotation = angle,
                    TextVerticalAlignment = VerticalAlignment.Middle,
                    StrokeThickness = 0,
                }
            );

        var line = new PolylineAnnotation { Color = OxyColors.Black, LineStyle = LineStyle.Solid };
        line.Points.AddRange([along(0), along(1)]);
        plot.Annotations.Add(line);
        Write(title, along(0.5) + toTitle, rotation);
        foreach (var t in new[] { 0, 0.25, 0.5, 0.75, 1 })
        {
            Write(label(t), along(t) + toLabel, 0);
        }
    }
}
