using SdeCluster.Formats.Reading.Time;

namespace SdeCluster.Formats.Sampling;

/// <summary>The even grid that some rising times lie on, allowing for rounding, jitter, drift and absent rows.</summary>
internal sealed class EvenGrid
{
    /// <summary>A clock is steady if its rate over every so many steps is within this share of its mean rate.</summary>
    private const double SteadyClock = 0.01;
    private const int SteadySteps = 100;

    /// <summary>Rows whose single steps are wild are still even if enough of them all keep this near a grid, in steps.</summary>
    private const double WildJitter = 0.45;
    private const int FewestWild = 20;

    /// <summary>So many like gaps in a row are a slower rate of sampling.</summary>
    private const int GapsOfNewRate = 8;

    private readonly double[] times;

    private EvenGrid(double[] times, int[] slots)
    {
        this.times = times;
        Slots = slots;
        Step = (times[^1] - times[0]) / slots[^1];
        for (var i = 0; i < times.Length; i++)
        {
            Farthest = Math.Abs(Offset(i)) > Drift ? i : Farthest;
            Drift = Math.Max(Drift, Math.Abs(Offset(i)));
        }
    }

    /// <summary>The point of the grid that each time is at. Absent rows leave some out.</summary>
    public int[] Slots { get; }

    public int Length => Slots[^1] + 1;

    public double Step { get; }

    /// <summary>How far the time that is farthest from its point is from it, in steps.</summary>
    public double Drift { get; }

    /// <summary>The roundest rate that the times allow, given their rounding. A drifting clock keeps its mean rate.</summary>
    public double Rate => Spacing.Roundest(1 / Step, Drift > 0.5 ? 1e-6 : 2 * Drift / Slots[^1]);

    private int Farthest { get; }

    /// <summary>The grid of two or more times, if there is one of a bounded length; else the first time that is off it.</summary>
    public static (EvenGrid? Grid, int Fault) Fit(double[] times, int longest)
    {
        var steps = Spacing.SomeSteps(times);
        var (grid, fault) = Fit(times, Spacing.Quantile(steps, 0.5), longest);

        // With many rows absent, the commonest step may be two or three of the grid's.
        grid ??= Fit(times, Spacing.Quantile(steps, 0.1), longest).Grid;
        if (grid is null && times.Length >= FewestWild && times.Length <= longest)
        {
            var rows = new EvenGrid(times, [.. Enumerable.Range(0, times.Length)]);
            var offsets = Enumerable.Range(0, times.Length).Select(rows.Offset);
            grid = offsets.Max() - offsets.Min() < 2 * WildJitter ? rows : null;
        }

        return (grid, fault);
    }

    /// <summary>Whether the steps take only two values, no further apart than would explain the drift, as rounding leaves them.</summary>
    public bool IsRounded()
    {
        var steps = SingleSteps().Select(i => (times[i] - times[i - 1]) / Step);
        var least = steps.DefaultIfEmpty().Min();
        var most = steps.DefaultIfEmpty().Max();
        var grain = most - least;
        return Drift <= 1.01 * grain && steps.All(step => Math.Min(step - least, most - step) < 0.01 * grain);
    }

    /// <summary>The first time of a stretch that is sampled at a slower rate, or -1.</summary>
    public int FirstSlower()
    {
        var run = 0;
        for (var i = 1; i < Slots.Length; i++)
        {
            var gap = Slots[i] - Slots[i - 1];
            run = gap > 1 && (run == 0 || gap == Slots[i - 1] - Slots[i - 2]) ? run + 1 : 0;
            if (run == GapsOfNewRate)
            {
                return i - run + 1;
            }
        }

        return -1;
    }

    /// <summary>The times that are one step after the time before them.</summary>
    public IEnumerable<int> SingleSteps() =>
        Enumerable.Range(1, Slots.Length - 1).Where(i => Slots[i] - Slots[i - 1] == 1);

    private static (EvenGrid? Grid, int Fault) Fit(double[] times, double typical, int longest)
    {
        // The mean of the ordinary steps is free of the rounding that one of them has, which matters across a long gap.
        var sum = 0.0;
        var count = 0;
        var widest = 1;
        for (var i = 1; i < times.Length; i++)
        {
            var step = times[i] - times[i - 1];
            widest = step > times[widest] - times[widest - 1] ? i : widest;
            if (Spacing.Fits(step, typical))
            {
                sum += step;
                count++;
            }
        }

        var usual = sum / count;
        var slots = new int[times.Length];
        for (var i = 1; i < times.Length; i++)
        {
            var step = times[i] - times[i - 1];
            var isSingle = Spacing.Fits(step, typical);
            var steps = isSingle ? 1 : Math.Round(step / usual);
            if (!isSingle && !(steps >= 1 && Math.Abs((step / usual) - steps) <= Spacing.StepTolerance))
            {
                return (null, i);
            }

            if (slots[i - 1] + steps >= longest)
            {
                return (null, widest);
            }

            slots[i] = slots[i - 1] + (int)steps;
        }

        // Steps that each pass can still add up to a change of rate, which is where the drift is largest.
        var grid = new EvenGrid(times, slots);
        return grid.Drift <= 0.5 || grid.IsSteady() ? (grid, -1) : (null, grid.Farthest);
    }

    private double Offset(int i) => ((times[i] - times[0]) / Step) - Slots[i];

    private bool IsSteady()
    {
        var reach = Math.Clamp(times.Length / 4, 1, SteadySteps);
        return Enumerable
            .Range(reach, times.Length - reach)
            .All(i =>
                Math.Abs(Offset(i) - Offset(i - reach))
                <= (SteadyClock * (Slots[i] - Slots[i - reach])) + (Spacing.StepTolerance * reach / SteadySteps)
            );
    }
}
