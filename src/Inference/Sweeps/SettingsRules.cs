using SdeCluster.Inference.Models;

namespace SdeCluster.Inference.Sweeps;

/// <summary>The limits on a sweep's settings. Messages name a setting by its command-line option, which <see cref="LibraryWording"/> rewords.</summary>
internal static class SettingsRules
{
    public const int MostBases = 500;
    public const int MostChains = 1000;
    public const int MostIterations = 1_000_000_000;
    public const int MostSegments = 200;
    public const int LongestSeries = 5_000_000;
    public const int ShortestSegment = 10;
    public const int FewestDraws = 20;
    public const string LocalPeaksTakeNoRule =
        "--peak-method local cannot go with the other --peak-* settings, which belong to the paper's rule. Leave them out, or use --peak-method paper.";

    /// <summary>Checks the settings, and returns them with defaults made explicit and lists sorted.</summary>
    public static SweepSettings Resolve(SweepSettings settings)
    {
        Require(
            settings.Kernels is { Count: > 0 } && settings.Kernels.All(Enum.IsDefined),
            "--kernels must name at least one kernel, such as spline."
        );
        Require(
            settings.Bases is { Count: > 0 },
            "--bases must give at least one number of basis functions, such as 10..70."
        );
        Require(
            settings.Transforms is { Count: <= 20 } && settings.Transforms.All(Enum.IsDefined),
            "--transform takes up to 20 steps, such as log,diff."
        );
        Require(Enum.IsDefined(settings.Likelihood), "--likelihood is not one that this version knows.");
        Require(Enum.IsDefined(settings.Lines), "--lines is not a choice that this version knows.");
        Require(Enum.IsDefined(settings.PeakMethod), "--peak-method is not one that this version knows.");
        Require(Enum.IsDefined(settings.Changes), "--changes is not a choice that this version knows.");
        foreach (var bases in settings.Bases)
        {
            Within("--bases", bases, 1, MostBases);
        }

        Within("--chains", settings.Chains, 1, MostChains);
        Within("--iterations", settings.Iterations, 2 * FewestDraws, MostIterations);
        Within("--keep-draws", settings.KeptDraws, 100, 100_000);
        Within("--max-segments", settings.MaxSegments, 1, MostSegments);
        Within("--min-segment", settings.MinSegment, ShortestSegment, LongestSeries);
        Require(
            settings.Taper is >= 0 and <= 0.5,
            $"--taper is the share tapered at each end, from 0 to 0.5, not {settings.Taper}."
        );
        var canBeExact = settings.Kernels.All(kernel => KernelTraits.Of(kernel).CanBeExact);
        Require(
            canBeExact || settings.Likelihood != Likelihood.Exact,
            "--likelihood exact is for the spline and ARMA only. Leave the other kernels out of --kernels, or use whittle."
        );
        Require(
            settings.Lines == LineChoice.None || settings.Kernels.Any(kernel => KernelTraits.Of(kernel).TakesLines),
            "--lines auto needs spline or arma among --kernels, since a Gaussian process takes no lines. Add one, or use --lines none."
        );
        Require(
            settings.Changes == ChangeMethod.Gaussian
                || settings.MaxSegments == 1
                || settings.Kernels.All(kernel => KernelTraits.Of(kernel).FindsChanges),
            $"--changes {Names.Of(settings.Changes)} needs kernels that find changes, and a Gaussian process fits one segment. Use only spline and arma, or add --max-segments 1."
        );
        var likelihood =
            settings.Likelihood != Likelihood.Auto ? settings.Likelihood
            : canBeExact ? Likelihood.Exact
            : Likelihood.Whittle;
        Require(
            settings.Bands.Count <= 100
                && settings.Bands.All(band =>
                    band is { Low: >= 0 } && band.High > band.Low && double.IsFinite(band.High)
                ),
            "--band takes up to 100 ranges, each from a frequency of at least 0 up to a higher one, as in alpha=8..12."
        );
        Check(settings.Peaks);

        // Resolved settings spell out the paper's default rule beside either method, and must be accepted again.
        Require(settings.PeakMethod == PeakMethod.Paper || settings.Peaks == new PeakRule(), LocalPeaksTakeNoRule);
        CheckRounds(settings);
        var burnIn = settings.BurnIn ?? (settings.InRounds ? Rounds.BurnIn : settings.Iterations / 2);
        Require(
            burnIn >= 0 && burnIn <= settings.Iterations - FewestDraws,
            $"--burn-in must be from 0 to {settings.Iterations - FewestDraws}, to leave {FewestDraws} of the {settings.Iterations} iterations, not {burnIn}. Lower it or raise --iterations."
        );
        Within("--time-steps", settings.TimeSteps, 1, SweepSettings.MostTimeSteps);
        return settings with
        {
            Likelihood = likelihood,
            Iterations = settings.Iterations,
            MaxIterations = settings.MaxIterations,
            BurnIn = burnIn,
            Bases = [.. settings.Bases.Distinct().Order()],
            Kernels = [.. settings.Kernels.Distinct().Order()],
            Taper = settings.Taper,
            Peaks = settings.Peaks,
            Lines = settings.Lines,
            PeakMethod = settings.PeakMethod,
            Changes = settings.Changes,
            MaxSegments = settings.MaxSegments,
            MinSegment = settings.MinSegment,
            AutoMaxSegments = settings.AutoMaxSegments,
            AutoMinSegment = settings.AutoMinSegment,
        };
    }

    /// <summary>Resolved settings, with the shortest segment suited to a series if they ask for that.</summary>
    public static SweepSettings ForLength(SweepSettings settings, int length) =>
        settings.AutoMinSegment
            ? settings with
            {
                MinSegment = Math.Clamp(length / 2, ShortestSegment, settings.MinSegment),
                AutoMinSegment = false,
            }
            : settings;

    public static PeakRule Check(PeakRule rule)
    {
        Within("--peak-window", rule.Window, 1, 10_000);
        Within("--peak-smoothing", rule.Smoothing, 0, 1000);
        Require(rule.Delta is null or (>= 0 and < 1e6), $"--peak-delta must be at least 0, not {rule.Delta}.");
        Require(
            rule.Ratio is >= 0 and <= 1 && Enum.IsDefined(rule.RatioTo),
            $"--peak-ratio must be from 0 to 1, not {rule.Ratio}."
        );
        Require(rule.LogGradient is >= 0 and < 1e6, $"--peak-log-gradient must be at least 0, not {rule.LogGradient}.");
        return rule;
    }

    public static void Within(string option, long value, long lowest, long highest) =>
        Require(value >= lowest && value <= highest, $"{option} must be from {lowest} to {highest}, not {value}.");

    public static void Require(bool condition, string message)
    {
        if (!condition)
        {
            throw new InvalidInputException(message);
        }
    }

    private static void CheckRounds(SweepSettings settings)
    {
        if (settings.MaxIterations == 0)
        {
            return;
        }

        Require(
            settings.MaxIterations is >= Rounds.ShortestFullRun and <= MostIterations,
            $"--max-iterations must be from {Rounds.ShortestFullRun} to {MostIterations}, or 0 for chains of a fixed length, not {settings.MaxIterations}."
        );
        Require(
            settings.Iterations >= Rounds.ShortestFullRun,
            $"With --max-iterations, --iterations is the least for a model with weight, and must be {Rounds.ShortestFullRun} or more. Raise it, or leave one of them out."
        );
        Require(
            settings.BurnIn is null or Rounds.BurnIn,
            "--burn-in cannot go with --max-iterations, since rounds discard the first quarter of a chain however long it grows. Leave one of them out."
        );
    }
}
