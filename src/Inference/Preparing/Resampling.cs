namespace SdeCluster.Inference.Preparing;

/// <summary>Estimates a series at the times of an even grid from samples at uneven times.</summary>
/// <remarks>
/// The mean of each cell would be quieter where samples are dense, and the nearest sample alone would be noisier where
/// they are sparse, being further from its grid time. The model would report either as a change point. So each cell
/// gives the same number of samples, and its neighbours serve only to move them to the grid time.
/// </remarks>
internal static class Resampling
{
    /// <summary>Samples this near one another, in steps, are averaged. That damps no frequency by more than 3%.</summary>
    private const double Together = 0.125;

    /// <summary>The share of cells that may give fewer samples than the rest.</summary>
    private const double ShortCells = 0.1;

    /// <summary>The error of a trusted wave, as a share of its amplitude.</summary>
    private const double TrustedError = 0.1;

    private const int Stretches = 8;
    private const int CellsTriedInStretch = 200;
    private const int FrequenciesTried = 50;

    /// <param name="times">Rising times.</param>
    /// <param name="values">A finite value for each.</param>
    /// <param name="grid">The grid. A cell with no sample within half a step gives NaN.</param>
    public static Resampled Apply(double[] times, double[] values, ResamplingGrid grid)
    {
        var cells = Gather(times, values, grid);
        var estimates = new double[grid.Count];
        var shift = new ResamplingWeights(cells.Offsets);
        for (var cell = 0; cell < estimates.Length; cell++)
        {
            estimates[cell] = double.IsNaN(cells.Offsets[cell]) ? double.NaN : shift.Estimate(cell, cells.Values);
        }

        var used = cells.Counts.Sum() - DropPoorEnds(estimates, shift).Sum(cell => cells.Counts[cell]);

        // Where samples are further apart than the step, they cannot tell a fast wave from a slow one.
        var sparsest = 0.5 * grid.Step / ResamplingStep.Sparsest(times);
        var squaredErrors = SquaredErrors(estimates, shift);
        return new Resampled(estimates, Math.Min(sparsest, Faithful(squaredErrors)), used, squaredErrors);
    }

    /// <summary>The mean of the few samples nearest to each grid time.</summary>
    private static Cells Gather(double[] times, double[] values, ResamplingGrid grid)
    {
        var nearest = new int[grid.Count];
        Array.Fill(nearest, -1);
        double Offset(int sample, int cell) => (times[sample] - grid.Time(cell)) / grid.Step;
        for (var sample = 0; sample < times.Length; sample++)
        {
            var cell = (int)grid.CellOf(times[sample]);
            var isInside = cell >= 0 && cell < grid.Count;
            if (
                isInside
                && (nearest[cell] < 0 || Math.Abs(Offset(sample, cell)) < Math.Abs(Offset(nearest[cell], cell)))
            )
            {
                nearest[cell] = sample;
            }
        }

        (int First, int Last) Around(int cell, int most)
        {
            double Distance(int sample) =>
                sample >= 0 && sample < times.Length && grid.CellOf(times[sample]) == cell
                    ? Math.Abs(times[sample] - times[nearest[cell]]) / grid.Step
                    : double.PositiveInfinity;
            var first = nearest[cell];
            var last = first;
            while (last - first + 1 < most && Math.Min(Distance(first - 1), Distance(last + 1)) <= Together)
            {
                if (Distance(first - 1) < Distance(last + 1))
                {
                    first--;
                }
                else
                {
                    last++;
                }
            }

            return (first, last);
        }

        int[] filled = [.. Enumerable.Range(0, grid.Count).Where(cell => nearest[cell] >= 0)];
        var counts = filled.Select(cell => Around(cell, int.MaxValue)).Select(run => run.Last - run.First + 1);
        var each = counts.Order().ElementAtOrDefault((int)(ShortCells * filled.Length));
        var cells = new Cells(new double[grid.Count], new double[grid.Count], new int[grid.Count]);
        Array.Fill(cells.Offsets, double.NaN);

        foreach (var cell in filled)
        {
            var (first, last) = Around(cell, each);
            var count = last - first + 1;
            cells.Offsets[cell] = Enumerable.Range(first, count).Average(sample => Offset(sample, cell));
            cells.Values[cell] = Enumerable.Range(first, count).Average(sample => values[sample]);
            cells.Counts[cell] = count;
        }

        return cells;
    }

    /// <summary>The outermost cells have neighbours on one side only, and their errors would pass for spikes in a clean series.</summary>
    private static List<int> DropPoorEnds(double[] estimates, ResamplingWeights shift)
    {
        const int MostAtEachEnd = 2;
        const int ShortestSeries = 40;
        const double LargestError = 0.02;
        bool IsPoor(int cell)
        {
            // Of the frequencies 0.25 and 0.5, the first.
            var squaredErrors = new double[2];
            if (estimates.Length >= ShortestSeries && !double.IsNaN(estimates[cell]))
            {
                shift.AddSquaredErrors(cell, squaredErrors);
            }

            return squaredErrors[0] > LargestError * LargestError;
        }

        var inwards = Enumerable.Range(0, MostAtEachEnd);
        List<int> poor =
        [
            .. inwards.TakeWhile(IsPoor),
            .. inwards.Select(i => estimates.Length - 1 - i).TakeWhile(IsPoor),
        ];
        poor.ForEach(cell => estimates[cell] = double.NaN);
        return poor;
    }

    /// <summary>The frequency up to which waves come through with little error in every stretch of the series.</summary>
    private static double Faithful(double[] squaredErrors)
    {
        var passed = squaredErrors.TakeWhile(error => error <= TrustedError * TrustedError).Count();
        return 0.5 * Math.Max(passed, 1) / FrequenciesTried;
    }

    private static double[] SquaredErrors(double[] estimates, ResamplingWeights shift)
    {
        int[] filled = [.. Enumerable.Range(0, estimates.Length).Where(cell => !double.IsNaN(estimates[cell]))];
        var worst = new double[FrequenciesTried];
        foreach (var stretch in filled.Chunk(Math.Max(filled.Length / Stretches, 1) + 1))
        {
            var stride = (stretch.Length / CellsTriedInStretch) + 1;
            int[] tried = [.. stretch.Where((_, i) => i % stride == 0)];
            var sums = new double[FrequenciesTried];
            foreach (var cell in tried)
            {
                shift.AddSquaredErrors(cell, sums);
            }

            worst = [.. worst.Zip(sums, (known, sum) => Math.Max(known, sum / tried.Length))];
        }

        return worst;
    }

    /// <summary>What each cell holds, how far that is from its grid time in steps (NaN if empty), and of how many samples.</summary>
    private sealed record Cells(double[] Values, double[] Offsets, int[] Counts);
}

/// <summary>A series on an even grid.</summary>
/// <param name="Values">The estimates, with NaN for empty cells.</param>
/// <param name="TrustedUpTo">The highest frequency to trust, in cycles a step.</param>
/// <param name="Used">How many of the samples went into it.</param>
/// <param name="SquaredErrors">Of a wave of amplitude 1 in the worst stretch, at even frequencies above 0 up to half a cycle a step.</param>
internal sealed record Resampled(double[] Values, double TrustedUpTo, int Used, double[] SquaredErrors);
