using System.Net.Sockets;
using System.Text;

namespace SdeCluster.EndToEnd.Tests.Cluster;

/// <summary>Each body never ends, so only a server that checks as it reads can answer.</summary>
public sealed class BodyLimitTests
{
    private const string Start = """{"id":"a","series":[{"values":[""";

    [Theory]
    [InlineData("1,", "0x60000000", "400 .*more than 5000000 values")]
    [InlineData("1]},{\"values\":[", "0x60000000", "400 .*10000 series")]
    [InlineData("1,", "0xC000000", "413 .*more memory")]
    [InlineData("1", "0x60000000", "400 .*over 1 MiB")]
    public async Task A_body_is_refused_as_soon_as_it_passes_a_limit(string repeated, string heap, string answer)
    {
        using var server = new SqliteServer([], ("DOTNET_GCHeapHardLimit", heap));
        using var client = new TcpClient("127.0.0.1", server.Http.BaseAddress.Port);
        var stream = client.GetStream();
        var head =
            $"POST /api/v1/sweeps HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: {240 << 20}\r\n\r\n";
        var piece = Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat(repeated, 50_000)));

        await stream.WriteAsync(Encoding.ASCII.GetBytes(head + Start));
        for (var sent = 0; sent < 12_000_000 && client.Available == 0; sent += piece.Length)
        {
            await stream.WriteAsync(piece);
        }

        using var reader = new StreamReader(stream);
        var response = "";
        while (!response.Contains('}'))
        {
            response += $"{await reader.ReadLineAsync().WaitAsync(Child.Patience) ?? "}"} ";
        }

        Assert.Matches(answer, response);
        await server.Http.Post("next");
    }
}
