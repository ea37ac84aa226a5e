using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Columns;

/// <summary>Trims missing values from the ends of a series, and refuses those inside it.</summary>
internal static class MissingValues
{
    /// <summary>The rows from the first value to the last.</summary>
    public static Range Trim(double[] values, Column column, List<string> notes)
    {
        var start = Array.FindIndex(values, double.IsFinite);
        var end = Array.FindLastIndex(values, double.IsFinite) + 1;
        if (start < 0)
        {
            throw new InvalidInputException($"{column} has no numbers: every value is missing. Choose another column with --column.");
        }

        if (Array.FindIndex(values, start, end - start, double.IsNaN) is >= 0 and var gap)
        {
            var count = values[start..end].Count(double.IsNaN);
            throw new InvalidInputException(
                $"{column.Locate(gap)}: a value is missing inside the series ({count} in all). Fill the gaps, or keep a stretch that has none.");
        }

        if (end - start < values.Length)
        {
            notes.Add($"Trimmed {Wording.Count(values.Length - (end - start), "missing value")}: {start} from the top of the file and {values.Length - end} from the bottom.");
        }

        return start..end;
    }
}
