using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>Piecewise stationary series whose segments are ARMA processes, each of its own orders.</summary>
internal sealed class ArmaModel(ModelSet models, ModelId id) : PiecewiseModel(models, id), ISpectralModel
{
    private readonly ArmaPrior _prior = new(id.Bases);
    private readonly SharedFits<ArmaProposal> _proposals = ArmaNoiseModel.CreateProposals();

    public int SamplerVersion => 4;

    public CurveEvaluator Curves(IReadOnlyList<double> frequencies) => new ArmaCurves(Id.Bases, frequencies).Evaluate;

    /// <summary>With R's signs: x_t = Σ ar_k x_{t−k} + e_t + Σ ma_k e_{t−k}. A coefficient past a draw's order is 0.</summary>
    protected override IEnumerable<DrawColumn> NoiseColumns(int segments)
    {
        var filter = new ArmaFilter(Id.Bases);
        var maLags = Math.Min(Id.Bases, ArmaFilter.HighestMixedOrder);
        IEnumerable<DrawColumn> Coefficients(string name, Polynomial polynomial, int sign, int lag) =>
            SegmentColumns(segments, name, $".{lag}", parameters =>
            {
                ArmaNoise.ReadFilter(parameters, filter);
                return lag <= polynomial.Order ? sign * polynomial.Terms[lag] : 0;
            });

        return
        [
            .. SegmentColumns(segments, "ar_order", "", parameters => parameters[0]),
            .. SegmentColumns(segments, "ma_order", "", parameters => parameters[1]),
            .. SegmentColumns(segments, "alpha", "", parameters => parameters[2]),
            .. Enumerable.Range(1, Id.Bases).SelectMany(lag => Coefficients("ar", filter.Ar, -1, lag)),
            .. Enumerable.Range(1, maLags).SelectMany(lag => Coefficients("ma", filter.Ma, 1, lag)),
        ];
    }

    protected override ISegmentModel CreateNoise(PlainSamples samples) =>
        new ArmaNoiseModel(samples, _prior, Id.Likelihood, Problem.Settings.Taper, _proposals);

    private sealed class ArmaCurves
    {
        private readonly ArmaFilter _filter;
        private readonly AlignedBuffer _cosines;
        private readonly AlignedBuffer _values;
        private readonly AlignedBuffer _denominators;
        private readonly int _count;

        public ArmaCurves(int bases, IReadOnlyList<double> frequencies)
        {
            _filter = new ArmaFilter(bases);
            _count = frequencies.Count;
            _cosines = CosineSeries.Grid(frequencies);
            _values = new AlignedBuffer(_cosines.Length);
            _denominators = new AlignedBuffer(_cosines.Length);
        }

        [MethodImpl(Lanes.Hot)]
        public ReadOnlySpan<double> Evaluate(ReadOnlySpan<float> parameters)
        {
            var logVariance = ArmaNoise.ReadFilter(parameters, _filter);
            ArmaFilter.LogPsd(_filter.Ar.Terms, _filter.Ma.Terms, logVariance, _cosines, _values, _denominators);
            return _values.First(_count);
        }
    }
}
