using SdeCluster.Inference;
using SdeCluster.Inference.Results;

namespace SdeCluster.Formats.Writing;

/// <summary>A segment's peaks in words: the highest of the credible ones, and a count of the rest.</summary>
internal sealed class PeakFindings
{
    private const int MostInASegment = 8;
    private const int MostInAll = 12;

    private readonly SeriesFacts _series;
    private readonly SegmentSpectrum _segment;
    private readonly bool _byPaper;

    // Lines are told as cycles, except in a result that was stored without those.
    private readonly Peak[] _peaks;

    public PeakFindings(SweepResult result, SegmentSpectrum segment)
    {
        _series = result.Series;
        _segment = segment;

        // The paper's rule has already dropped what it takes to be immaterial.
        _byPaper = result.Settings.PeakMethod == PeakMethod.Paper;
        _peaks = [.. segment.Peaks.Where(peak => !peak.IsLine || segment.Cycles is null)];
        Candidates = _byPaper
            ? _peaks
            : [.. _peaks.Where(peak => peak.IsCredible).OrderBy(peak => peak.Period is null)];
        var room = _byPaper
            ? MostInASegment
            : Math.Clamp(
                MostInAll / (result.Shown.Segments[^1].Spectrum ?? result.Shown.Segments.Count),
                1,
                MostInASegment
            );
        var cycles = segment.Cycles ?? [];
        var ofCycles = Candidates.Count > 0 && room > 1 ? room - 1 : room;

        // A period that the user gave is always answered.
        Cycles =
        [
            .. Enumerable
                .Range(1, cycles.Count)
                .Where(number =>
                    number <= ofCycles || cycles[number - 1].PeriodLower == cycles[number - 1].PeriodUpper
                ),
        ];
        Listed = [.. Candidates.Take(room - Math.Min(cycles.Count, ofCycles))];
        IsCrowded = room == 1;
    }

    /// <summary>Those that would be listed if there were room: the highest first, but cycles before slow variation.</summary>
    public IReadOnlyList<Peak> Candidates { get; }

    public IReadOnlyList<Peak> Listed { get; }

    /// <summary>The numbers of the cycles that there is room for.</summary>
    public IReadOnlyList<int> Cycles { get; }

    /// <summary>There are so many segments that the count of the rest should not have a line to itself.</summary>
    public bool IsCrowded { get; }

    /// <summary>Such as "3 more lines, 1 peak that may be noise"; empty if all are listed.</summary>
    public string Rest()
    {
        var unlisted = Candidates.Skip(Listed.Count).ToList();
        var doubtful = _peaks.Length - Candidates.Count;
        string?[] counts =
        [
            Count((_segment.Cycles?.Count ?? 0) - Cycles.Count, "more cycle"),
            Count(unlisted.Count(peak => peak.IsLine), "more line"),
            Count(unlisted.Count(peak => !peak.IsLine), _byPaper ? "lower peak" : "more peak"),
            Count(doubtful, "peak") is { } peaks ? $"{peaks} that may be noise" : null,
        ];
        return string.Join(", ", counts.OfType<string>());
    }

    public string Describe(Peak peak) =>
        peak.Period is null
            ? $"Peak at frequency 0, slow variation; {Size(peak)}"
            : $"Peak at period {Period(peak, $"{Findings.Unit(_series)}s")}, or {Frequency(peak)} {Findings.FrequencyUnit(_series)}; {Size(peak)}{Doubt(peak)}";

    public static string Period(Peak peak, string unit)
    {
        if (peak.Period is not { } period)
        {
            return "none";
        }

        if (peak.FrequencyLower > 0)
        {
            return new Digits(period, 1 / peak.FrequencyUpper, 1 / peak.FrequencyLower).WithInterval(unit);
        }

        var estimate = $"{Findings.Number(period)} {unit}".TrimEnd();
        return peak.FrequencyUpper > 0 ? $"{estimate} ({Findings.Number(1 / peak.FrequencyUpper)} or more)" : estimate;
    }

    public static string Frequency(Peak peak) =>
        peak.FrequencyUpper > peak.FrequencyLower
            ? new Digits(peak.Frequency, peak.FrequencyLower, peak.FrequencyUpper).Value
            : Findings.Number(peak.Frequency);

    /// <summary>A line's amplitude, a local peak's height and width, or the log PSD of one of the paper's peaks.</summary>
    public string Size(Peak peak)
    {
        if (peak.IsLine && _segment.Lines?.MinBy(line => Math.Abs(line.Frequency - peak.Frequency)) is { } line)
        {
            var amplitude = new Digits(line.Amplitude, line.AmplitudeLower, line.AmplitudeUpper).WithInterval();
            var doubt = line.Probability < Peak.CredibleProbability ? $", probability {line.Probability:F2}" : "";
            var drift = line.DriftProbability >= Peak.CredibleProbability ? ", which drifts" : "";
            return $"a line of amplitude {amplitude}{drift}{doubt}";
        }

        if (peak is { Height: { } height, Width: { } width })
        {
            return $"{Digits.Rough(Math.Exp(height))} times its background, width {Digits.Rough(width)}";
        }

        return $"log PSD {peak.LogPsd:F2} ({peak.LogPsdLower:F2} to {peak.LogPsdUpper:F2}){(peak.IsCredible ? "" : "; may be noise")}";
    }

    private string Doubt(Peak peak) =>
        peak.Frequency > _series.TrustedFrequency ? "; may come from the uneven times" : "";

    private static string? Count(int count, string noun) =>
        count == 0 ? null : $"{count} {noun}{(count == 1 ? "" : "s")}";
}
