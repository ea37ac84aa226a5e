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
}
