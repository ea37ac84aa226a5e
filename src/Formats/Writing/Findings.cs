using System.Globalization;
using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Results;

namespace SdeCluster.Formats.Writing;

/// <summary>A result in plain words.</summary>
internal static class Findings
{
    /// <summary>Any more would bury the rest of the findings, and are left to the tables.</summary>
    public const int MostSegmentsNamed = 30;

    /// <summary>Lines for a terminal: what was found, then the model. A line that belongs to the one before it is indented.</summary>
    public static IEnumerable<string> Lines(SweepResult result) => [.. Found(result), .. ModelFindings.Lines(result)];

    /// <summary>The changes and outliers, and each segment's level, cycles, bands and fit.</summary>
    public static IEnumerable<string> Found(SweepResult result) =>
        [
            .. result.Provisional
                ? ["This is the best answer so far: the time limit ended the run."]
                : Array.Empty<string>(),
            .. ChangeFindings.Lines(result),
            .. MeanFindings.Lines(result),
            .. Segments(result),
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

    /// <summary>"a", "a and b", or "a, b and c".</summary>
    public static string List(string[] words) =>
        words.Length > 1 ? $"{string.Join(", ", words[..^1])} and {words[^1]}" : string.Concat(words);

    /// <summary>The first few, and then a count of the rest: "a, b and 3 more".</summary>
    public static string List(string[] words, int most) =>
        List(words.Length > most ? [.. words[..most], $"{words.Length - most} more"] : words);

    /// <summary>The unit of time, in the singular.</summary>
    public static string Unit(SeriesFacts series) => series.TimeUnit ?? (series.Rate == 1 ? "sample" : "time unit");

    public static string FrequencyTitle(SeriesFacts series) => $"frequency ({FrequencyUnit(series)})";

    public static string PeriodTitle(SeriesFacts series) => $"period ({Unit(series)}s)";

    public static string Name(Inference.Likelihood likelihood) =>
        likelihood == Inference.Likelihood.Exact ? "exact" : "Whittle";

    public static string FrequencyUnit(SeriesFacts series) =>
        series.TimeUnit == "second" ? "Hz" : $"cycles {PerUnit.Of(Unit(series))}";

    private static IEnumerable<string> Segments(SweepResult result)
    {
        var samples = SampleNames.Of(result);
        string Heading(SegmentSpectrum segment, int number) =>
            $"Segment {number}, samples {samples.Name(segment.Start, segment.StartTime)} to {samples.Name(segment.End, segment.EndTime)}:{MeanFindings.LevelAndSlope(result, segment)}";
        foreach (var span in SpectrumSpan.Of(result.Shown).TakeWhile(span => span.First <= MostSegmentsNamed))
        {
            var headings = span
                .Segments.Select((segment, s) => Heading(segment, span.First + s))
                .Take(MostSegmentsNamed + 1 - span.First);
            var gain =
                result.Mean?.NoiseGrowth > 0
                    ? $", given at the level of segment {span.First + Array.IndexOf(span.Segments, span.Longest)}"
                    : "";
            string[] shared =
                span.Segments.Length > 1
                    ? [$"The spectrum of {span.Name}, which differ only in their mean{gain}:"]
                    : [];
            foreach (var line in headings.Concat(shared).Concat(Describe(result, span.Longest)))
            {
                yield return line;
            }
        }

        if (result.Shown.Segments.Count > MostSegmentsNamed)
        {
            yield return $"{ResultFiles.Segments} has all {result.Shown.Segments.Count} segments.";
        }
    }

    private static List<string> Describe(SweepResult result, SegmentSpectrum segment)
    {
        var peaks = new PeakFindings(result, segment);
        var cycles = new CycleFindings(result.Series, segment);
        List<string> lines =
        [
            .. peaks
                .Cycles.Select(cycles.Describe)
                .Concat(peaks.Listed.Select(peaks.Describe))
                .Select(line => $"  {line}"),
        ];
        var rest = peaks.Rest();
        if (lines.Count == 0)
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

        lines.InsertRange(0, new GradualFindings(result, segment).Lines().Select(line => $"  {line}"));
        lines.AddRange(cycles.Remarks().Select(remark => $"  {remark}"));
        lines.AddRange(segment.Bands.Select(Describe));
        if (segment.Check is { } check)
        {
            lines.Add(Describe(check, allowsForTails: result.Mean is not null));
        }

        return lines;
    }

    private static string Describe(BandPower band) =>
        $"  Power in {band.Name}: {new Digits(band.Power, band.Lower, band.Upper).WithInterval()}, "
        + $"{100 * band.Share:F1}% of the variance ({100 * band.ShareLower:F1} to {100 * band.ShareUpper:F1})";

    private static string Describe(FitCheck check, bool allowsForTails)
    {
        if (check.Failed.Count == 0)
        {
            return "  Fit: its residuals look like Gaussian white noise";
        }

        var consequence =
            check.Failed.Contains(Misfit.Correlation) ? "so the spectrum misses some detail"
            : check.Failed.Contains(Misfit.UnevenBand) ? "so a change there may have been missed"
            : check.Failed.Contains(Misfit.UnevenPower) || !allowsForTails ? "so its intervals may be too narrow"
            : "which the intervals allow for";
        return $"  Fit: its residuals have {List([.. check.Failed.Select(check.Describe)])}, {consequence}";
    }
}
