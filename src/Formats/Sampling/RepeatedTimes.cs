using SdeCluster.Formats.Reading;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Sampling;

/// <summary>Sorts rows and gives each a time of its own, or says why that cannot be done.</summary>
internal static class RepeatedTimes
{
    /// <summary>If at least this share of rows repeat a time, that is how the file was written and no accident.</summary>
    private const double Habit = 0.1;

    /// <param name="rows">Rows that mostly run from oldest to newest.</param>
    /// <param name="options">With <see cref="Setting.Resample"/>, rows that share a time may be averaged.</param>
    /// <param name="notes">Is told what was done.</param>
    public static Observations Settle(Observations rows, ReadOptions options, List<string> notes)
    {
        var stepBack = RowOrder.FirstStepBack(rows);
        var samples = stepBack < 0 ? rows : RowOrder.Sort(rows, stepBack, notes);
        var repeats = Repeats(samples);
        if (repeats.Count == 0)
        {
            return samples;
        }

        var valued = samples.Where(samples.HasValue);
        var clashes = Repeats(valued);
        if (clashes.TrueForAll(i => valued.Values[i] == valued.Values[i - 1]))
        {
            notes.Add(
                $"Left out {Wording.Count(repeats.Count, "row")} with the time of another row and no other value, such as {samples.Label(repeats[0])} at {samples.Locate(repeats[0])}."
            );
            return Merge(samples);
        }

        var clash = clashes.Find(i => valued.Values[i] != valued.Values[i - 1]);
        var repeated = $"{valued.Locate(clash)}: the time {valued.Label(clash)} is repeated";
        var isHabit = repeats.Count >= Habit * samples.Count;
        if (isHabit && stepBack >= 0 && IsRestart(rows, stepBack))
        {
            throw new InvalidInputException(
                $"{repeated}, because the times start again at {rows.Locate(stepBack)}. Keep one run with {Setting.From} and {Setting.To}, such as {Setting.To.Is($"#{stepBack}")}; "
                    + $"name all the columns of the time with {Setting.Time}; or add {Setting.IgnoreTimes} to take the rows as evenly spaced."
            );
        }

        if (isHabit && SharedStamps.Spread(samples, RateAgreement.Step(rows, rows.Axis, options), notes) is { } spread)
        {
            return spread;
        }

        if (options.Resample is null)
        {
            var zone =
                rows.Axis is DateAxis && options.TimeZone is null
                    ? $" If the clocks went back then, give {Setting.TimeZone}."
                    : "";
            throw new InvalidInputException(
                $"{repeated}. Add {Setting.Resample.Is("auto")} to average the rows that share a time, name a finer column too with {Setting.Time}, or add {Setting.IgnoreTimes} to take the rows as evenly spaced.{zone}"
            );
        }

        var merged = Merge(samples);
        notes.Add($"Rows that share a time were averaged, which makes {merged.Count} of {samples.Count}.");
        return merged;
    }

    private static List<int> Repeats(Observations samples) =>
        [.. Enumerable.Range(1, samples.Count - 1).Where(i => samples.Times[i] == samples.Times[i - 1])];

    /// <summary>Whether times that have risen for a while go back most of the way.</summary>
    private static bool IsRestart(Observations rows, int stepBack) =>
        stepBack > 3 && rows.Times[stepBack] - rows.Times[0] < (rows.Times[stepBack - 1] - rows.Times[0]) / 2;

    /// <summary>One sample for each time, with the mean of its values.</summary>
    private static Observations Merge(Observations samples)
    {
        var merged = samples.Where(i => i == 0 || samples.Times[i] != samples.Times[i - 1]);
        var next = 0;
        for (var i = 0; i < merged.Count; i++)
        {
            var mean = 0.0;
            var count = 0;
            for (; next < samples.Count && samples.Times[next] == merged.Times[i]; next++)
            {
                // A running mean of equal values is exactly that value.
                mean += samples.HasValue(next) ? (samples.Values[next] - mean) / ++count : 0;
            }

            merged.Values[i] = count > 0 ? mean : double.NaN;
        }

        return merged;
    }
}
