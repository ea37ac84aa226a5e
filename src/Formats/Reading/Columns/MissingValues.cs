using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Columns;

/// <summary>Trims missing values from the ends of a series.</summary>
internal static class MissingValues
{
    /// <summary>The rows from the first value to the last.</summary>
    public static Range Trim(double[] values, string place, List<string> notes)
    {
        var start = Array.FindIndex(values, double.IsFinite);
        var end = Array.FindLastIndex(values, double.IsFinite) + 1;
        if (start < 0)
        {
            throw new InvalidInputException(
                $"{place} has no numbers: every value is missing. Choose another column with {Setting.Column}."
            );
        }

        if (end - start < values.Length)
        {
            notes.Add(
                $"Trimmed {Wording.Count(values.Length - (end - start), "missing value")}: {start} from the top of the file and {values.Length - end} from the bottom."
            );
        }

        return start..end;
    }
}
