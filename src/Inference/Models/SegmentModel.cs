using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models;

/// <summary>A segment as x(t) = level + Σ term(t) + noise(t), for one chain. The noise and each term move in turn.</summary>
internal sealed class SegmentModel(INoiseModel noise, params ITermModel[] terms) : ISegmentModel
{
    private double[]? _residual;
    private SegmentState? _spare;

    public INoiseModel Noise => noise;

    public IReadOnlyList<ITermModel> Terms => terms;

    /// <summary>Where a move builds its proposal for a whole segment.</summary>
    public SegmentState Spare => _spare ??= new SegmentState(this);

    public int BirthsAnIteration => noise.BirthsAnIteration;

    public int Passes => noise.Passes;

    public bool CanScan => noise.CanScan && Array.TrueForAll(terms, term => term.CanScan);

    public double[] Tuning
    {
        get => noise.Tuning;
        set => noise.Tuning = value;
    }

    public ISegment CreateSegment() => new SegmentState(this);

    /// <summary>A copy of a stretch of the series. Valid until the next call.</summary>
    public Span<double> CopyOf(Extent stretch)
    {
        _residual ??= new double[noise.Samples.Longest];
        noise.Samples.Series[stretch.Start..stretch.End].CopyTo(_residual);
        return _residual.AsSpan(0, stretch.Length);
    }

    [MethodImpl(Lanes.Hot)]
    public double ApproximateLogEvidence(Extent extent)
    {
        var logEvidence = noise.ApproximateLogEvidence(extent);
        foreach (var term in terms)
        {
            logEvidence = term.ApproximateLogEvidence(extent, logEvidence);
        }

        return logEvidence;
    }

    public bool Reach(Extent extent, IReadOnlyList<float[]> missed) => noise.Reach(extent, missed);

    public void Learn(ILookup<Extent, float[]> draws) => Array.ForEach(terms, term => term.Learn(draws));

    public void Begin(Phase phase) => noise.Begin(phase);

    [MethodImpl(Lanes.Hot)]
    public void Update(ISegment segment, Phase phase, RandomStream random, MoveTally moves)
    {
        var state = (SegmentState)segment;
        for (var pass = phase.Passes ?? Passes; pass > 0; pass--)
        {
            noise.Update(state.Noise, phase, random, moves);
            foreach (var term in terms)
            {
                term.Update(state, pass, random, moves);
            }
        }
    }
}
