using System.Text.Json;
using Json.Schema;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Tests.Writing;

public class ResultSchemaTests
{
    [Fact]
    public void The_published_schema_is_current_and_holds_a_result_but_not_a_broken_one()
    {
        var text = File.ReadAllText(Repository.PathOf("docs/result.schema.json"));
        var settings = new SweepSettings
        {
            Preset = Preset.Paper,
            Kernels = [Kernel.Spline, Kernel.SeSigmoid],
            Bases = [8],
            Iterations = 200,
            Bands = [new("low", 0, 0.1)],
        };
        var (schema, result) = (
            JsonSchema.FromText(text),
            Inference.Results.Json.Write(Sweep.Run(new(Repository.ReferenceSeries("regimes-190")), settings))
        );

        Assert.Equal(ResultSchema.Text(), text);
        Assert.True(schema.Evaluate(JsonElement.Parse(result)).IsValid);
        Assert.False(schema.Evaluate(JsonElement.Parse(result.Replace("\"logPsdMean\"", "\"mean\""))).IsValid);
    }
}
