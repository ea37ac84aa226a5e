using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Preparing;

/// <summary>How much of a series may be missing.</summary>
internal static class GapRules
{
    // Only neighbours tell a frequency ν from ½ − ν, so at least one observed value in this many needs one.
    private const int ValuesANeighbour = 20;

    /// <param name="given">Before the transforms.</param>
    /// <param name="transformed">After them.</param>
    /// <exception cref="InvalidInputException">Too many values are missing.</exception>
    public static void Check(IReadOnlyList<double> given, IReadOnlyList<double> transformed)
    {
        var missing = given.Count(double.IsNaN);
        SettingsRules.Require(
            2 * missing <= given.Count,
            $"{missing} of the series' {given.Count} values are missing, and at most half may be. Keep a fuller stretch{Setting.IfOffered($" with {Setting.From} and {Setting.To}")}, or take a coarser grid{Setting.IfOffered($" with {Setting.Resample}")}."
        );

        var neighbours = Enumerable
            .Range(1, given.Count - 1)
            .Count(t => !double.IsNaN(given[t - 1]) && !double.IsNaN(given[t]));
        SettingsRules.Require(
            ValuesANeighbour * (long)neighbours >= given.Count - missing,
            $"Nearly every other value is missing, so a cycle cannot be told from its alias. Leave out the missing ones, which halves the rate{Setting.IfOffered($", or give {Setting.Resample} twice the step")}."
        );

        var left = transformed.Count(double.IsNaN);
        SettingsRules.Require(
            2 * left <= transformed.Count,
            $"A difference needs both its values, so {Setting.Transform.Is("diff")} leaves {left} of {transformed.Count} missing, and at most half may be. Use detrend in its place."
        );
    }
}
