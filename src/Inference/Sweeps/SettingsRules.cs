using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Models;

namespace SdeCluster.Inference.Sweeps;

/// <summary>The limits on a sweep's settings.</summary>
internal static class SettingsRules
{
    public const int MostBases = 500;
    public const int MostChains = 1000;
    public const int MostIterations = 1_000_000_000;
    public const int MostSegments = 1000;
    public const int LongestSeries = 5_000_000;
    public const int ShortestSegment = 10;
    public const int ShortestStep = 2;
    public const int FewestDraws = 20;

    /// <summary>Checks the settings, and returns them with all filled in and their lists sorted.</summary>
    public static SweepSettings Resolve(SweepSettings given)
    {
        CheckChoices(given);
        var settings = Presets.Fill(given);
        CheckModels(settings);
        CheckLengths(settings);
        CheckOutputs(settings);
        return settings;
    }

    /// <summary>Resolved settings, with the shortest segment suited to a series if they ask for that.</summary>
    public static SweepSettings ForLength(SweepSettings settings, int length) =>
        settings.AutoMinSegment is true
            ? settings with
            {
                MinSegment = Math.Clamp(length / 2, ShortestSegment, settings.ShortestSegment),
                AutoMinSegment = false,
            }
            : settings;

    public static PeakRule Check(PeakRule rule)
    {
        Within(Setting.PeakWindow, rule.Window, 1, 10_000);
        Within(Setting.PeakSmoothing, rule.Smoothing, 0, 1000);
        Require(rule.Delta is null or (>= 0 and < 1e6), $"{Setting.PeakDelta} must be at least 0, not {rule.Delta}.");
        Require(
            rule.Ratio is >= 0 and <= 1 && Enum.IsDefined(rule.RatioTo),
            $"{Setting.PeakRatio} must be from 0 to 1, not {rule.Ratio}."
        );
        Require(
            rule.LogGradient is >= 0 and < 1e6,
            $"{Setting.PeakLogGradient} must be at least 0, not {rule.LogGradient}."
        );
        return rule;
    }

    public static void Within(string name, long value, long lowest, long highest) =>
        Require(value >= lowest && value <= highest, $"{name} must be from {lowest} to {highest}, not {value}.");

    public static void Require(bool condition, string message)
    {
        if (!condition)
        {
            throw new InvalidInputException(message);
        }
    }

    private static void CheckChoices(SweepSettings given)
    {
        static void Known<T>(Setting setting, T? choice)
            where T : struct, Enum =>
            Require(
                choice is null || Enum.IsDefined(choice.Value),
                $"{setting} is not a choice that this version knows."
            );

        Require(
            given.Kernels?.All(Enum.IsDefined) == true,
            $"{Setting.Kernels} must name kernels that this version knows, such as spline."
        );
        Require(given.Bases is { Count: > 0 }, $"{Setting.Bases} must give at least one number of basis functions.");
        Require(
            given.Transforms is { Count: <= 20 } && given.Transforms.All(Enum.IsDefined),
            $"{Setting.Transform} takes up to 20 steps, as in {Setting.Transform.Is("log,diff")}."
        );
        Require(
            given.Periods is { Count: <= 100 } && given.Periods.All(period => period > 0 && double.IsFinite(period)),
            $"{Setting.Period} takes up to 100 positive numbers, in the series' unit of time."
        );
        Known<Preset>(Setting.Preset, given.Preset);
        Known<Likelihood>(Setting.Likelihood, given.Likelihood);
        Known(Setting.Lines, given.Lines);
        Known(Setting.PeakMethod, given.PeakMethod);
        Known(Setting.Mean, given.Mean);
        Known(Setting.Drift, given.Drift);
        Known(Setting.Changes, given.Changes);
    }

