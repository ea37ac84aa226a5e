using System.Globalization;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Formats.Writing;

/// <summary>A result in plain words.</summary>
internal static class Findings
{
    /// <summary>Lines for a terminal: what was found, then the model. A line that belongs to the one before it is indented.</summary>
    public static IEnumerable<string> Lines(SweepResult result) => [.. Found(result), .. ModelFindings.Lines(result)];

    /// <summary>The changes, and each segment's level, cycles and bands.</summary>
    public static IEnumerable<string> Found(SweepResult result) =>
        [
            SegmentCount(result),
            .. result.Shown.ChangePoints.Select(Describe),
            .. result.Shown.Segments.SelectMany((segment, s) => Describe(result, segment, s + 1)),
        ];

    /// <summary>Sampling cannot show that anything is certain, so the ends are written as bounds.</summary>
    public static string Probability(double value) =>
        value > 0.995 ? "above 0.99"
        : value < 0.005 ? "below 0.01"
        : $"{value:F2}";

    public static string Number(double value) =>
        double.Parse($"{value:G4}", CultureInfo.InvariantCulture)
            .ToString("0.############", CultureInfo.InvariantCulture)
            is var plain
        && plain != "0"
            ? plain
            : $"{value:G4}";

    /// <summary>The unit of time, in the singular.</summary>
    public static string Unit(SeriesFacts series) => series.TimeUnit ?? (series.Rate == 1 ? "sample" : "time unit");

    public static string FrequencyTitle(SeriesFacts series) => $"frequency ({FrequencyUnit(series)})";

    public static string PeriodTitle(SeriesFacts series) => $"period ({Unit(series)}s)";

    public static string Name(Inference.Likelihood likelihood) =>
        likelihood == Inference.Likelihood.Exact ? "exact" : "Whittle";

    public static string FrequencyUnit(SeriesFacts series) =>
        series.TimeUnit == "second" ? "Hz" : $"cycles {(series.TimeUnit == "hour" ? "an" : "a")} {Unit(series)}";

    private static string SegmentCount(SweepResult result)
    {
        var fit = result.Shown;
        var kernels = fit.Kernel is { } kernel ? [kernel] : result.Settings.Kernels;
        if (result.Settings.MaxSegments == 1)
        {
            return "One segment, as asked.";
        }

        if (!kernels.Any(one => KernelTraits.Of(one).FindsChanges))
        {
            return "One segment, which is all that this kernel fits.";
        }

        var count = fit.Segments.Count;
        var found = count == 1 ? "One segment: no change found" : $"{count} segments";
        var sentence = $"{found} (probability {Probability(fit.SegmentCountProbability[count - 1])}).";
        return count == 1 && SweepResult.ShowsAverage(result.Settings)
            ? sentence
            : $"{sentence} Over all models, the probability of at least one change is {Probability(result.Averaged.AnyChangeProbability)}.";
    }

    private static string Describe(ChangePoint cut)
    {
        var kinds = cut.Changed?.Select(Names.Of).ToArray() switch
        {
            null => "",
            [] => ", of no clear kind",
            [var only] => $", in {only}",
            [.. var others, var last] => $", in {string.Join(", ", others)} and {last}",
        };
        var interval = $"95% interval {Sample(cut.Lower, cut.LowerTime)} to {Sample(cut.Upper, cut.UpperTime)}";
        return $"  Change after sample {Sample(cut.Index, cut.Time)}, {interval}{kinds}; "
            + $"probability of a change near here {Probability(cut.Probability)}";
    }

    private static List<string> Describe(SweepResult result, SegmentSpectrum segment, int number)
    {
        var span = $"samples {Sample(segment.Start, segment.StartTime)} to {Sample(segment.End, segment.EndTime)}";
        var level = segment is { Level: { } median, LevelLower: { } lower, LevelUpper: { } upper }
            ? $" level {new Digits(median, lower, upper).WithInterval()}"
            : "";
        var peaks = new PeakFindings(result, segment);
        List<string> lines =
        [
            $"Segment {number}, {span}:{level}",
            .. peaks.Listed.Select(peak => $"  {peaks.Describe(peak)}"),
        ];

        var rest = peaks.Rest();
        if (peaks.Listed.Count == 0)
        {
            lines.Add(rest == "" ? "  No peak stands out" : $"  No peak stands out ({rest})");
        }
        else if (rest != "" && peaks.IsCrowded)
        {
            lines[^1] += $"; and {rest}";
        }
        else if (rest != "")
        {
            lines.Add($"  and {rest}");
        }

        lines.AddRange(segment.Bands.Select(Describe));
        return lines;
    }

    private static string Describe(BandPower band) =>
        $"  Power in {band.Name}: {new Digits(band.Power, band.Lower, band.Upper).WithInterval()}, "
        + $"{100 * band.Share:F1}% of the variance ({100 * band.ShareLower:F1} to {100 * band.ShareUpper:F1})";

    private static string Sample(int index, string? time) =>
        time is null || time == $"{index}" ? $"{index}" : $"{index} ({time})";
}
