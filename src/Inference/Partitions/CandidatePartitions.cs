using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions;

/// <summary>
/// A distribution over the sets of a few candidate cuts, by one model's approximate evidence, which can be drawn from
/// exactly by a forward-backward recursion. Each candidate owns a cell: the positions that are nearer to it than to another.
/// </summary>
internal sealed class CandidatePartitions
{
    // Each segment between two candidates costs a fit. So a segment skips only a few, and their number is bounded.
    private const int MostSkipped = 7;
    private const int MostCandidates = 64;

    // The evidence is approximate, and at the candidates themselves. Flattening it lets the chain try the runners-up.
    private const double Temper = 0.5;

    // This share of the draws tosses a coin for each cell. Any set can then be drawn, and so any can be left.
    private const double TossedShare = 0.02;

    // A cut is drawn within one of these distances of its candidate, or anywhere in its cell, all equally often.
    private static readonly int[] s_radii = [0, 3, 16];

    private readonly int[] _edges;

    // Entry [last][first] is the log probability that the edge before `last` is `first`.
    private readonly double[][] _logPrevious;

    /// <param name="model">Gives the evidence.</param>
    /// <param name="prior">Gives the limits.</param>
    /// <param name="candidates">The likeliest first. One that is close to an earlier one is left out.</param>
    public CandidatePartitions(ISegmentModel model, PartitionPrior prior, int[] candidates)
    {
        var kept = new List<int>();
        foreach (var candidate in candidates)
        {
            if (kept.Count < MostCandidates && kept.All(other => 2 * Math.Abs(other - candidate) >= prior.MinSegment))
            {
                kept.Add(candidate);
            }
        }

        _edges = [0, .. kept.Order(), prior.Length];
        _logPrevious = new double[_edges.Length][];
        var costOfCut = Math.Log((double)prior.Length / prior.MinSegment);
        var logTotals = new double[_edges.Length];
        for (var last = 1; last < _edges.Length; last++)
        {
            var logWeights = new double[last];
            Array.Fill(logWeights, double.NegativeInfinity);
            for (var first = Math.Max(0, last - 1 - MostSkipped); first < last; first++)
            {
                var extent = new Extent(_edges[first], _edges[last]);
                if (
                    extent.Length >= prior.MinSegment
                    && prior.HasEnoughObserved(extent)
                    && double.IsFinite(logTotals[first])
                )
                {
                    logWeights[first] =
                        logTotals[first] + (Temper * (model.ApproximateLogEvidence(extent) - costOfCut));
                }
            }

            logTotals[last] = logWeights.Any(double.IsFinite) ? LogSpace.Sum(logWeights) : double.NegativeInfinity;
            _logPrevious[last] = double.IsFinite(logTotals[last]) ? LogSpace.Normalise(logWeights) : logWeights;
        }

        CanDraw = double.IsFinite(logTotals[^1]);
    }

    /// <summary>False if no set has a finite evidence.</summary>
    public bool CanDraw { get; }

    private int Cells => _edges.Length - 2;

    /// <summary>Fills the list with a set of cells, in rising order.</summary>
    public void Draw(List<int> cells, RandomStream random)
    {
        cells.Clear();
        if (random.Uniform() < TossedShare)
        {
            for (var cell = 1; cell <= Cells; cell++)
            {
                if (random.Below(2) == 0)
                {
                    cells.Add(cell);
                }
            }

            return;
        }

        for (var at = LogSpace.Choose(_logPrevious[^1], random); at > 0; at = LogSpace.Choose(_logPrevious[at], random))
        {
            cells.Insert(0, at);
        }
    }

    /// <summary>Minus infinity if a cell comes twice.</summary>
    public double LogProbability(List<int> cells)
    {
        var byEvidence = Math.Log(1 - TossedShare);
        for (var j = 0; j <= cells.Count; j++)
        {
            var first = j == 0 ? 0 : cells[j - 1];
            var last = j == cells.Count ? Cells + 1 : cells[j];
            if (first >= last)
            {
                return double.NegativeInfinity;
            }

            byEvidence += _logPrevious[last][first];
        }

        return LogSpace.Sum(byEvidence, Math.Log(TossedShare) - (Cells * Math.Log(2)));
    }

    /// <summary>Counted from 1.</summary>
    public int CellOf(int cut)
    {
        var cell = 1;
        while (cut >= Bounds(cell).End && cell < Cells)
        {
            cell++;
        }

        return cell;
    }

    /// <summary>A cut for a cell. It may fall outside, and must then be refused.</summary>
    public int DrawCut(int cell, RandomStream random)
    {
        var kind = random.Below(s_radii.Length + 1);
        return kind == s_radii.Length
            ? Bounds(cell).Start + random.Below(Bounds(cell).Length)
            : _edges[cell] - s_radii[kind] + random.Below((2 * s_radii[kind]) + 1);
    }

    /// <summary>That <see cref="DrawCut"/> gives this cut for its own cell.</summary>
    public double LogProbabilityOfCut(int cut)
    {
        var cell = CellOf(cut);
        var total = 1.0 / Bounds(cell).Length;
        foreach (var radius in s_radii)
        {
            total += Math.Abs(cut - _edges[cell]) <= radius ? 1.0 / ((2 * radius) + 1) : 0;
        }

        return Math.Log(total / (s_radii.Length + 1));
    }

    private Extent Bounds(int cell) =>
        new(
            cell == 1 ? 0 : (_edges[cell - 1] + _edges[cell] + 1) / 2,
            cell == Cells ? _edges[^1] : (_edges[cell] + _edges[cell + 1] + 1) / 2
        );
}
