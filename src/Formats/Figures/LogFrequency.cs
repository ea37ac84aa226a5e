namespace SdeCluster.Formats.Figures;

/// <summary>Readies a figure for a log frequency axis in an SVG file. In a browser figures.js does this, for every view.</summary>
internal static class LogFrequency
{
    private const int Columns = 400;

    public static Figure Of(Figure figure, Views views)
    {
        Axis Logarithmic(Axis axis) => axis with { IsLogarithmic = true, From = views.LowestFrequency };

        return figure.Layers is [Field field]
            ? figure with
            {
                Y = Logarithmic(figure.Y),
                Layers = [EvenInLog(field)],
            }
            : figure with
            {
                X = Logarithmic(figure.X),
                Layers = [.. figure.Layers.Select(WithoutZero)],
            };
    }

    private static Layer WithoutZero(Layer layer)
    {
        static double[] Kept(IReadOnlyList<double> values, IReadOnlyList<double> frequency) =>
            [.. values.Where((_, j) => frequency[j] > 0)];

        return layer switch
        {
            Line line => line with { X = Kept(line.X, line.X), Y = Kept(line.Y, line.X) },
            Points points => points with { X = Kept(points.X, points.X), Y = Kept(points.Y, points.X) },
            Band band => band with
            {
                X = Kept(band.X, band.X),
                Lower = Kept(band.Lower, band.X),
                Upper = Kept(band.Upper, band.X),
            },
            _ => layer,
        };
    }

    // A heat map is one image, whose pixels are evenly spaced along the axis as it is drawn.
    private static Field EvenInLog(Field field)
    {
        var last = field.Y.Count - 1;
        double[] places = [.. Enumerable.Range(0, Columns).Select(i => Math.Pow(last, i / (Columns - 1.0)))];
        double[] Resampled(IReadOnlyList<double> values) =>
            [
                .. places.Select(place =>
                {
                    var below = Math.Min((int)place, last - 1);
                    return double.Lerp(values[below], values[below + 1], place - below);
                }),
            ];

        return field with
        {
            Y = Resampled(field.Y),
            Z = [.. field.Z.Select(Resampled)],
        };
    }
}
