using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Splines;

/// <summary>Piecewise stationary series whose log spectra are smoothing splines with M basis functions.</summary>
internal sealed class SplineModel(ModelSet models, ModelId id) : PiecewiseModel(models, id), ISpectralModel
{
    public int SamplerVersion => Problem.Settings.Lines == LineChoice.Auto ? 3 : 1;

    public CurveEvaluator Curves(IReadOnlyList<double> frequencies) => new CosineCurves(Id.Bases, frequencies).Evaluate;

    protected override IEnumerable<DrawColumn> NoiseColumns(int segments) =>
        [
            .. SegmentColumns(segments, "tau2", "", parameters => parameters[0]),
            .. SegmentColumns(segments, "alpha", "", parameters => parameters[1]),
            .. Enumerable.Range(1, Id.Bases).SelectMany(k => BetaColumns(segments, k)),
        ];

    protected override ISegmentModel CreateNoise(PlainSamples samples) =>
        SplineNoiseModel.Create(
            samples,
            new SplinePrior(Id.Bases),
            Problem.Partitions,
            Id.Likelihood,
            Problem.Settings.Taper
        );

    private static IEnumerable<DrawColumn> BetaColumns(int segments, int k) =>
        SegmentColumns(segments, "beta", $".{k}", parameters => (float)(parameters[k + 1] / SplinePrior.BasisScale(k)));

    private sealed class CosineCurves
    {
        private readonly double[] _coefficients;
        private readonly AlignedBuffer _cosines;
        private readonly AlignedBuffer _values;
        private readonly int _count;

        public CosineCurves(int bases, IReadOnlyList<double> frequencies)
        {
            _coefficients = new double[bases + 1];
            _count = frequencies.Count;
            _cosines = CosineSeries.Grid(frequencies);
            _values = new AlignedBuffer(_cosines.Length);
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
