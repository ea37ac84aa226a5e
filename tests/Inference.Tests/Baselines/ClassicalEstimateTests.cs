using System.Text.Json.Nodes;
using SdeCluster.Inference.Studies;

namespace SdeCluster.Inference.Tests.Baselines;

public class ClassicalEstimateTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void Welch_and_multitaper_match_SciPy(int index)
    {
        var expected = JsonNode.Parse(File.ReadAllText(Repository.Reference("scipy-baselines.json")))["cases"][index];
        var series = Repository.ReferenceSeries((string)expected["series"]);

        Cases.Close(
            expected["welch"].AsArray().GetValues<double>(),
            ClassicalEstimates.Welch(series, (int)expected["window"]),
            1e-6
        );
        Cases.Close(
            expected["multitaper"].AsArray().GetValues<double>(),
            ClassicalEstimates.Multitaper(series, 4),
            1e-6
        );
    }

    [Theory]
    [InlineData("ar4-499")]
    [InlineData("regimes-190")]
    [InlineData("short-61")]
    public void The_autoregression_matches_spec_ar_of_R(string name)
    {
        var expected = JsonNode.Parse(File.ReadAllText(Repository.Reference("r-spec-ar.json")))["cases"][name];
        var series = Repository.ReferenceSeries(name);

        Assert.Equal((int)expected["order"], YuleWalker.Fit(series).Coefficients.Count);
        Cases.Close(
            expected["logPsd"].AsArray().GetValues<double>(),
            ClassicalEstimates.Of(Baseline.SpecAr, series),
            1e-6
        );
    }
}
