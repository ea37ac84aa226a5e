using SdeCluster.Inference.Results;
using static SdeCluster.Formats.Writing.Findings;

namespace SdeCluster.Formats.Writing;

/// <summary>A spectrum's gradual changes in words.</summary>
internal sealed class GradualFindings(SweepResult result, SegmentSpectrum segment)
{
    private const int MostNamed = 6;

    private readonly SampleNames _samples = SampleNames.Of(result);

    // Elsewhere people think in periods.
    private bool IsInHertz => result.Series.TimeUnit == "second";

    private string Unit => IsInHertz ? "Hz" : $"{Findings.Unit(result.Series)}s";

    public IEnumerable<string> Lines()
    {
        var changes = segment.GradualChanges;
        foreach (var change in changes.Take(MostNamed))
        {
            var probability =
                change.Cycle is null && segment.DriftProbability is < Peak.CredibleProbability and { } doubtful
                    ? $" (probability {Probability(doubtful)})"
                    : "";
            yield return $"Gradual change{probability}: {Describe(change)}";
        }

        if (changes.Count > MostNamed)
        {
            yield return $"and {changes.Count - MostNamed} more, in {ResultFiles.GradualChanges}";
        }

        if (segment.Drift is not null)
        {
            yield return "What follows is an average over that time.";
        }
    }

    private string Span(GradualChange change) =>
        IsInHertz
            ? $"{Digits.Rough(change.Low!.Value)} to {Digits.Rough(change.High!.Value)} {Unit}"
            : $"{Digits.Rough(1 / change.High!.Value)} to {Digits.Rough(1 / Math.Max(change.Low!.Value, result.Series.Rate / result.Series.Length))} {Unit}";

    private string Describe(GradualChange change)
    {
        var isFrequency = change.What is Moving.PeakFrequency or Moving.CycleFrequency;
        string Value(double value, double lower, double upper) =>
            isFrequency && !IsInHertz
                ? new Digits(1 / value, 1 / upper, 1 / lower).WithInterval(Unit)
                : new Digits(value, lower, upper).WithInterval(
                    isFrequency ? Unit
                    : change.What == Moving.CyclePhase ? "radians"
                    : ""
                );
        var (from, to) = (
            Value(change.From, change.FromLower, change.FromUpper),
            Value(change.To, change.ToLower, change.ToUpper)
        );
        var when =
            $"sample {_samples.Name(change.Start, change.StartTime)} to {_samples.Name(change.End, change.EndTime)}";
        var verb =
            isFrequency ? "glides"
            : change.What == Moving.CyclePhase ? "moves"
            : change.To > change.From ? "rises"
            : "falls";
        return change.Swings
            ? $"{Subject(change)} swings between {from} and {to}, as from {when}"
            : $"{Subject(change)} {verb} from {from} to {to}, mostly from {when}";
    }

    private string Subject(GradualChange change)
    {
        string Cycle() =>
            segment.Cycles!.Count == 1 ? "the cycle"
            : segment.Cycles[change.Cycle!.Value - 1] is var cycle && IsInHertz
                ? $"the cycle of {Number(cycle.Frequency)} Hz"
            : $"the cycle of period {Number(cycle.Period)}";
        return change.What switch
        {
            Moving.Power => "the variance",
            Moving.BandPower => $"the power at {(IsInHertz ? "" : "periods of ")}{Span(change)}",
            Moving.PeakFrequency => IsInHertz ? "the peak" : "the peak's period",
            Moving.CycleFrequency => IsInHertz ? Cycle() : $"the period of {Cycle()}",
            Moving.CycleAmplitude => $"the amplitude of {Cycle()}",
            _ => $"the phase of {Cycle()}",
        };
    }
}
