using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions;

/// <summary>
/// For each cut, the positions with which burn-in has seen the best partitions. Without a taper, the Whittle posterior
/// is a few spikes at which both ends of a segment happen to join up, and only a jump of two cuts at once gets between them.
/// </summary>
internal sealed class Landmarks(int maxSegments)
{
    private const int Places = 16;

    // The number of cuts that they were learnt with, then each cut's positions, then those positions' scores.
    private readonly double[] _values = new double[1 + (2 * Places * maxSegments)];

    public double[] Saved
    {
        get => _values[..(1 + (2 * Places * (int)_values[0]))];
        set => value.CopyTo(_values, 0);
    }

    public bool AreFor(int cuts) => _values[0] == cuts;

    /// <summary>Notes that a partition of this many cuts scored so well with cut j at this position.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Note(int cuts, int j, int position, double score)
    {
        if (!AreFor(cuts))
        {
            _values.AsSpan().Fill(double.MinValue);
            _values[0] = cuts;
        }

        Span<double> positions = Positions(j);
        Span<double> scores = _values.AsSpan(1 + (((2 * j) + 1) * Places), Places);
        var slot = positions.IndexOf(position);
        if (slot < 0)
        {
            slot = 0;
            for (var i = 1; i < Places; i++)
            {
                slot = scores[i] < scores[slot] ? i : slot;
            }
        }

        if (score > scores[slot])
        {
            positions[slot] = position;
            scores[slot] = score;
        }
    }

    /// <summary>A symmetric proposal: a cut on a landmark goes to any of them, and any other stays.</summary>
    [MethodImpl(Lanes.Hot)]
    public int Jump(int j, int position, RandomStream random)
    {
        var positions = Positions(j);
        if (!positions.Contains(position))
        {
            return position;
        }

        // A place that was never filled is negative.
        var other = positions[random.Below(Places)];
        return other > 0 ? (int)other : position;
    }

    private Span<double> Positions(int j) => _values.AsSpan(1 + (2 * j * Places), Places);
}
