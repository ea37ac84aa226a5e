using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Serialization;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Hosting;

/// <summary>The timed lines that a long-lived process writes for its operator.</summary>
/// <param name="writeLine">Takes each.</param>
/// <param name="json">Each is an object with the fields of an event.</param>
public sealed class ServiceLog(Action<string> writeLine, bool json = false)
{
    private const int LettersThatTellKinds = 20;

    private static readonly TimeSpan s_repeatAfter = TimeSpan.FromSeconds(30);
    private static readonly JsonSerializerOptions s_json = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    private readonly ConcurrentDictionary<string, DateTime> _lastWritten = [];

    public void Write(string text) => Write(EventKind.Notice, text);

    public void Warn(string text) => Write(EventKind.Warning, text);

    /// <summary>For a trouble that lasts: lines that start alike are written twice a minute at most.</summary>
    public void Repeating(string text)
    {
        var kind = text[..Math.Min(text.Length, LettersThatTellKinds)];
        if (DateTime.UtcNow - _lastWritten.GetValueOrDefault(kind) > s_repeatAfter)
        {
            _lastWritten[kind] = DateTime.UtcNow;
            Warn(text);
        }
    }

    /// <summary>The last line of a process that cannot go on.</summary>
    public void Fail(string text) => Write(EventKind.Error, text);

    internal void Write(RecentEvent e) => writeLine(json ? JsonSerializer.Serialize(e, s_json) : e.Line);

    private void Write(EventKind kind, string text) => Write(new RecentEvent(DateTimeOffset.UtcNow, text, kind));
}
