using SdeCluster.Inference.Models;

namespace SdeCluster.Inference.Partitions.Search;

/// <summary>The posterior of one more cut in a range, given the others.</summary>
internal sealed class CutScan
{
    // A position this many nats below the best has no probability worth keeping.
    private const double Negligible = 16;

    private readonly Extent _range;
    private readonly double[] _logOdds;

    public CutScan(SharedPartition partition, Extent range)
    {
        _range = range;
        _logOdds = partition.LogOddsIn(range);
        var highest = _logOdds.Max();
        Mode = range.Start + Array.IndexOf(_logOdds, highest);
        double total = 0;
        foreach (var value in _logOdds)
        {
            total += value > highest - (2 * Negligible) ? Math.Exp(value - highest) : 0;
        }

        LogOdds = highest + Math.Log(total);
    }

    /// <summary>Of one cut anywhere in the range, against none. Minus infinity if there is no room.</summary>
    public double LogOdds { get; }

    /// <summary>The likeliest position.</summary>
    public int Mode { get; }

    /// <summary>Of a cut at this very position, against none.</summary>
    public double LogOddsAt(int position) => _logOdds[position - _range.Start];

    /// <summary>Where the cut is, given that there is one.</summary>
    /// <param name="power">Below 1, it flattens the curve.</param>
    public CutPosition Position(double power = 1)
    {
        var floor = LogOddsAt(Mode) - (Negligible / power);
        var first = Array.FindIndex(_logOdds, value => value > floor);
        var last = Array.FindLastIndex(_logOdds, value => value > floor);
        return CutPosition.From(
            _range.Start + first,
            Array.ConvertAll(_logOdds[first..(last + 1)], value => power * value)
        );
    }
}
