using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using SdeCluster.Inference.Results;
using SdeCluster.Protocol.Status;

namespace SdeCluster.EndToEnd.Tests.Cluster;

/// <summary>Sweeps that take a moment, or never end, posted straight to the API.</summary>
internal static class SmallSweeps
{
    public const int Endless = 1_000_000_000;

    private static readonly double[] s_values = Repository.ReferenceSeries("short-61");

    public static async Task Post(this HttpClient http, string id, string query = "", int iterations = 100)
    {
        var body = new
        {
            id,
            name = $"name of {id}",
            settings = new
            {
                preset = "paper",
                bases = new List<int> { 5 },
                chains = 2,
                iterations,
                maxSegments = 1,
            },
            series = new[] { new { values = s_values } },
        };

        // On a busy machine a coordinator that has just started may ask for another try, as it may of any client.
        for (var clock = Stopwatch.StartNew(); ; await Task.Delay(100))
        {
            using var response = await http.PostAsJsonAsync($"/api/v1/sweeps?{query}", body);
            if (response.StatusCode != HttpStatusCode.ServiceUnavailable || clock.Elapsed > Child.Patience)
            {
                Assert.True(response.IsSuccessStatusCode, await response.Content.ReadAsStringAsync());
                return;
            }
        }
    }

    public static List<SweepStatus> List(this HttpClient http, string query = "") =>
        Json.Read<List<SweepStatus>>(http.GetStringAsync($"/api/v1/sweeps?{query}").GetAwaiter().GetResult());
}
