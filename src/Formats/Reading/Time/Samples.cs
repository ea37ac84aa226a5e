namespace SdeCluster.Formats.Reading.Time;

/// <summary>Some rows of a file, on their way to a grid.</summary>
/// <param name="Values">Their values, with NaN for the missing ones.</param>
/// <param name="Times">Their times, in the unit of their <see cref="TimeAxis"/>.</param>
/// <param name="Rows">Where they are in the file, from 0.</param>
internal sealed record Samples(double[] Values, double[] Times, int[] Rows)
{
    /// <summary>Whether the times are no longer those that the file has, so that its text cannot label them.</summary>
    public bool Restamped { get; init; }

    public int Count => Rows.Length;

    public bool HasValue(int i) => !double.IsNaN(Values[i]);

    public Samples Where(Func<int, bool> keep) =>
        Enumerable.Range(0, Count).All(keep) ? this : Take([.. Enumerable.Range(0, Count).Where(keep)]);

    public Samples Take(int[] order) =>
        this with
        {
            Values = Array.ConvertAll(order, i => Values[i]),
            Times = Array.ConvertAll(order, i => Times[i]),
            Rows = Array.ConvertAll(order, i => Rows[i]),
        };

    /// <summary>The samples from the first value to the last.</summary>
    public Samples Trim()
    {
        var first = Array.FindIndex(Values, double.IsFinite);
        var last = Array.FindLastIndex(Values, double.IsFinite);
        return first == 0 && last == Count - 1 ? this : Where(i => i >= first && i <= last);
    }
}
