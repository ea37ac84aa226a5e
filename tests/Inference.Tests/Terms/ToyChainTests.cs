using SdeCluster.Inference.Evidence;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Lines;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Inference.Tests.Sampling;

namespace SdeCluster.Inference.Tests.Terms;

/// <summary>Chains whose mean has real lines, a toy slope and a toy step, in each noise.</summary>
public class ToyChainTests
{
    private static readonly double[] s_series =
    [
        .. new RandomStream(1)
            .Normals(120)
            .Select((x, t) => ((t < 70 ? 0.3 : 0.6) * x) + Math.Cos(2 * t) + (0.01 * t) + Step.At(t, 30) - 1),
    ];

    public static TheoryData<Kernel?, Likelihood> Kinds =>
        new()
        {
            { null, Likelihood.Exact },
            { Kernel.Spline, Likelihood.Exact },
            { Kernel.Spline, Likelihood.Whittle },
            { Kernel.Arma, Likelihood.Exact },
            { Kernel.Arma, Likelihood.Whittle },
        };

    [Theory]
    [MemberData(nameof(Kinds))]
    [Trait("Category", "Slow")]
    public void A_chain_restored_from_a_checkpoint_repeats_the_unbroken_one(Kernel? kernel, Likelihood likelihood)
    {
        var unbroken = Sampler(kernel, likelihood, maxSegments: 2);
        var broken = Sampler(kernel, likelihood, maxSegments: 2);
        for (var i = 1; i <= 100; i++)
        {
            if (i % 23 == 0)
            {
                var saved = broken.Save();
                broken = Sampler(kernel, likelihood, maxSegments: 2);
                broken.Restore(saved);
            }

            unbroken.Advance();
            broken.Advance();
            Assert.Equal(unbroken.LogPosterior, broken.LogPosterior);
        }

        Assert.Equivalent(unbroken.Save(), broken.Save(), strict: true);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_kept_draw_gives_back_its_likelihood_and_its_line(Kernel? kernel, Likelihood likelihood)
    {
        var sampler = Sampler(kernel, likelihood, maxSegments: 1);
        Run(sampler);
        var (draw, whole) = (sampler.CurrentDraw(), new Extent(0, s_series.Length));
        var segment = Model(kernel, likelihood, new PartitionPrior(s_series.Length, 1, 40)).CreateSegment();

        segment.Read(whole, draw.Segment(0));
        segment.Keep(segment, whole);

        Assert.Equal(draw.LogLikelihood, segment.LogLikelihood, 1e-3);
        Assert.Contains(LineDraws.Read(draw.Segment(0)), line => Math.Abs(line.Frequency - (1 / Math.PI)) < 0.002);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_warm_chain_allocates_nothing(Kernel? kernel, Likelihood likelihood)
    {
        var sampler = Sampler(kernel, likelihood, maxSegments: 1);
        var saved = sampler.Save();
        Run(sampler);
        sampler.Restore(saved);

        Assert.Equal(0, Allocations.Of(() => Run(sampler)));
    }

    /// <summary>A proposal that was fitted to the samples themselves would be red noise, and the bridge would fail.</summary>
    [Theory]
    [InlineData(Kernel.Spline)]
    [InlineData(Kernel.Arma)]
    public void A_steep_slope_is_kept_out_of_the_noise_and_its_proposal(Kernel kernel)
    {
        var (random, whole) = (new RandomStream(2), new Extent(0, 500));
        var truth = new Autoregression([0.5], NoiseSd: 0.01);
        double[] series = [.. truth.Simulate(500, random).Select((x, t) => x + (3.4 * Slope.At(t, whole)))];
        var partitions = new PartitionPrior(series.Length, 1, 40);
        var model = new Mean(null, new Slope()).Plus(
            Noises.Of(kernel, Likelihood.Exact, partitions),
            new PlainSamples(series)
        );

        List<Draw> draws = [.. Enumeration.Sample(model, partitions, series, random, iterations: 600).Skip(100)];

        Assert.Equal(3.4, draws.Average(draw => draw.Parameters[^2]), 0.01);
        Assert.Equal(truth.LogPsd(0.01), model.Noise.ProposalLogPsd(whole, 0.01), 0.6);
        Assert.InRange(new PartitionEvidence(model, partitions, random).Estimate([draws]).Error, 0, 0.1);
    }

    private static void Run(ReversibleJumpSampler sampler)
    {
        for (var i = 0; i < 100; i++)
        {
            sampler.Advance();
        }
    }

    private static SegmentModel Model(Kernel? kernel, Likelihood likelihood, PartitionPrior partitions) =>
        new Mean(new LineLibrary(s_series, new LinePrior()), new Slope(), new Step()).Plus(
            Noises.Of(kernel, likelihood, partitions),
            new PlainSamples(s_series)
        );

    private static ReversibleJumpSampler Sampler(Kernel? kernel, Likelihood likelihood, int maxSegments)
    {
        var partitions = new PartitionPrior(s_series.Length, maxSegments, 40);
        var sampler = new ReversibleJumpSampler(
            Model(kernel, likelihood, partitions),
            partitions,
            new CutProposal(ChangeScores.Weights(s_series, 40)),
            new RandomStream(3),
            burnIn: 30
        );
        sampler.Start(maxSegments);
        return sampler;
    }
}
