using SdeCluster.Inference.Evidence;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Summaries;

namespace SdeCluster.Inference.Tests.Summaries;

public class UnknownErrorTests
{
    [Fact]
    public void A_proposal_that_never_meets_the_posterior_leaves_the_error_unknown()
    {
        double[] nowhere = [.. Enumerable.Repeat(double.NegativeInfinity, 200)];

        var estimate = BridgeSampling.Estimate([new RandomStream(1).Normals(200)], nowhere);

        Assert.Equal(double.NaN, estimate.Error);
    }

    [Fact]
    public void An_unknown_error_is_null_in_JSON_and_gets_a_warning()
    {
        var series = new TimeSeries(Repository.ReferenceSeries("short-61"));
        var result = Sweep.Run(
            series,
            new()
            {
                Preset = Preset.Paper,
                Bases = [5],
                Iterations = 100,
            }
        );
        ModelSummary[] models = [result.Models[0] with { LogEvidenceError = double.NaN }];

        var json = Json.Write(models[0]);
        var warnings = Warnings.For(
            Preparing.Problem.Prepare(series, result.Settings),
            models,
            new(models),
            result.Optimal,
            disputes: []
        );

        Assert.Contains("\"logEvidenceError\":null", json);
        Assert.Equal(models[0], Json.Read<ModelSummary>(json));
        Assert.Contains(warnings, warning =>
            warning.StartsWith("The error of the evidence is unknown", StringComparison.Ordinal)
        );
    }
}