    private static void CheckModels(SweepSettings settings)
    {
        Require(
            !settings.Drifts || settings.Mean == MeanChoice.Auto,
            $"A drift is sought in what a fitted mean leaves. Add {Setting.Mean.Is("auto")}, or {Setting.Drift.Is("none")}."
        );
        foreach (var bases in settings.Bases)
        {
            Within(Setting.Bases, bases, 1, MostBases);
        }

        Within(Setting.MaxSegments, settings.SegmentLimit, 1, MostSegments);
        Within(Setting.MinSegment, settings.ShortestSegment, ShortestSegment, LongestSeries);
        Require(
            settings.Taper is >= 0 and <= 0.5,
            $"{Setting.Taper} is the share tapered at each end, from 0 to 0.5, not {settings.Taper}."
        );
        Require(
            settings.Likelihood != Likelihood.Exact
                || settings.Kernels.All(kernel => KernelTraits.Of(kernel).CanBeExact),
            $"{Setting.Likelihood.Is("exact")} is for the spline and ARMA only. Leave the other kernels out of {Setting.Kernels}, or use whittle."
        );
        Require(
            settings.Lines == LineChoice.None || settings.Kernels.Any(kernel => KernelTraits.Of(kernel).TakesLines),
            $"{Setting.Lines.Is("auto")} needs spline or arma among {Setting.Kernels}, since a Gaussian process takes no lines. Add one, or use {Setting.Lines.Is("none")}."
        );
        Require(
            settings.Periods.Count == 0 || settings.Lines == LineChoice.Auto,
            $"{Setting.Period} fits a cycle, so it needs {Setting.Lines.Is("auto")}."
        );
        Require(
            settings.Changes != ChangeMethod.Robust || settings.MaxSegments == 1 || settings.AllKernelsFindChanges,
            $"{Setting.Changes.Is("robust")} needs kernels that find changes, and a Gaussian process fits one segment. Use only spline and arma, or add {Setting.MaxSegments.Is(1)}."
        );
    }

    private static void CheckLengths(SweepSettings settings)
    {
        Within(Setting.Chains, settings.Chains, 1, MostChains);
        Within(Setting.Iterations, settings.ChainLength, 2 * FewestDraws, MostIterations);
        Within(Setting.KeepDraws, settings.KeptDraws, 100, 100_000);
        if (settings.MaxIterations != 0)
        {
            CheckRounds(settings);
        }

        var longestBurnIn = settings.ChainLength - FewestDraws;
        Require(
            settings.BurnIn >= 0 && settings.BurnIn <= longestBurnIn,
            $"{Setting.BurnIn} must be from 0 to {longestBurnIn}, to leave {FewestDraws} of the {settings.Iterations} iterations, not {settings.BurnIn}. Lower it or raise {Setting.Iterations}."
        );
    }

    private static void CheckRounds(SweepSettings settings)
    {
        Require(
            settings.MaxIterations is >= Rounds.ShortestFullRun and <= MostIterations,
            $"{Setting.MaxIterations} must be from {Rounds.ShortestFullRun} to {MostIterations}, or 0 for chains of a fixed length, not {settings.MaxIterations}."
        );
        Require(
            settings.Iterations >= Rounds.ShortestFullRun,
            $"With {Setting.MaxIterations}, {Setting.Iterations} is the least for a model with weight, and must be {Rounds.ShortestFullRun} or more. Raise it, or leave one of them out."
        );
        Require(
            settings.BurnIn == Rounds.BurnIn,
            $"{Setting.BurnIn} cannot go with {Setting.MaxIterations}, since rounds discard the first quarter of a chain however long it grows. Leave one of them out."
        );
    }

    private static void CheckOutputs(SweepSettings settings)
    {
        Require(
            settings.Bands.Count <= 100
                && settings.Bands.All(band =>
                    band is { Low: >= 0 } && band.High > band.Low && double.IsFinite(band.High)
                ),
            $"{Setting.Band} takes up to 100 ranges, each from a frequency of at least 0 up to a higher one."
        );
        Within(Setting.TimeSteps, settings.TimeSteps, 1, SweepSettings.MostTimeSteps);
        Check(settings.Peaks!);

        // Resolved settings spell out the paper's default rule beside either method, and must be accepted again.
        Require(
            settings.PeakMethod == PeakMethod.Paper || settings.Peaks == new PeakRule(),
            $"{Setting.PeakMethod.Is("local")} cannot go with {Setting.PeakDelta} and the other settings of the paper's rule. Leave them out, or use {Setting.PeakMethod.Is("paper")}."
        );
    }
}
