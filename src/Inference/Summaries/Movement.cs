using SdeCluster.Inference.Results;
using SdeCluster.Inference.Trends;

namespace SdeCluster.Inference.Summaries;

/// <summary>One quantity at some samples, on a scale on which its posterior is about normal.</summary>
/// <param name="What">The quantity.</param>
/// <param name="Samples">From 0, rising.</param>
/// <param name="Values">At each.</param>
/// <param name="InUserUnits">Turns a value on that scale into what is reported.</param>
internal sealed record Movement(
    Moving What,
    IReadOnlyList<int> Samples,
    IReadOnlyList<Estimate> Values,
    Func<double, double> InUserUnits
)
{
    // Of the two extremes' deviations added together.
    private const double CredibleSize = 1.5;

    /// <summary>The frequencies that it concerns, in the user's units.</summary>
    public (double Low, double High)? Band { get; init; }

    /// <summary>From its lowest to its highest.</summary>
    public double Size => Math.Abs(Values[Extremes.Last].Mean - Values[Extremes.First].Mean);

    /// <summary>That, in the deviations of both.</summary>
    public double Clearness => Size / (Values[Extremes.First].Deviation + Values[Extremes.Last].Deviation + 1e-300);

    public bool IsCredible => Clearness > CredibleSize;

    // Those that are surest, since the doubt is greatest at the ends and where a cycle is faint.
    private (int First, int Last) Extremes
    {
        get
        {
            const double Caution = 0.5;
            var places = Enumerable.Range(0, Values.Count);
            var (lowest, highest) = (
                places.MinBy(i => Values[i].Mean + (Caution * Values[i].Deviation)),
                places.MaxBy(i => Values[i].Mean - (Caution * Values[i].Deviation))
            );
            return (Math.Min(lowest, highest), Math.Max(lowest, highest));
        }
    }

    public GradualChange Describe(IReadOnlyList<string>? times)
    {
        var (first, last) = Extremes;
        var (from, to) = (Values[first], Values[last]);
        var inUnits = InUserUnits;
        double Share(double value) => (inUnits(value) - inUnits(from.Mean)) / (inUnits(to.Mean) - inUnits(from.Mean));
        var between = Enumerable.Range(first, last - first + 1).ToList();
        var end = between.FirstOrDefault(i => Share(Values[i].Mean) >= 0.9, last);
        var start = between.LastOrDefault(i => i < end && Share(Values[i].Mean) <= 0.1, first);
        var (highest, swings) = (double.NegativeInfinity, false);
        foreach (var (mean, deviation) in Values)
        {
            var (one, other) = (Share(mean - deviation), Share(mean + deviation));
            highest = Math.Max(highest, Math.Min(one, other));
            swings |= highest - Math.Max(one, other) > 0.5;
        }

        return new(
            What,
            inUnits(from.Mean),
            inUnits(from.Lower),
            inUnits(from.Upper),
            inUnits(to.Mean),
            inUnits(to.Lower),
            inUnits(to.Upper),
            Samples[start] + 1,
            Samples[end] + 1,
            swings
        )
        {
            StartTime = times?[Samples[start]],
            EndTime = times?[Samples[end]],
            Low = Band?.Low,
            High = Band?.High,
        };
    }
}
