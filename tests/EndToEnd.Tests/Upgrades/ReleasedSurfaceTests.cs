using System.Text.Json.Nodes;
using SdeCluster.EndToEnd.Tests.Cluster;

namespace SdeCluster.EndToEnd.Tests.Upgrades;

/// <summary>Nothing that the release offered is gone or has another type.</summary>
public sealed class ReleasedSurfaceTests(SqliteServer server) : IClassFixture<SqliteServer>
{
    [Fact]
    public void Every_command_and_option_remains() => Release.AssertKept("commands.txt", Surface.OfCommandLine());

    [Fact]
    public async Task Every_route_and_field_of_the_API_remains()
    {
        var description = await server.Http.GetStringAsync("/openapi/v1.json");

        Release.AssertKept("api.txt", Surface.OfApi(JsonNode.Parse(description)));
    }

    [Fact]
    public void Every_file_field_and_column_of_new_results_remains()
    {
        using var inputs = Release.Unpack("study");
        using var outputs = new TemporaryFolder();

        // Two dated series with a clear change, a peak and a band, so that few fields are null or empty.
        var firstDay = new DateOnly(2000, 1, 1);
        var values = Repository.ReferenceSeries("ar2-500").Take(180).Select((value, t) => t < 90 ? value : 8 * value);
        var rows = values.Select(
            (value, t) => FormattableString.Invariant($"{firstDay.AddDays(t):O},{value},{-value}")
        );
        var series = inputs.Write("series.csv", string.Join('\n', rows.Prepend("date,a,b")));
        var options = "--column all --bases 6 --chains 2 --iterations 200 --max-segments 2 --band low=0..0.1 --draws";
        server.Sde(["run", series, "--out", outputs["run"], .. options.Split(' ')]);
        server.Sde("study", inputs["study.toml"], "--out", outputs["study"]);

        Release.AssertKept("files.txt", Surface.OfFolder(outputs.Path));
    }
}
