using SdeCluster.Inference.Results;
using static SdeCluster.Formats.Writing.Findings;

namespace SdeCluster.Formats.Writing;

/// <summary>A result's trend, regressors and events, in words.</summary>
internal static class MeanFindings
{
    private const int MostEventsNamed = 10;

    public static IEnumerable<string> Lines(SweepResult result)
    {
        var samples = SampleNames.Of(result);
        foreach (var one in result.Events.Take(MostEventsNamed))
        {
            yield return $"Event in samples {samples.Name(one.Start, one.StartTime)} to {samples.Name(one.End, one.EndTime)}, of size {Digits.Rough(one.Size)} "
                + $"(probability {Probability(one.Probability)}). It is kept out of the spectrum.";
        }

        if (result.Events.Count > MostEventsNamed)
        {
            yield return $"  and {result.Events.Count - MostEventsNamed} more, in {ResultFiles.Events}";
        }

        if (result.Mean is not { } mean)
        {
            yield break;
        }

        if (mean.Shape == TrendShape.Smooth)
        {
            string At(int knot) =>
                new Digits(
                    mean.Trend[knot],
                    mean.Trend[knot] - (2 * mean.TrendSd[knot]),
                    mean.Trend[knot] + (2 * mean.TrendSd[knot])
                ).Value;
            yield return $"The mean follows a smooth trend, from {At(0)} at the start to {At(mean.Trend.Count - 1)} at the end. Each slope below is an average.";
        }

        if (mean.NoiseGrowth > 0)
        {
            yield return $"The swings grow {(mean.NoiseGrowth == 1 ? "in proportion to" : "as the square root of")} the level, which is no change. Amplitudes and powers are those at a segment's own level.";
        }

        foreach (var effect in mean.Regressors)
        {
            yield return $"Each unit of {effect.Name} adds {new Digits(effect.Coefficient, effect.Lower, effect.Upper).WithInterval()}.";
        }
    }

    /// <summary>A segment's level, and its slope if the mean has one anywhere. Empty for a result that has neither.</summary>
    public static string LevelAndSlope(SweepResult result, SegmentSpectrum segment)
    {
        if (segment is not { Level: { } level, LevelLower: { } lowest, LevelUpper: { } highest })
        {
            return "";
        }

        var words = $" level {new Digits(level, lowest, highest).WithInterval()}";
        var slopes =
            result.Mean?.Shape > TrendShape.None
            || result.Shown.ChangePoints.Any(cut => cut.Changed?.Contains(ChangeKind.Slope) == true);
        var unit = Unit(result.Series);
        return slopes && segment is { Slope: { } slope, SlopeLower: { } lower, SlopeUpper: { } upper }
            ? $"{words}, slope {new Digits(slope, lower, upper).WithInterval($"{(unit == "hour" ? "an" : "a")} {unit}")}"
            : words;
    }

    /// <summary>What "no change found" could have missed. Null if the result does not say.</summary>
    public static string? CouldBeMissed(MeanSummary? mean)
    {
        const double LargestWorthSaying = 1000;
        string?[] sizes =
        [
            mean?.SmallestStep is { } step ? $"a step of under {Digits.Rough(step)}" : null,
            mean?.SmallestPowerRatio is < LargestWorthSaying and var ratio
                ? $"a change of power by a factor under {Number(1 + double.Parse($"{ratio - 1:G2}", System.Globalization.CultureInfo.InvariantCulture))}"
                : null,
        ];
        return sizes.OfType<string>().ToList() is [_, ..] known
            ? $"It could have missed {string.Join(", or ", known)}, and more near an end."
            : null;
    }
}
