using System.CommandLine;
using SdeCluster.Coordinator.Upkeep;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Cli.Commands;

/// <summary>The options that say what a coordinator may do by itself.</summary>
internal sealed class UpkeepFlags
{
    private const double LongestRetention = 100.0 * 365 * 86_400;

    private readonly Option<string?> _retention = Options.Text(
        "--retention",
        "Delete each sweep this long after it ends, such as 90d or 12h. Default: keep them all.",
        "TIME"
    );
    private readonly Option<string[]> _allowNotify = Options.List(
        "--allow-notify",
        "Let --notify post to this URL, and to those beneath it. Default: to none.",
        "URL"
    );

    public IEnumerable<Option> All => [_retention, _allowNotify];

    public UpkeepOptions Read(ParseResult given) =>
        new()
        {
            Retention = given.GetValue(_retention) is { } text ? RetentionOf(text) : null,
            Notify = new NotifyRules(given.GetValue(_allowNotify) ?? []),
        };

    // A bare 30 taken for seconds, or 6m meant as months, would delete everything.
    private static TimeSpan RetentionOf(string text)
    {
        var seconds = text.EndsWith('m') || text.EndsWith('M') ? null : Durations.Seconds(text);
        SettingsRules.Require(
            seconds is > 0 and <= LongestRetention,
            $"--retention cannot take '{text}'. Write a positive number with d, h, min or s, as in 90d."
        );
        return TimeSpan.FromSeconds(seconds!.Value);
    }
}
