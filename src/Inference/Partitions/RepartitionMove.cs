using System.Runtime.InteropServices;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions;

/// <summary>
/// Draws a whole set of cells afresh, so that a chain can reach a partition that is many births and deaths away. A cut
/// stays where it is if its cell is drawn again, and a segment whose ends both stay keeps its parameters.
/// </summary>
/// <remarks>
/// <code>
///   prior(new cuts)   P(old cells)   Π proposal(cut removed)   Π weight(segment made)
///   ─────────────── × ──────────── × ─────────────────────── × ─────────────────────────
///   prior(old cuts)   P(new cells)   Π proposal(cut added)     Π weight(segment dropped)
/// </code>
/// </remarks>
internal sealed class RepartitionMove(PartitionState state, CandidatePartitions candidates, RandomStream random)
{
    private readonly List<int> _oldCells = [];
    private readonly List<int> _newCells = [];
    private readonly List<int> _cuts = [];
    private readonly List<double> _parameters = [];

    /// <summary>Null if the chain's own cells were drawn, which leaves nothing to decide.</summary>
    public bool? Try()
    {
        _oldCells.Clear();
        foreach (var cut in state.Cuts)
        {
            _oldCells.Add(candidates.CellOf(cut));
        }

        candidates.Draw(_newCells, random);
        if (CollectionsMarshal.AsSpan(_newCells).SequenceEqual(CollectionsMarshal.AsSpan(_oldCells)))
        {
            return null;
        }

        var logRatio = candidates.LogProbability(_oldCells) - candidates.LogProbability(_newCells) + DrawCuts();
        var cuts = CollectionsMarshal.AsSpan(_cuts);
        logRatio += state.Prior.LogProbability(cuts) - state.Prior.LogProbability(state.Cuts);
        if (!double.IsFinite(logRatio) || !random.Accepts(logRatio + DrawSegments(cuts)))
        {
            return false;
        }

        state.Restore(cuts, CollectionsMarshal.AsSpan(_parameters));
        return true;
    }

    // Returns the log of the cuts' factor in the ratio.
    private double DrawCuts()
    {
        double logRatio = 0;
        _cuts.Clear();
        foreach (var cell in _newCells)
        {
            var old = _oldCells.IndexOf(cell);
            var cut = old >= 0 ? state.Cuts[old] : candidates.DrawCut(cell, random);
            _cuts.Add(cut);
            if (old < 0)
            {
                logRatio -=
                    candidates.CellOf(cut) == cell ? candidates.LogProbabilityOfCut(cut) : double.PositiveInfinity;
            }
        }

        for (var j = 0; j < _oldCells.Count; j++)
        {
            logRatio += _newCells.Contains(_oldCells[j]) ? 0 : candidates.LogProbabilityOfCut(state.Cuts[j]);
        }

        return logRatio;
    }

    // Returns the log of the weights' factor. Each segment is written down at once, so one spare serves for all.
    private double DrawSegments(ReadOnlySpan<int> cuts)
    {
        double logRatio = 0;
        for (var j = 0; j < state.Count; j++)
        {
            logRatio -= state[j].LogWeight;
        }

        _parameters.Clear();
        for (var j = 0; j <= cuts.Length; j++)
        {
            var extent = state.Prior.Segment(cuts, j);
            var segment = Existing(extent);
            if (segment is null)
            {
                segment = state.Proposed(0);
                segment.Draw(extent, random);
            }

            logRatio += segment.LogWeight;
            segment.Save(_parameters);
        }

        return logRatio;
    }

    private ISegment? Existing(Extent extent)
    {
        for (var j = 0; j < state.Count; j++)
        {
            if (state.Prior.Segment(state.Cuts, j) == extent)
            {
                return state[j];
            }
        }

        return null;
    }
}
