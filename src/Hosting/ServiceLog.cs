using System.Collections.Concurrent;

namespace SdeCluster.Hosting;

/// <summary>The timed lines that a long-lived process writes for its operator.</summary>
public sealed class ServiceLog(Action<string> writeLine)
{
    private const int LettersThatTellKinds = 20;

    private static readonly TimeSpan s_repeatAfter = TimeSpan.FromSeconds(30);

    private readonly ConcurrentDictionary<string, DateTime> _lastWritten = [];

    public void Write(string text) => writeLine($"{DateTime.UtcNow:yyyy-MM-dd HH:mm:ss}Z {text}");

    /// <summary>For a trouble that lasts: lines that start alike are written twice a minute at most.</summary>
    public void Repeating(string text)
    {
        var kind = text[..Math.Min(text.Length, LettersThatTellKinds)];
        if (DateTime.UtcNow - _lastWritten.GetValueOrDefault(kind) > s_repeatAfter)
        {
            _lastWritten[kind] = DateTime.UtcNow;
            Write(text);
        }
    }
}
