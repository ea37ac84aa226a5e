using OxyPlot.Axes;
using SdeCluster.Formats.Writing;

namespace SdeCluster.Formats.Figures;

/// <summary>A log axis that is also labelled at 2 and 5 where there is room. OxyPlot's own may have only one label.</summary>
internal sealed class DecadeAxis : LogarithmicAxis
{
    private const double MostDecadesWithRoom = 3.5;

    public DecadeAxis() => LabelFormatter = Findings.Number;

    public override void GetTickValues(
        out IList<double> majorLabelValues,
        out IList<double> majorTickValues,
        out IList<double> minorTickValues
    )
    {
        var lowest = Math.Log10(ActualMinimum);
        var highest = Math.Log10(ActualMaximum);
        int[] multiples = highest - lowest > MostDecadesWithRoom ? [1] : [1, 2, 5];
        var first = (int)Math.Floor(lowest);
        majorTickValues =
        [
            .. Enumerable
                .Range(first, (int)Math.Ceiling(highest) - first + 1)
                .SelectMany(_ => multiples, (decade, multiple) => multiple * Math.Pow(10, decade))
                .Where(tick => tick >= ActualMinimum && tick <= ActualMaximum),
        ];
        majorLabelValues = majorTickValues;
        minorTickValues = [];
    }
}
