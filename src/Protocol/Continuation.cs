using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Protocol;

/// <summary>What a request to go on with a sweep may change.</summary>
/// <param name="Iterations">A new length for its chains or, in rounds, for those of the models with weight.</param>
/// <param name="TimeLimit">The seconds after which it ends with the best answer so far.</param>
public readonly record struct Continuation(int? Iterations = null, double? TimeLimit = null)
{
    private const double LongestTimeLimit = 10 * 365 * 86_400;

    public Continuation Checked()
    {
        SettingsRules.Require(
            TimeLimit is null or (> 0 and <= LongestTimeLimit),
            $"{Setting.TimeLimit} must be above 0 and at most ten years, not {TimeLimit} seconds."
        );
        return this;
    }
}
