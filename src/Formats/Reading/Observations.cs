using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Formats.Reading.Time;

namespace SdeCluster.Formats.Reading;

/// <summary>
/// What reading ends in: a series from its first value to its last, at the times that the file gives. Those mostly rise, but
/// may be uneven, repeated or here and there out of order.
/// </summary>
/// <param name="Values">With NaN for the missing ones.</param>
/// <param name="Place">Its column or channel, for a message.</param>
/// <param name="Number">The number of that column, from 1.</param>
/// <param name="Name">The name of that column, if any.</param>
internal sealed record Observations(double[] Values, string Place, int Number, string? Name)
{
    /// <summary>The unit of the times, and how to label them.</summary>
    public TimeAxis Axis { get; init; } = new NumberAxis([], unit: null, t => $"sample {t + 1}");

    /// <summary>A time for each value; or none, if the values are just evenly spaced.</summary>
    public double[] Times { get; init; } = [];

    /// <summary>Where each value is in the file, from 0.</summary>
    public int[] Rows { get; init; } = [];

    /// <summary>Whether the times are no longer those that the file has, so that its text cannot label them.</summary>
    public bool Restamped { get; init; }

    /// <summary>The rate that the file states, apart from any times.</summary>
    public double? Rate { get; init; }

    public string? RateUnit { get; init; }

    /// <summary>What a table's comments and titles say of the rate.</summary>
    public IReadOnlyList<StatedRate> RateRemarks { get; init; } = [];

    /// <summary>How many missing values were trimmed from the ends.</summary>
    public int Trimmed { get; init; }

    /// <summary>How many of those were at the top of the file.</summary>
    public int Leading { get; init; }

    /// <summary>What a refusal starts with, to say which group of a long table it is about.</summary>
    public string Preface { get; init; } = "";

    public int Count => Values.Length;

    public bool HasValue(int i) => !double.IsNaN(Values[i]);

    public string Label(int i) => Axis.TimeOf(Rows[i]).Label;

    public string Locate(int i) => Axis.Locate(Rows[i]);

    public Observations Where(Func<int, bool> keep) =>
        Enumerable.Range(0, Count).All(keep) ? this : Take([.. Enumerable.Range(0, Count).Where(keep)]);

    public Observations Take(int[] order) =>
        this with
        {
            Values = Array.ConvertAll(order, i => Values[i]),
            Times = Array.ConvertAll(order, i => Times[i]),
            Rows = Array.ConvertAll(order, i => Rows[i]),
        };

    /// <summary>From the first value to the last.</summary>
    public Observations Trim()
    {
        var first = Array.FindIndex(Values, double.IsFinite);
        var last = Array.FindLastIndex(Values, double.IsFinite);
        return first == 0 && last == Count - 1 ? this : Where(i => i >= first && i <= last);
    }

    /// <summary>With the times of an axis that has one for every row of the file, the trimmed ones too.</summary>
    public Observations On(TimeAxis axis) =>
        this with
        {
            Axis = axis,
            Times = axis.Times.Length == Count ? axis.Times : axis.Times[Leading..(Leading + Count)],
            Rows = [.. Enumerable.Range(Leading, Count)],
        };
}
