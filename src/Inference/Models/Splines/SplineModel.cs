using System.Runtime.CompilerServices;
using SdeCluster.Inference.Evidence;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models.Splines;

/// <summary>Piecewise stationary series whose log spectra are smoothing splines with M basis functions.</summary>
internal sealed class SplineModel(Analysis analysis, ModelId id) : ISpectralModel
{
    public ModelId Id => id;

    public int SamplerVersion => 1;

    public IChainSampler CreateSampler(int replicate, SamplerState? saved = null)
    {
        var random = analysis.RandomStream(Id, replicate);
        var sampler = Assemble().CreateSampler(analysis.CutProposal, random, analysis.Schedule.BurnIn);
        var most = analysis.Partitions.MaxSegments;
        if (saved is null)
        {
            sampler.Start(
                replicate switch
                {
                    0 => 1,
                    1 => most,
                    _ => 1 + random.Below(most),
                }
            );
        }
        else
        {
            sampler.Restore(saved);
        }

        return sampler;
    }

    public EvidenceEstimate EstimateEvidence(IReadOnlyList<IReadOnlyList<Draw>> chains) =>
        new SplineEvidence(Assemble().State, analysis.RandomStream(Id, Analysis.EvidenceStream)).Estimate(chains);

    public CurveEvaluator Curves(IReadOnlyList<double> frequencies) => new CosineCurves(id.Bases, frequencies).Evaluate;

    public IEnumerable<(string Name, Func<Draw, double> Value)> Columns(int segments)
    {
        IEnumerable<(string, Func<Draw, double>)> EachSegment(string name, string suffix, int at, double scale) =>
            Enumerable
                .Range(0, segments)
                .Select(j =>
                    (
                        $"{name}.{j + 1}{suffix}",
                        (Func<Draw, double>)(
                            draw => j < draw.Segments ? (float)(draw.Segment(j)[at] / scale) : double.NaN
                        )
                    )
                );

        return
        [
            .. Enumerable
                .Range(0, segments - 1)
                .Select(j =>
                    ($"cut.{j + 1}", (Func<Draw, double>)(draw => j < draw.Cuts.Length ? draw.Cuts[j] : double.NaN))
                ),
            .. EachSegment("tau2", "", 0, 1),
            .. EachSegment("alpha", "", 1, 1),
            .. Enumerable
                .Range(1, id.Bases)
                .SelectMany(k => EachSegment("beta", $".{k}", k + 1, SplinePrior.BasisScale(k))),
        ];
    }

    private SplineMachinery Assemble() =>
        new(analysis.Standardised, new(id.Bases), analysis.Partitions, id.Likelihood, analysis.Settings.Taper);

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
