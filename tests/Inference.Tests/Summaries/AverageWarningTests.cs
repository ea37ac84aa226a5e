using SdeCluster.Inference.Results;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Tests.Summaries;

public class AverageWarningTests
{
    private static readonly SweepSettings s_settings = SettingsRules.Resolve(new());

    [Theory]
    [InlineData(-10, true)]
    [InlineData(-1, false)]
    public void A_stuck_model_spoils_the_average_only_if_it_has_weight(double evidence, bool converged)
    {
        var models = ModelSelection.Weigh([Row(Kernel.Spline, evidence) with { Rhat = 1.5 }, Row(Kernel.Arma, 0)]);

        Assert.Equal(converged, ShownConvergence.Of(s_settings, models, models[1]).IsConverged);
    }

    [Fact]
    public void An_average_pools_its_models_errors_but_is_no_better_than_the_heaviest()
    {
        static double? Ess(double ofHeavier, double ofLighter)
        {
            var models = ModelSelection.Weigh([
                Row(Kernel.Spline, 0) with
                {
                    EssBulk = ofLighter,
                },
                Row(Kernel.Arma, Math.Log(3)) with
                {
                    EssBulk = ofHeavier,
                },
            ]);
            return ShownConvergence.Of(s_settings, models, models[1]).EssBulk;
        }

        // The weights are ¾ and ¼.
        Assert.Equal(1 / ((9.0 / 16 / 900) + (1.0 / 16 / 50)), Ess(900, 50).Value, 1e-6);
        Assert.Equal(300, Ess(300, 5000));
    }

    [Theory]
    [InlineData(-30, false)]
    [InlineData(-2, true)]
    public void The_leaders_uncertain_evidence_matters_only_beside_a_rival(double rival, bool warns)
    {
        var models = ModelSelection.Weigh([
            Row(Kernel.Spline, rival),
            Row(Kernel.Arma, 0) with
            {
                LogEvidenceError = 1,
            },
        ]);

        Assert.Equal(warns, EvidenceWarnings.Uncertain(s_settings, models, models[1]) is not null);
    }

    [Fact]
    public void Rising_evidence_matters_only_if_the_splines_have_the_weight_and_the_advice_keeps_the_models()
    {
        static string Warning(double arma) =>
            EvidenceWarnings.StillRising(
                s_settings,
                new ModelSelection(
                    ModelSelection.Weigh([
                        Row(Kernel.Spline, -5),
                        Row(Kernel.Spline, 0, bases: 20),
                        Row(Kernel.Arma, arma),
                    ])
                )
            );

        Assert.Null(Warning(0.5));
        Assert.EndsWith($"{Messages.Setting.Bases.Is("20..60:5")}.", Warning(-5));
    }

    private static ModelSummary Row(Kernel kernel, double evidence, int bases = 10) =>
        new()
        {
            Kernel = kernel,
            Bases = bases,
            LogEvidence = evidence,
            LogEvidenceError = 0.01,
            MeanLogLikelihood = evidence + 5,
            Rhat = 1,
            EssBulk = 1000,
            Iterations = 1024,
        };
}
