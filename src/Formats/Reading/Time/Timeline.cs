using SdeCluster.Formats.Reading.Columns;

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
        var kept = MissingValues.Trim(column.Values, column.Place, notes);
        var (start, count) = kept.GetOffsetAndLength(column.Count);
        var trimmed = column with
        {
            Values = count == column.Count ? column.Values : column.Values[kept],
            Trimmed = column.Count - count,
            Leading = start,
        };
        return axis is null ? trimmed : RowOrder.Orient(trimmed.On(axis), axis, notes);
    }
}
