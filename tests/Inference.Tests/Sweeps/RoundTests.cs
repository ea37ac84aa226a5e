using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Inference.Tests.Changes;

namespace SdeCluster.Inference.Tests.Sweeps;

public class RoundTests
{
    private static readonly SweepSettings s_default = SettingsRules.Resolve(new());

    [Fact]
    public void Rounds_are_the_default_unless_a_length_or_the_papers_model_is_named()
    {
        var paper = new SweepSettings { Preset = Preset.Paper };

        Assert.True(s_default.InRounds);
        Assert.True(SettingsRules.Resolve(new() { Bases = [10] }).InRounds);
        Assert.False(SettingsRules.Resolve(new() { Iterations = 500 }).InRounds);
        Assert.False(SettingsRules.Resolve(new() { BurnIn = 500 }).InRounds);
        Assert.False(SettingsRules.Resolve(paper).InRounds);
        Assert.Equal(3000, SettingsRules.Resolve(paper).Iterations);
        Assert.True(SettingsRules.Resolve(paper with { MaxIterations = 1000 }).InRounds);
    }

    [Fact]
    public void A_longer_chain_keeps_no_early_draw_that_a_shorter_one_has_shed() => Cases.Check(200, random =>
        {
            var settings = s_default with { KeptDraws = 100 + random.Below(4000) };
            var shorter = Schedule.Of(settings, Rounds.ShortestFullRun + random.Below(5000));
            var longer = Schedule.Of(settings, shorter.Iterations + random.Below(20_000));
            Assert.All(Enumerable.Range(0, shorter.Iterations).Where(longer.Keeps), iteration =>
                Assert.True(shorter.Keeps(iteration))
            );
        });

    [Fact]
    public void Effort_goes_to_the_models_that_could_have_weight()
    {
        var next = Next(
            Row(10, -90),
            Row(20, -60),
            Row(30, -4) with
            {
                LogEvidenceError = 3,
            },
            Row(40, -50),
            Row(null, 0)
        );

        Assert.Equal(Rounds.ShortestFullRun, next[30]);
        Assert.Equal(Rounds.ShortestFullRun, next[0]);
        Assert.DoesNotContain(40, next.Keys);
    }

    [Theory]
    [InlineData(256, 500, null)]
    [InlineData(256, 20, 1024)]
    [InlineData(2048, 100, 4096)]
    [InlineData(2048, 10, null)]
    [InlineData(6000, 200, Rounds.UsualCeiling)]
    [InlineData(Rounds.UsualCeiling, 200, null)]
    public void A_model_runs_on_until_it_converges_or_the_ceiling_could_not_suffice(
        int length,
        double ess,
        int? expected
    )
    {
        var next = Next(Row(null, 0) with { Iterations = length, Chains = 4, EssBulk = ess });

        Assert.Equal(expected, next.TryGetValue(0, out var planned) ? planned : null);
    }

    [Theory]
    [InlineData(0.5, 20)]
    [InlineData(3, 30)]
    public void A_first_look_is_the_best_only_if_it_leads_by_more_than_its_error(double lead, int best)
    {
        ModelSummary[] models = [Row(20, 0) with { Iterations = 512 }, Row(30, lead) with { LogEvidenceError = 0.5 }];

        Assert.Equal(best, new ModelSelection(models).Optimal.Bases);
    }

    [Fact]
    public void A_model_that_is_far_behind_is_not_made_the_best_by_large_errors()
    {
        var illKnown = Row(20, -100) with { Iterations = 512, LogEvidenceError = 150 };

        Assert.Equal(30, new ModelSelection([illKnown, Row(30, 0)]).Optimal.Bases);
        Assert.Equal(
            Kernel.Arma,
            new ModelSelection([illKnown, Row(null, 0) with { LogEvidenceError = 300 }]).Optimal.Kernel
        );
    }

    [Fact]
    public void A_lucky_first_look_does_not_lift_its_kernel_over_a_better_one()
    {
        ModelSummary[] models =
        [
            Row(20, -0.3) with
            {
                Iterations = 512,
            },
            Row(30, 1) with
            {
                LogEvidenceError = 2,
            },
            Row(null, 0) with
            {
                Iterations = 256,
            },
        ];

        Assert.Equal(Kernel.Arma, new ModelSelection(models).Optimal.Kernel);
    }

    [Fact]
    public void Rounds_give_the_evidences_and_the_spectrum_of_a_fixed_sweep()
    {
        var series = new TimeSeries(NoisySeries.Ar([0.9, -0.8], 300, new RandomStream(3).Normal));
        var settings = new SweepSettings
        {
            Preset = Preset.Paper,
            Bases = [2, 4, 6, 8, 10, 14, 20, 30],
            MaxSegments = 1,
        };

        var whole = Sweep.Run(series, settings with { Iterations = 2000 });
        var inRounds = Sweep.Run(series, settings with { MaxIterations = 4096 });

        Assert.Contains(inRounds.Models, model => model.Iterations < Rounds.ShortestFullRun);
        Assert.All(whole.Models.Zip(inRounds.Models), pair =>
        {
            var error = double.Hypot(pair.First.LogEvidenceError, pair.Second.LogEvidenceError);
            Assert.Equal(pair.First.LogEvidence, pair.Second.LogEvidence, 4 * error);
            Assert.True(pair.First.Probability < 0.05 || pair.Second.Chains == 4);
        });
        Cases.Close(whole.Averaged.Segments[0].LogPsdMean, inRounds.Averaged.Segments[0].LogPsdMean, 0.05);
    }

    // By M, with 0 for ARMA.
    private static Dictionary<int, int> Next(params ModelSummary[] models) =>
        RoundPlanner
            .Next(s_default, models.Select(model => (new ModelId(model.Kernel, model.Bases ?? 0), model)))
            .ToDictionary(entry => entry.Key.Bases, entry => entry.Value);

    private static ModelSummary Row(int? bases, double evidence) =>
        new()
        {
            Kernel = bases is null ? Kernel.Arma : Kernel.Spline,
            Bases = bases,
            LogEvidence = evidence,
            LogEvidenceError = 0.05,
            MeanLogLikelihood = evidence + 20,
            Rhat = 1,
            EssBulk = 20,
            Chains = 1,
            Iterations = Rounds.ScreeningLength,
        };
}
