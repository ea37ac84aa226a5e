using System.Text.Json.Serialization;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Inference.Results;

/// <summary>The changes that a recording's channels share. Samples count from 1, in the transformed series.</summary>
public sealed record SharedChanges
{
    /// <summary>The version of this layout.</summary>
    public int FormatVersion { get; init; } = 1;

    /// <summary>The probability that any channel changes anywhere.</summary>
    public required double AnyChangeProbability { get; init; }

    /// <summary>Those that are more likely than not, in order.</summary>
    public required IReadOnlyList<SharedChangePoint> ChangePoints { get; init; }

    /// <summary>How each channel was read, in the order of the sweep.</summary>
    public required IReadOnlyList<SharedChannel> Channels { get; init; }

    /// <summary>Reasons for doubt, each with what to do.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    /// <inheritdoc cref="SweepResult.WarningParts"/>
    [JsonInclude]
    internal IReadOnlyList<MessagePart[]>? WarningParts { get; init; }
}

/// <summary>The last sample before a shared change.</summary>
public sealed record SharedChangePoint
{
    /// <summary>The posterior median.</summary>
    public required int Index { get; init; }

    /// <summary>The start of the 95% interval.</summary>
    public required int Lower { get; init; }

    /// <summary>Its end.</summary>
    public required int Upper { get; init; }

    /// <summary>Of a change within that interval, or within half a shortest segment of the median.</summary>
    public required double Probability { get; init; }

    /// <summary>That of <see cref="Index"/>, if the series has times.</summary>
    public string? Time { get; init; }

    /// <summary>That of <see cref="Lower"/>.</summary>
    public string? LowerTime { get; init; }

    /// <summary>That of <see cref="Upper"/>.</summary>
    public string? UpperTime { get; init; }

    /// <summary>Every channel, in the order of the sweep.</summary>
    public required IReadOnlyList<ChannelChange> Series { get; init; }
}

/// <summary>A channel's part in a shared change.</summary>
/// <param name="Name">That of its series.</param>
/// <param name="Probability">That there is such a change, and that this channel has it.</param>
public sealed record ChannelChange(string Name, double Probability);

/// <summary>How a channel was read.</summary>
/// <param name="Name">That of its series.</param>
/// <param name="Changes">Gaussian or robust.</param>
/// <param name="Weight">Its share of a vote: 1 if it is like no other channel, and 1/k for each of k copies.</param>
public sealed record SharedChannel(string Name, ChangeMethod Changes, double Weight);
