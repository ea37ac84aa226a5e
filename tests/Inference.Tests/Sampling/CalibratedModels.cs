using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Tests.Models;
using SdeCluster.Inference.Tests.Spectra;

namespace SdeCluster.Inference.Tests.Sampling;

/// <summary>A segment as calibration sees it: its spectrum and its model's own numbers by name.</summary>
internal sealed record Described(
    Func<double, double> LogPsd,
    (string Name, double Value)[] Own,
    Func<int, DenseGaussian> Dense
);

/// <summary>
/// A model with a prior narrow enough that neighbouring segments are often hard to tell apart,
/// which is what tests the moves between them.
/// </summary>
internal abstract class CalibratedModel(int bases)
{
    protected PriorDraws Prior { get; } = new(bases, LevelVariance: 0.25);

    public abstract Described Draw(int length, RandomStream random);

    public abstract Described Read(ReadOnlySpan<float> parameters);

    public abstract ISegmentModel Create(double[] series, PartitionPrior partitions, Likelihood likelihood);
}

internal sealed class CalibratedSpline(int bases) : CalibratedModel(bases)
{
    private readonly SplinePrior _spline = new(bases, levelVariance: 0.25, maxTauSquared: 4);

    public override Described Draw(int length, RandomStream random)
    {
        var tauSquared = _spline.MaxTauSquared * random.Uniform();
        double Deviation(int k) =>
            k == 0 ? Math.Sqrt(_spline.LevelVariance) : Math.Sqrt(tauSquared) * SplinePrior.BasisScale(k);
        return Describe(tauSquared, [.. random.Normals(_spline.Order).Select((z, k) => z * Deviation(k))]);
    }

    public override Described Read(ReadOnlySpan<float> parameters) =>
        Describe(parameters[0], Array.ConvertAll(parameters.Slice(1, _spline.Order).ToArray(), c => (double)c));

    public override ISegmentModel Create(double[] series, PartitionPrior partitions, Likelihood likelihood) =>
        SplineNoiseModel.Create(new PlainSamples(series), _spline, partitions, likelihood, taper: 0);

    private static Described Describe(double tauSquared, double[] c) =>
        new(DenseGaussian.Cosines(c), [("alpha", c[0]), ("c1", c[1]), ("cM", c[^1]), ("tau²", tauSquared)], n =>
            new(DenseGaussian.Cosines(c), n, points: 256)
        );
}

internal sealed class CalibratedArma(int bases) : CalibratedModel(bases)
{
    // A series this short would have eight. Fewer do less to mend what a wrong move of the cuts would spoil, and cost less.
    private const int PassesOfALongSeries = 2;

    public override Described Draw(int length, RandomStream random) => Describe(Prior.Segment(length, random));

    public override Described Read(ReadOnlySpan<float> parameters) => Describe(Prior.Read(parameters));

    public override ISegmentModel Create(double[] series, PartitionPrior partitions, Likelihood likelihood) =>
        new ArmaNoiseModel(
            new PlainSamples(series),
            Prior.ArmaPrior,
            likelihood,
            taper: 0,
            ArmaNoiseModel.CreateProposals()
        )
        {
            Passes = PassesOfALongSeries,
        };

    private static Described Describe(TrueSegment segment) =>
        new(
            segment.LogPsd,
            [
                ("alpha", segment.LogVariance),
                ("p", segment.Ar.Length),
                ("q", segment.Ma.Length),
                ("a1", segment.Ar.ElementAtOrDefault(1)),
                ("c1", segment.Ma.ElementAtOrDefault(1)),
            ],
            n => DenseArma.Of(segment.Ar, segment.Ma, segment.LogVariance, n)
        );
}
