using System.Runtime.CompilerServices;
using SdeCluster.Inference.Draws;
using SdeCluster.Inference.Evidence;
using SdeCluster.Inference.Likelihoods;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Priors;
using SdeCluster.Inference.Sampling;
using SdeCluster.Inference.Segments;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models;

/// <summary>Piecewise stationary series whose log spectra are smoothing splines with M basis functions.</summary>
internal sealed class SplineModel(Analysis analysis, int bases) : ISpectralModel
{
    public ModelId Id => new(Kernel.Spline, bases);

    public IChainSampler CreateSampler(int replicate, SamplerState? saved = null)
    {
        var random = analysis.RandomStream(Id, replicate);
        var sampler = new ReversibleJumpSampler(CreateState(), analysis.CutProposal, random, analysis.Schedule.BurnIn);
        var most = analysis.Partitions.MaxSegments;
        if (saved is null)
        {
            sampler.Start(replicate switch { 0 => 1, 1 => most, _ => 1 + random.Below(most) });
        }
        else
        {
            sampler.Restore(saved);
        }

        return sampler;
    }

    public EvidenceEstimate EstimateEvidence(IReadOnlyList<IReadOnlyList<Draw>> chains) =>
        new SplineEvidence(CreateState(), analysis.RandomStream(Id, Analysis.EvidenceStream)).Estimate(chains);

    public CurveEvaluator Curves(IReadOnlyList<double> frequencies) => new CosineCurves(bases, frequencies).Evaluate;

    public PartitionState CreateState()
    {
        var prior = new SplinePrior(bases);
        var whittle = new WhittleLikelihood.Workspace(analysis.Standardised, bases, analysis.Settings.Taper);
        return new(prior, analysis.Partitions, new SegmentCache(prior, analysis.Partitions, () => new WhittleLikelihood(whittle)));
    }

    private sealed class CosineCurves
    {
        private readonly double[] _coefficients;
        private readonly AlignedBuffer _cosines;
        private readonly AlignedBuffer _values;
        private readonly int _count;

        public CosineCurves(int bases, IReadOnlyList<double> frequencies)
        {
            (_coefficients, _count) = (new double[bases + 1], frequencies.Count);
            (_cosines, _values) = (new(Lanes.PadToBlock(_count)), new(Lanes.PadToBlock(_count)));
            for (var j = 0; j < _count; j++)
            {
                _cosines[j] = double.CosPi(2 * frequencies[j]);
            }
        }

        [MethodImpl(Lanes.Hot)]
        public ReadOnlySpan<double> Evaluate(ReadOnlySpan<float> parameters)
        {
            for (var k = 0; k < _coefficients.Length; k++)
            {
                _coefficients[k] = parameters[k + 1];
            }

            CosineSeries.Evaluate(_coefficients, _cosines, _values);
            return _values.First(_count);
        }
    }
}
