using SdeCluster.Inference;
using SdeCluster.Inference.Results;

namespace SdeCluster.Formats.Figures;

/// <summary>The figures that take a series apart: what is fitted, each of its parts, and what is left.</summary>
/// <param name="series">After its transforms.</param>
/// <param name="parts">Of that series.</param>
/// <param name="label">What its values are called.</param>
internal sealed class ComponentFigures(TimeSeries series, Components parts, string label)
{
    private readonly TimeScale _time = new(series);

    /// <summary>None if the fit is one constant.</summary>
    public IEnumerable<Figure> All()
    {
        (string Id, string Title, string Caption, IReadOnlyList<double> Values)[] all =
        [
            ("trend", "The trend", "The level, with its steps and turns.", parts.Trend),
            (
                "regression",
                "The regressors' effects",
                "Each regressor times its coefficient, added together.",
                parts.Regression
            ),
            ("cycles", "The cycles", "The sum of the lines. A broad peak belongs to the residual.", parts.Cycles),
        ];
        var varying = Array.FindAll(all, part => part.Values.Where(double.IsFinite).Distinct().Skip(1).Any());
        if (varying.Length == 0)
        {
            return [];
        }

        var drawn = Thinning.Extremes(parts.Fitted);
        int[] banded = [.. drawn.Where(t => double.IsFinite(parts.Fitted[t]))];
        Layer[] fitted =
        [
            Curve("value", Palette.Grey, parts.Value),
            new Band(
                "95% band",
                Palette.Blue,
                _time.Of(banded),
                parts.FittedLower.At(banded),
                parts.FittedUpper.At(banded)
            ),
            Curve("fitted", Palette.Blue, parts.Fitted),
        ];
        return
        [
            Along(
                "fitted",
                "What is fitted",
                "The trend, the cycles and any regressors together. The band is that of this curve, and not of the values.",
                fitted
            ),
            .. varying.Length > 1
                ? varying.Select(part => Along(part.Id, part.Title, part.Caption, Curve("", Palette.Blue, part.Values)))
                : [],
            Along(
                "residual",
                "The residual",
                "The values less what is fitted: the noise, with any outliers and events.",
                Curve("", Palette.Blue, parts.Residual)
            ),
        ];
    }

    private Figure Along(string id, string title, string caption, params Layer[] layers) =>
        new($"components-{id}", title, caption, _time.Axis, new Axis(label), layers);

    private Line Curve(string name, string colour, IReadOnlyList<double> values)
    {
        var drawn = Thinning.Extremes(values);
        return new Line(name, colour, _time.Of(drawn), values.At(drawn), Width: 1);
    }
}
