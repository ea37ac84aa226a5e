namespace SdeCluster.Inference.Sweeps;

/// <summary>One kept state of a chain.</summary>
/// <param name="Iteration">Counted from 0, burn-in included.</param>
/// <param name="LogPosterior">The log of likelihood times prior.</param>
/// <param name="LogLikelihood">Of the standardised series.</param>
/// <param name="Cuts">The last sample of each segment but the final one, counted from 1.</param>
/// <param name="Parameters">Those of each segment in turn. Single precision is far below the Monte Carlo error.</param>
internal sealed record Draw(int Iteration, double LogPosterior, double LogLikelihood, int[] Cuts, float[] Parameters)
{
    public int Segments => Cuts.Length + 1;

    /// <summary>How many parameters each segment has; null if they all have as many.</summary>
    public int[]? Widths { get; init; }

    /// <summary>What <see cref="Widths"/> is for segments of these widths.</summary>
    public static int[]? UnlessEqual(ReadOnlySpan<int> widths) =>
        widths.ContainsAnyExcept(widths[0]) ? widths.ToArray() : null;

    public ReadOnlySpan<float> Segment(int j)
    {
        if (Widths is null)
        {
            var width = Parameters.Length / Segments;
            return Parameters.AsSpan(j * width, width);
        }

        var start = 0;
        foreach (var width in Widths.AsSpan(0, j))
        {
            start += width;
        }

        return Parameters.AsSpan(start, Widths[j]);
    }

    /// <summary>Both ends are included.</summary>
    public bool HasCutWithin(int from, int to) => Cuts.AsSpan().ContainsAnyInRange(from, to);

    /// <summary>The segment that holds a sample, both counted from 0.</summary>
    public int SegmentAt(int sample)
    {
        var found = Array.BinarySearch(Cuts, sample);
        return found >= 0 ? found + 1 : ~found;
    }
}

/// <summary>What a chain did from iteration <paramref name="From"/> up to, not including, <paramref name="To"/>.</summary>
/// <param name="From">The batch's number: it follows the batch that ends here.</param>
/// <param name="To">Where the next batch starts.</param>
/// <param name="Partitions">Every iteration's cuts, as runs: the run's length, the number of cuts, then the cuts.</param>
/// <param name="Draws">The iterations that thinning keeps.</param>
internal sealed record DrawBatch(int From, int To, int[] Partitions, Draw[] Draws);
