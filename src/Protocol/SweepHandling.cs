using System.Globalization;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Protocol;

/// <summary>How a cluster treats a sweep. None of it changes the work, so none of it is part of the sweep's identity.</summary>
/// <param name="Priority">Null leaves it as it is.</param>
/// <param name="Notify">The address that is told when the sweep ends. Null leaves it as it is.</param>
/// <param name="Submitter">Who asks, in their own words. Only the first is kept.</param>
public readonly record struct SweepHandling(int? Priority = null, string? Notify = null, string? Submitter = null)
{
    public const int HighestPriority = 100;

    /// <summary>Reads low, normal, high or a whole number.</summary>
    public static int? ParsePriority(string? text)
    {
        if (text is null)
        {
            return null;
        }

        var priority = text.ToLowerInvariant() switch
        {
            "low" => -1,
            "normal" => 0,
            "high" => 1,
            _ when int.TryParse(text, CultureInfo.InvariantCulture, out var number) => number,
            _ => throw new InvalidInputException(
                $"{Setting.Priority} takes low, normal, high or a whole number from -{HighestPriority} to {HighestPriority}, not '{text}'."
            ),
        };
        SettingsRules.Within(Setting.Priority, priority, -HighestPriority, HighestPriority);
        return priority;
    }

    /// <summary>Null if it asks for no change.</summary>
    internal Handling? Pack()
    {
        var packed = new Handling();
        if (Priority is { } priority)
        {
            packed.Priority = priority;
        }

        if (Notify is { } address)
        {
            packed.Notify = address;
        }

        return packed.HasPriority || packed.HasNotify ? packed : null;
    }
}
