namespace SdeCluster.Inference.Models.Missing;

/// <summary>Where a series has no values.</summary>
internal sealed class Gaps
{
    /// <summary>
    /// The samples on the two sides of a gap this long are taken as independent, given the spectrum, the level and the lines.
    /// Keeping their correlation would cost the cube of its length, and tells little.
    /// </summary>
    public const int Long = 128;

    private readonly int[] _missing;
    private readonly Extent[] _long;

    private Gaps(int[] missing)
    {
        _missing = missing;
        _long = [.. Runs(new Extent(0, int.MaxValue)).Where(run => run.Length >= Long)];
    }

    public static Gaps None { get; } = new([]);

    public int Count => _missing.Length;

    /// <summary>How many of the missing values lie in gaps that are not <see cref="Long"/>.</summary>
    public int CountInShort => Count - _long.Sum(gap => gap.Length);

    /// <param name="values">With NaN for each missing one.</param>
    public static Gaps Of(IReadOnlyList<double> values) =>
        new([.. Enumerable.Range(0, values.Count).Where(t => double.IsNaN(values[t]))]);

    /// <summary>The missing samples of an extent, counted from the start of the series.</summary>
    public ReadOnlySpan<int> In(Extent extent) => _missing.AsSpan(Before(extent.Start)..Before(extent.End));

    public int Observed(Extent extent) => extent.Length - In(extent).Length;

    public bool Contains(int sample) => Array.BinarySearch(_missing, sample) >= 0;

    /// <summary>The cuts that have at most so many observed samples between them and this one. No sample can tell those in one gap apart.</summary>
    public (int From, int To) Near(int cut, int reach)
    {
        var from = cut - reach;
        for (var i = Before(cut) - 1; i >= 0 && _missing[i] >= from - 1; i--)
        {
            from--;
        }

        var to = cut + reach;
        for (var i = Before(cut); i < Count && _missing[i] <= to; i++)
        {
            to++;
        }

        return (from, to);
    }

    /// <summary>The runs of missing samples in an extent.</summary>
    public IEnumerable<Extent> Runs(Extent extent)
    {
        var end = Before(extent.End);
        var first = Before(extent.Start);
        for (var i = first; i < end; i++)
        {
            if (i + 1 == end || _missing[i + 1] > _missing[i] + 1)
            {
                yield return new Extent(_missing[first], _missing[i] + 1);
                first = i + 1;
            }
        }
    }

    /// <summary>The parts of an extent that lie between its long gaps. Each starts and ends with an observed sample.</summary>
    public List<Extent> Stretches(Extent extent)
    {
        var stretches = new List<Extent>();
        WriteStretches(extent, stretches);
        return stretches;
    }

    /// <summary>The same, in place of what a list holds.</summary>
    public void WriteStretches(Extent extent, List<Extent> stretches)
    {
        stretches.Clear();
        var start = extent.Start;
        foreach (var gap in _long)
        {
            if (gap.End > start && gap.Start < extent.End)
            {
                AddTrimmed(start, gap.Start, stretches);
                start = gap.End;
            }
        }

        AddTrimmed(start, extent.End, stretches);
    }

    /// <summary>A copy of a whole series, with NaN at the missing samples.</summary>
    public double[] Blank(double[] series)
    {
        double[] blanked = [.. series];
        foreach (var t in _missing)
        {
            blanked[t] = double.NaN;
        }

        return blanked;
    }

    private void AddTrimmed(int start, int end, List<Extent> stretches)
    {
        for (var i = Before(start); i < Count && start < end && _missing[i] == start; i++)
        {
            start++;
        }

        for (var i = Before(end) - 1; i >= 0 && start < end && _missing[i] == end - 1; i--)
        {
            end--;
        }

        if (start < end)
        {
            stretches.Add(new Extent(start, end));
        }
    }

    private int Before(int sample)
    {
        var found = Array.BinarySearch(_missing, sample);
        return found >= 0 ? found : ~found;
    }
}
