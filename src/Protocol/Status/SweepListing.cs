using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Protocol.Status;

internal enum SweepOrder
{
    Submitted,
    Id,
    Name,
    State,
    Priority,
    Size,
    Duration,
    Submitter,
}

/// <summary>Which sweeps to list, and in what order.</summary>
internal sealed record SweepListing
{
    /// <summary>With more, an answer could outgrow a network frame.</summary>
    public const int MostAtOnce = 1000;

    private const int LongestSearch = 1000;

    /// <summary>Words that must each be in the id, the name, the submitter or the state, in any case.</summary>
    public string? Search { get; init; }

    public SweepOrder Sort { get; init; }

    /// <summary>Text is sorted from A, and times and numbers from the largest, unless this is set.</summary>
    public bool Reverse { get; init; }

    /// <summary>Only those that are running or paused.</summary>
    public bool Open { get; init; }

    public int Offset { get; init; }

    /// <summary>Null for all.</summary>
    public int? Limit { get; init; }

    public SweepListing Checked()
    {
        SettingsRules.Within("--offset", Offset, 0, int.MaxValue);
        SettingsRules.Within("--limit", Limit ?? 1, 1, int.MaxValue);
        SettingsRules.Require(
            Search is not { Length: > LongestSearch },
            $"--search takes at most {LongestSearch} characters."
        );
        return this;
    }
}

/// <param name="Sweeps">Without their series, problems and notes.</param>
/// <param name="Total">How many match, on this page and off it.</param>
internal sealed record SweepPage(IReadOnlyList<SweepStatus> Sweeps, int Total)
{
    /// <summary>How many of the cluster's sweeps are in each <see cref="SweepState"/>, whether they match or not.</summary>
    public IReadOnlyList<int> ByState { get; init; } = [];
}
