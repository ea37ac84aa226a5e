using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>The last step of reading, which joins a value for each row of a file to the rows' times.</summary>
internal static class Timeline
{
    /// <param name="column">The values in the file's order, with any rate that it states.</param>
    /// <param name="axis">Their times; or null if they are evenly spaced and oldest first.</param>
    /// <param name="notes">Is told what was done.</param>
    public static Observations Join(Observations column, TimeAxis? axis, List<string> notes)
    {
        axis = axis is null ? null : RateAgreement.Scale(axis, column, notes);
        var start = Array.FindIndex(column.Values, double.IsFinite);
        var end = Array.FindLastIndex(column.Values, double.IsFinite) + 1;
        SettingsRules.Require(
            start >= 0,
            $"{column.Place} has no numbers: every value is missing. Choose another column with {Setting.Column}."
        );
        if (column.Count - (end - start) is > 0 and var trimmed)
        {
            notes.Add(
                $"Trimmed {Wording.Count(trimmed, "missing value")}: {start} from the top of the file and {column.Count - end} from the bottom."
            );
            column = column with { Values = column.Values[start..end], Trimmed = trimmed, Leading = start };
        }

        return axis is null ? column : RowOrder.Orient(column.On(axis), notes);
    }
}
