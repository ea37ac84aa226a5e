using System.Numerics;

namespace SdeCluster.Inference.Preparing;

/// <summary>Even times, each with a cell that reaches half a step to either side.</summary>
/// <param name="Start">The first time.</param>
/// <param name="Step">The distance between times.</param>
/// <param name="Size">How many there are. A small step may make it too large to allocate, so check it first.</param>
internal sealed record ResamplingGrid(double Start, double Step, double Size)
{
    /// <summary>Samples keep to one part of the step if their phases, as unit vectors, have a mean this long.</summary>
    private const double InPhase = 0.5;

    public int Count => (int)Size;

    /// <summary>The grid over some rising times. It passes through them if they keep to one phase, and else through 0.</summary>
    public static ResamplingGrid Over(double[] times, double step)
    {
        var mean = MeanPhase(times, step);
        var through = mean.Magnitude >= InPhase ? times.MaxBy(time => (Phase(time - times[0], step) / mean).Real) : 0;
        return Through(through, times, step);
    }

    public static bool KeepsPhase(double[] times, double step) => MeanPhase(times, step).Magnitude >= InPhase;

    /// <summary>The grid from the cell of the first time to that of the last, which would pass through a given time.</summary>
    public static ResamplingGrid Through(double through, double[] times, double step)
    {
        var start = through + (step * Math.Floor(((times[0] - through) / step) + 0.5));
        var grid = new ResamplingGrid(start, step, 0);
        return grid with { Size = grid.CellOf(times[^1]) + 1 };
    }

    public double Time(int cell) => Start + (cell * Step);

    public double CellOf(double time) => Math.Floor(((time - Start) / Step) + 0.5);

    /// <summary>How many cells hold at least one of some rising times.</summary>
    public int Filled(double[] times) =>
        Enumerable.Range(0, times.Length).Count(i => i == 0 || CellOf(times[i]) != CellOf(times[i - 1]));

    public double EmptyShare(double[] times) => 1 - (Filled(times) / Size);

    private static Complex Phase(double time, double step) =>
        Complex.FromPolarCoordinates(1, 2 * Math.PI * time / step);

    private static Complex MeanPhase(double[] times, double step) =>
        times.Aggregate(Complex.Zero, (sum, time) => sum + Phase(time - times[0], step)) / times.Length;
}
