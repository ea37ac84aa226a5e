namespace SdeCluster.Inference.Preparing;

/// <summary>Chooses the step of a grid for rising, uneven times: the finest that their sparse parts can fill.</summary>
internal static class ResamplingStep
{
    private const double MostEmpty = 0.4;
    private const double Sparse = 0.9;

    /// <summary>A step this share of the sparse ones leaves few cells empty, and saves jitter from coarsening the grid.</summary>
    private const double ShareOfSparse = 0.85;

    /// <summary>A median of this many steps tells a sparse stretch from a few gaps.</summary>
    private const int StepsInStretch = 15;

    private const int FewestCells = 16;
    private const double ClumpBreak = 3;

    /// <summary>How far a round step may fall short of the one it stands for.</summary>
    private const double Nearly = 0.97;

    private const double Growth = 1.1;
    private const double RhythmReach = 1.45;

    private static readonly double[] RoundSteps = [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9, 10];

    /// <summary>The step, or null if long gaps leave too much of every useful grid empty.</summary>
    /// <param name="times">Two or more.</param>
    /// <param name="round">Gives the next round step, as <see cref="Round"/> does for plain numbers.</param>
    public static double? Choose(double[] times, Func<double, double> round)
    {
        var sparse = Steps(times).Order().ElementAt((int)(Sparse * (times.Length - 2)));
        var step = round(Math.Max(ShareOfSparse * sparse, Sparsest(times)));
        if (ResamplingGrid.Over(times, step).EmptyShare(times) > MostEmpty)
        {
            step = round(Math.Max(step, BetweenClumps(times, step)));
        }

        // Visits that keep to a rhythm, such as once a night, need the least correction on a grid of that rhythm.
        for (var longer = step; double.IsNormal(longer) && longer < RhythmReach * step; longer = round(Growth * longer))
        {
            if (ResamplingGrid.KeepsPhase(times, longer))
            {
                step = longer;
                break;
            }
        }

        double? halfFull = null;
        for (; double.IsNormal(step); step = round(Growth * step))
        {
            var grid = ResamplingGrid.Over(times, step);
            if (grid.Filled(times) < Math.Min(FewestCells, Math.Max(times.Length / 2, 3)))
            {
                break;
            }

            var empty = grid.EmptyShare(times);
            if (empty <= MostEmpty)
            {
                return step;
            }

            halfFull ??= empty <= 0.5 ? step : null;
        }

        return halfFull;
    }

    /// <summary>The first step such as 0.25, 3 or 50 that is about as long as a given one, or longer.</summary>
    public static double Round(double step)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(step)));
        return power * RoundSteps.FirstOrDefault(round => round * power >= Nearly * step, RoundSteps[^1]);
    }

    /// <summary>The usual step of the sparsest stretches, which together last a tenth of the time outside the gaps.</summary>
    public static double Sparsest(double[] times)
    {
        var stretches = Steps(times)
            .Chunk(StepsInStretch)
            .Where((steps, i) => i == 0 || steps.Length > StepsInStretch / 2)
            .Select(steps => steps.Order().ElementAt((steps.Length - 1) / 2))
            .Order()
            .ToArray();
        var remaining = Sparse * stretches.Sum();
        foreach (var step in stretches)
        {
            remaining -= step;
            if (remaining <= 0)
            {
                return step;
            }
        }

        return stretches[^1];
    }

    /// <summary>The usual time from one clump of samples to the next, such as a telescope's nights; or 0 if they are few.</summary>
    private static double BetweenClumps(double[] times, double step)
    {
        double[] starts = [.. times.Where((time, i) => i == 0 || time - times[i - 1] > ClumpBreak * step)];
        return starts.Length < FewestCells ? 0 : Steps(starts).Order().ElementAt(starts.Length / 4);
    }

    private static IEnumerable<double> Steps(double[] times) => times.Skip(1).Select((time, i) => time - times[i]);
}
