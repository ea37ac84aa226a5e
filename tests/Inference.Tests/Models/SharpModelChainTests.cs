using SdeCluster.Inference.Models;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Studies;

namespace SdeCluster.Inference.Tests.Models;

/// <summary>Chains of ARMA and of lines, on series that change in both.</summary>
public class SharpModelChainTests
{
    public static TheoryData<Kernel, Likelihood> Samplers =>
        new()
        {
            { Kernel.Arma, Likelihood.Exact },
            { Kernel.Arma, Likelihood.Whittle },
            { Kernel.Spline, Likelihood.Exact },
            { Kernel.Spline, Likelihood.Whittle },
        };

    [Theory]
    [MemberData(nameof(Samplers))]
    [Trait("Category", "Slow")]
    public void A_chain_restored_in_another_process_repeats_the_unbroken_one(Kernel kernel, Likelihood likelihood)
    {
        var unbroken = Model(kernel, likelihood, maxSegments: 4).CreateSampler(1);
        var broken = Model(kernel, likelihood, maxSegments: 4).CreateSampler(1);

        for (var i = 0; i < 400; i++)
        {
            // A new model has none of the fits that chains share.
            broken = i % 37 == 0 ? Model(kernel, likelihood, maxSegments: 4).CreateSampler(1, broken.Save()) : broken;
            unbroken.Advance();
            broken.Advance();
            Assert.Equal(unbroken.LogPosterior, broken.LogPosterior);
        }

        Assert.Equivalent(unbroken.Save(), broken.Save(), strict: true);
    }

    /// <summary>A fit to an extent that no chain has met is allocated and kept, so this chain has one segment.</summary>
    [Theory]
    [MemberData(nameof(Samplers))]
    [Trait("Category", "Slow")]
    public void A_warm_chain_allocates_nothing(Kernel kernel, Likelihood likelihood)
    {
        var model = Model(kernel, likelihood, maxSegments: 1);
        var saved = model.CreateSampler(0).Save();
        var sampler = (ReversibleJumpSampler)model.CreateSampler(0, saved);
        void Run()
        {
            for (var i = 0; i < 1000; i++)
            {
                sampler.Advance();
            }
        }

        sampler.Restore(saved);
        Run();
        sampler.Restore(saved);
        Assert.Equal(0, Allocations.Of(Run));
    }

    [Theory]
    [MemberData(nameof(Samplers))]
    [Trait("Category", "Slow")]
    public void The_evidence_of_a_change_in_the_lines_is_the_same_from_two_seeds(Kernel kernel, Likelihood likelihood)
    {
        var series = new TimeSeries(Series());

        var settings = Settings(kernel, likelihood, maxSegments: 4) with
        {
            Iterations = 1000,
            Chains = 4,
            Lines = LineChoice.Auto,
        };

        var results = Enumerable.Range(1, 2).Select(seed => Sweep.Run(series, settings with { Seed = seed })).ToList();

        Assert.All(results, result => Assert.InRange(Assert.Single(result.Optimal.ChangePoints).Index, 155, 185));
        Assert.Equal(results[0].Models[0].LogEvidence, results[1].Models[0].LogEvidence, 0.5);
    }

    private static double[] Series() =>
        [
            .. new Autoregression([0.6], NoiseSd: 0.6)
                .Simulate(320, new(2))
                .Select(
                    (x, t) => x + (1.5 * Math.Cos(2 * t)) + (t < 170 ? 2 * Math.Sin(0.9 * t) : 0.45 * Math.Cos(2.7 * t))
                ),
        ];

    private static SweepSettings Settings(Kernel kernel, Likelihood likelihood, int maxSegments) =>
        new()
        {
            Preset = Preset.Paper,
            Kernels = [kernel],
            Bases = [12],

            Likelihood = likelihood,
            MaxSegments = maxSegments,
            Iterations = 400,
        };

    private static ISpectralModel Model(Kernel kernel, Likelihood likelihood, int maxSegments) =>
        new ModelSet(Problem.Prepare(new(Series()), Settings(kernel, likelihood, maxSegments)))[
            new(kernel, 12, likelihood)
        ];
}
