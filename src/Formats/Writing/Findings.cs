using System.Globalization;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Formats.Writing;

/// <summary>A result in plain words.</summary>
internal static class Findings
{
    private const int MostPeaks = 8;

    /// <summary>Lines for a terminal. A line that belongs to the one before it is indented.</summary>
    public static IEnumerable<string> Lines(SweepResult result)
    {
        var fit = result.Optimal;
        yield return Choice(result);
        yield return result.Settings.MaxSegments == 1 ? "One segment, as asked."
        : !KernelTraits.Of(fit.Kernel!.Value).FindsChanges ? "One segment, which is all that this kernel fits."
        : $"{(fit.Segments.Count == 1 ? "One segment: no change found" : $"{fit.Segments.Count} segments")} (probability {Probability(fit.SegmentCountProbability[fit.Segments.Count - 1])}). "
            + $"Over all models, the probability of at least one change is {Probability(result.Averaged.AnyChangeProbability)}.";
        foreach (var cut in fit.ChangePoints)
        {
            yield return $"  Change after sample {Sample(cut.Index, cut.Time)}, 95% interval {Sample(cut.Lower, cut.LowerTime)} to {Sample(cut.Upper, cut.UpperTime)}; probability of a change near here {Probability(cut.Probability)}";
        }

        foreach (var (s, segment) in fit.Segments.Index())
        {
            yield return $"Segment {s + 1}, samples {Sample(segment.Start, segment.StartTime)} to {Sample(segment.End, segment.EndTime)}:";
            foreach (var peak in segment.Peaks.Take(MostPeaks))
            {
                yield return $"  {Describe(peak, result.Series)}";
            }

            if (segment.Peaks.Count is 0 or > MostPeaks)
            {
                yield return segment.Peaks.Count == 0
                    ? "  No peak stands out"
                    : $"  and {segment.Peaks.Count - MostPeaks} lower peaks";
            }

            foreach (var band in segment.Bands)
            {
                yield return $"  Power in {band.Name}: {Number(band.Power)} ({Number(band.Lower)} to {Number(band.Upper)}), {100 * band.Share:F1}% of the variance ({100 * band.ShareLower:F1} to {100 * band.ShareUpper:F1})";
            }
        }

        var model = result.Models.First(model => model.IsOf(fit));
        yield return $"{(Warnings.Converged(model) ? "Converged" : "Not converged")}: R-hat {model.Rhat:F3}, effective sample size {model.EssBulk:F0} (bulk) and {model.EssTail:F0} (tail).";
    }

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

    public static string Name(Inference.Likelihood likelihood) =>
        likelihood == Inference.Likelihood.Exact ? "exact" : "Whittle";

    private static string FrequencyUnit(SeriesFacts series) =>
        series.TimeUnit == "second" ? "Hz" : $"cycles {(series.TimeUnit == "hour" ? "an" : "a")} {Unit(series)}";

    private static string Choice(SweepResult result)
    {
        var best = result.Models.First(model => model.IsOf(result.Optimal));
        var error = double.IsNaN(best.LogEvidenceError) ? "with an unknown error" : $"± {best.LogEvidenceError:F2}";
        var evidence = $"{Name(result.Likelihood)} likelihood, log evidence {best.LogEvidence:F2} {error}";
        var model = best.Bases is { } bases
            ? $"spline with M = {bases} basis functions"
            : $"{Names.Of(best.Kernel)} kernel";
        return result.Models.Count == 1
            ? $"Model: {model}, {evidence}."
            : $"Best of {result.Models.Count} models: {model}, {evidence}{(result.Penalised is { } penalised ? $"; penalised choice M = {penalised.Bases}" : "")}.";
    }

    private static string Describe(Peak peak, SeriesFacts series)
    {
        var unit = Unit(series);
        var height =
            $"log PSD {peak.LogPsd:F2} ({peak.LogPsdLower:F2} to {peak.LogPsdUpper:F2}){(peak.Probability < 0.95 ? "; may be noise" : "")}";
        var longest = peak.FrequencyLower > 0 ? $"to {Number(1 / peak.FrequencyLower)}" : "or more";
        var periods = peak.FrequencyUpper > 0 ? $" ({Number(1 / peak.FrequencyUpper)} {longest})" : "";
        return peak.Period is { } period
            ? $"Peak at period {Number(period)} {unit}s{periods}, or {Number(peak.Frequency)} {FrequencyUnit(series)}; {height}"
            : $"Peak at frequency 0, slow variation; {height}";
    }

    private static string Sample(int index, string? time) =>
        time is null || time == $"{index}" ? $"{index}" : $"{index} ({time})";
}
