using SdeCluster.Inference.Models;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Studies;

namespace SdeCluster.Inference.Tests.Sampling;

public class ChainTests
{
    public static TheoryData<Likelihood, Kernel> Samplers =>
        new()
        {
            { Likelihood.Whittle, Kernel.Spline },
            { Likelihood.Exact, Kernel.Spline },
            { Likelihood.Whittle, Kernel.SeSigmoid },
        };

    [Theory]
    [MemberData(nameof(Samplers))]
    public void A_chain_restored_with_cold_caches_repeats_the_unbroken_one(Likelihood likelihood, Kernel kernel)
    {
        var model = Model(likelihood, kernel);
        var (unbroken, broken) = (model.CreateSampler(1), model.CreateSampler(1));
        for (var i = 0; i < 600; i++)
        {
            broken = i % 37 == 0 ? model.CreateSampler(1, broken.Save()) : broken;
            unbroken.Advance();
            broken.Advance();
            Assert.Equal(unbroken.LogPosterior, broken.LogPosterior);
        }

        Assert.Equivalent(unbroken.Save(), broken.Save(), strict: true);
    }

    [Theory]
    [MemberData(nameof(Samplers))]
    public void A_warm_chain_allocates_nothing(Likelihood likelihood, Kernel kernel)
    {
        var sampler = Model(likelihood, kernel).CreateSampler(1);
        void Run(int iterations)
        {
            for (var i = 0; i < iterations; i++)
            {
                sampler.Advance();
            }
        }

        Run(2000);
        Assert.Equal(0, Allocations.Of(() => Run(1000)));
    }

    [Theory]
    [InlineData(Likelihood.Whittle)]
    [InlineData(Likelihood.Exact)]
    [Trait("Category", "Slow")]
    public void Three_segments_are_found_from_every_start(Likelihood likelihood)
    {
        Autoregression[] truth =
        [
            new([0.9, -0.9, 0.9, -0.9]),
            new([0.8, -0.6, 0.9, -0.8]),
            new([0.7, -0.15, 0.1, -0.6]),
        ];
        var series = new TimeSeries(Repository.ReferenceSeries("piecewise-3000"));
        var settings = new SweepSettings
        {
            Preset = Preset.Paper,
            Bases = [30],
            Chains = 10,
            Iterations = 600,
            Likelihood = likelihood,
        };
        var model = new ModelSet(Problem.Prepare(series, settings))[new(Kernel.Spline, 30, likelihood)];
        Assert.Superset(
            new HashSet<int> { 0, 9 },
            Enumerable.Range(0, 10).Select(replicate => model.CreateSampler(replicate).Cuts.Length).ToHashSet()
        );

        var fit = Sweep.Run(series, settings).Optimal;

        Assert.InRange(fit.SegmentCountProbability[2], 0.99, 1);
        var errors = fit.Segments.Zip(truth, (segment, process) =>
            Math.Sqrt(segment.Frequency.Zip(segment.LogPsdMean, (f, g) => Math.Pow(g - process.LogPsd(f), 2)).Average())
        );
        Assert.InRange(errors.Average(), 0, 0.40);
    }

    private static ISpectralModel Model(Likelihood likelihood, Kernel kernel) =>
        new ModelSet(
            Problem.Prepare(
                new(Repository.ReferenceSeries("regimes-190")),
                new()
                {
                    Preset = Preset.Paper,
                    Iterations = 600,
                    Likelihood = likelihood,
                }
            )
        )[new(kernel, kernel == Kernel.Spline ? 20 : 0, likelihood)];
}
