using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>Puts rows in the order of their times.</summary>
internal static class RowOrder
{
    /// <summary>The rows that have a time, reversed if their times mostly fall.</summary>
    /// <exception cref="InvalidInputException">A row has a value and no time.</exception>
    public static Observations Orient(Observations samples, List<string> notes)
    {
        var timed = samples.Where(i => double.IsFinite(samples.Times[i]));
        if (timed.Count < samples.Count)
        {
            int[] untimed = [.. Enumerable.Range(0, samples.Count).Where(i => !double.IsFinite(samples.Times[i]))];
            if (untimed.FirstOrDefault(samples.HasValue, -1) is >= 0 and var bad)
            {
                throw new InvalidInputException(
                    $"{samples.Locate(bad)}: {samples.Axis.Fault(samples.Rows[bad])}. Correct or remove the row, or add {Setting.IgnoreTimes} to take the rows as evenly spaced."
                );
            }

            notes.Add(
                $"Left out {Wording.Count(untimed.Length, "row")} with no value and no valid time, such as {samples.Locate(untimed[0])}."
            );
        }

        var flow = Spacing.SomeSteps(timed.Times).Sum(Math.Sign);
        if (flow >= 0)
        {
            return timed;
        }

        notes.Add(
            samples.Axis.Unit is null
                ? "The times fall from row to row, so the file's order was reversed."
                : "The file runs from newest to oldest, so its order was reversed."
        );
        return timed.Take([.. Enumerable.Range(0, timed.Count).Reverse()]);
    }

    /// <summary>The first sample that is earlier than the one before it, or -1.</summary>
    public static int FirstStepBack(Observations samples) =>
        Enumerable.Range(1, samples.Count - 1).FirstOrDefault(i => samples.Times[i] < samples.Times[i - 1], -1);

    /// <summary>Rows that share a time keep their order.</summary>
    public static Observations Sort(Observations samples, int stepBack, List<string> notes)
    {
        notes.Add(
            $"The rows were sorted by time. The first out of order is {samples.Label(stepBack)}, at {samples.Locate(stepBack)}."
        );
        return samples.Take([.. Enumerable.Range(0, samples.Count).OrderBy(i => samples.Times[i])]).Trim();
    }
}
