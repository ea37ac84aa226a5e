using System.Text.Json.Nodes;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Tests;

public class ReferencePosteriorTests
{
    [Theory]
    [InlineData("ar2-500")]
    [InlineData("ar4-499")]
    [InlineData("short-61")]
    [InlineData("exact-100")]
    [Trait("Category", "Slow")]
    public void One_segment_matches_quadrature(string name)
    {
        var (reference, result) = Fit(name);
        var segment = Assert.Single(result.Optimal.Segments);
        double[] mean = Numbers(reference["logPsdMean"]),
            sd = Numbers(reference["logPsdSd"]);

        Assert.Equal((double)reference["logEvidence"], result.Models[0].LogEvidence, 0.15);
        Cases.Close(mean.Zip(sd, (m, s) => m / s), segment.LogPsdMean.Zip(sd, (m, s) => m / s), 0.15);
        Cases.Close(sd.Select(_ => 1.0), segment.LogPsdSd.Zip(sd, (ours, theirs) => ours / theirs), 0.1);
    }

    [Fact]
    public void Partitions_match_dynamic_programming()
    {
        var (reference, result) = Fit("regimes-190");

        Assert.Equal((double)reference["logEvidence"], result.Models[0].LogEvidence, 0.3);
        Cases.Close(Numbers(reference["segmentCountProbability"]), result.Optimal.SegmentCountProbability, 0.03);
        Assert.InRange(
            Numbers(reference["changeProbability"])
                .Zip(result.Optimal.ChangeProbability, (a, b) => Math.Abs(a - b))
                .Sum(),
            0,
            0.1
        );
    }

    [Theory]
    [InlineData("ar4-499", 1)]
    [InlineData("regimes-190", 10)]
    [Trait("Category", "Slow")]
    public void The_stated_error_of_the_evidence_is_its_spread_over_seeds(string name, int maxSegments)
    {
        var series = new TimeSeries(Repository.ReferenceSeries(name));
        var models = Enumerable
            .Range(0, 24)
            .Select(seed =>
                Sweep
                    .Run(
                        series,
                        new()
                        {
                            Preset = Preset.Paper,
                            Bases = [20],
                            MaxSegments = maxSegments,
                            Likelihood = Likelihood.Whittle,
                            Iterations = 1000,
                            Seed = seed,
                        }
                    )
                    .Models[0]
            )
            .ToList();

        var spread = MathNet.Numerics.Statistics.Statistics.StandardDeviation(
            models.Select(model => model.LogEvidence)
        );
        Assert.InRange(spread / models.Average(model => model.LogEvidenceError), 0.6, 1.6);
    }

    [Fact]
    public void A_chain_whose_halves_share_no_partition_still_has_an_evidence()
    {
        var problem = Problem.Prepare(
            new(Repository.ReferenceSeries("regimes-190")),
            new()
            {
                Preset = Preset.Paper,
                Bases = [8],
                Chains = 1,
                Likelihood = Likelihood.Whittle,
            }
        );
        var posterior = Sweep.Sample(problem, problem.Settings.Models[0]);
        var (whole, split) = (
            posterior.Draws.Where(draw => draw.Segments == 1).Take(200),
            posterior.Draws.Where(draw => draw.Segments == 2).Take(200)
        );

        var estimate = posterior.Model.EstimateEvidence([
            [.. whole, .. split],
        ]);

        // The second half has only two segments, so the estimate can be off by the log of their share.
        var logShare = Math.Log(posterior.Tally.SegmentCountProbability(2)[1]);
        Assert.InRange(estimate.Error, 0.03, 0.15);
        Assert.Equal(posterior.Summarise().LogEvidence, estimate.LogEvidence, (4 * estimate.Error) - logShare);
    }

    private static double[] Numbers(JsonNode array) => [.. array.AsArray().Select(value => (double)value)];

    private static (JsonNode Reference, SweepResult Result) Fit(string name)
    {
        var reference = JsonNode.Parse(File.ReadAllText(Repository.Reference($"{name}.json")));
        return (
            reference,
            Sweep.Run(
                new(Repository.ReferenceSeries(name)),
                new()
                {
                    Preset = Preset.Paper,
                    Bases = [(int)reference["bases"]],
                    MaxSegments = (int)reference["maxSegments"],
                    Likelihood = Names.Parse<Likelihood>("likelihood", (string)reference["likelihood"]),
                    Taper = (double?)reference["taper"] ?? 0.05,
                    Iterations = 20_000,
                }
            )
        );
    }
}
