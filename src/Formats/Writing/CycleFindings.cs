using SdeCluster.Inference.Results;

namespace SdeCluster.Formats.Writing;

/// <summary>A segment's cycles, sidebands and filters in words.</summary>
internal sealed class CycleFindings(SeriesFacts series, SegmentSpectrum segment)
{
    /// <summary>Such as "Cycle of period 24 hours, or …". Cycles count from 1.</summary>
    public string Describe(int number)
    {
        var cycle = segment.Cycles![number - 1];
        var period = Period(cycle, $"{Findings.Unit(series)}s");
        if (cycle.Probability <= 0.5)
        {
            return $"No cycle of period {period} (probability {Findings.Probability(cycle.Probability)}); its amplitude would be under {Digits.Rough(cycle.AmplitudeUpper)}";
        }

        var doubt = cycle.Frequency > series.TrustedFrequency ? "; may come from the uneven times" : "";
        if (Glide(number) is { } glide)
        {
            return $"Cycle that glides through periods of {Findings.Number(1 / glide.High!.Value)} to {Findings.Number(1 / Math.Max(glide.Low!.Value, series.Rate / series.Length))} {Findings.Unit(series)}s; {Size(number)}{doubt}";
        }

        var frequency = Frequency(cycle) == "1" ? "" : $", or {Frequency(cycle)} {Findings.FrequencyUnit(series)}";
        return $"Cycle of period {period}{frequency}; {Size(number)}{doubt}";
    }

    public static string Period(SegmentCycle cycle, string unit) =>
        cycle.IsKnown
            ? $"{cycle.Period:G7} {($"{cycle.Period:G7}" == "1" ? unit.TrimEnd('s') : unit)}".TrimEnd()
            : new Digits(cycle.Period, cycle.PeriodLower, cycle.PeriodUpper).WithInterval(unit);

    public static string Frequency(SegmentCycle cycle) =>
        cycle.IsKnown
            ? Findings.Number(cycle.Frequency)
            : new Digits(cycle.Frequency, cycle.FrequencyLower, cycle.FrequencyUpper).Value;

    public string Size(int number)
    {
        var cycle = segment.Cycles![number - 1];
        var strongest = segment.Lines!.FirstOrDefault(line => line.Cycle == number);
        string?[] parts =
        [
            $"amplitude {new Digits(cycle.Amplitude, cycle.AmplitudeLower, cycle.AmplitudeUpper).WithInterval()}",
            cycle.Track is { } track && Grows(number)
                ? $"{new Digits(track.Amplitude[0], track.AmplitudeLower[0], track.AmplitudeUpper[0]).Value} at first and {new Digits(track.Amplitude[^1], track.AmplitudeLower[^1], track.AmplitudeUpper[^1]).Value} at last"
                : null,
            cycle.Harmonics > 1 ? $"{cycle.Harmonics} harmonics" : null,
            strongest is { Harmonic: > 1 } && Glide(number) is null
                ? $"strongest at period {Findings.Number(strongest.Period)}"
                : null,
            cycle.DriftProbability >= Peak.CredibleProbability && cycle.Track is null ? "which drifts" : null,
            cycle.Probability < Peak.CredibleProbability || cycle.PeriodLower == cycle.PeriodUpper
                ? $"probability {Findings.Probability(cycle.Probability)}"
                : null,
        ];
        return string.Join(", ", parts.OfType<string>());
    }

    // With the level alone, since a move of its own is told as a gradual change.
    private bool Grows(int number) =>
        segment.Cycles![number - 1].Track is { } track
        && (track.AmplitudeLower[^1] > track.AmplitudeUpper[0] || track.AmplitudeUpper[^1] < track.AmplitudeLower[0])
        && !segment.GradualChanges.Any(change => change.Cycle == number && change.What == Moving.CycleAmplitude);

    private GradualChange? Glide(int number) =>
        segment.GradualChanges.FirstOrDefault(change => change.Cycle == number && change.What == Moving.CycleFrequency);

    /// <summary>The sidebands, and then the filters.</summary>
    public IEnumerable<string> Remarks()
    {
        var unit = Findings.FrequencyUnit(series);
        string[] filters =
        [
            .. segment.Filters.Select(filter =>
                filter.Kind switch
                {
                    FilterKind.HighPass => "below",
                    FilterKind.LowPass => "above",
                    _ => "at",
                } + $" {Digits.Rough(filter.Frequency)}"
            ),
        ];
        return
        [
            .. segment.Sidebands.Select(run =>
                $"Sidebands: {run.Lines} lines about {Findings.Number(run.Carrier)} {unit} are {Findings.Number(run.Spacing)} apart, a period of {Findings.Number(1 / run.Spacing)} {Findings.Unit(series)}s"
            ),
            .. filters.Length > 0
                ? [$"It seems to have been filtered {Findings.List(filters)} {unit}"]
                : Array.Empty<string>(),
        ];
    }
}
