using System.Text.RegularExpressions;
using SdeCluster.Inference.Results;

namespace SdeCluster.Inference.Sweeps;

/// <summary>
/// Messages are written for the command line, and name its options. This rewords them for a caller of the library, by the
/// properties that it sets. A test reads the source, and fails if any option is left.
/// </summary>
internal static partial class LibraryWording
{
    // Advice about reading a file, which a caller has done for itself, and examples in the command line's syntax.
    private static readonly (string Tool, string Library)[] s_phrases =
    [
        (
            "Keep a fuller stretch with --from and --to, or take a coarser grid with --resample",
            "Give a fuller stretch, or a coarser grid"
        ),
        (
            "Give --resample twice the step, or leave out the empty rows",
            "Give only the others, at half the TimeSeries.Rate"
        ),
        ("Analyse a part with --from and --to, or use --decimate", "Analyse a part, or decimate the series"),
        ("give that value to --missing-value", "make them NaN"),
        ("Check --transform and --column", "Check SweepSettings.Transforms and TimeSeries.Values"),
        ("Check that --column names the data", "Check TimeSeries.Values"),
        (" Choose them with --column, as in --column all, or give a file for each.", ""),
        (
            "Choose channels of one rate with --column, or give all the same --resample step",
            "Resample them to one TimeSeries.Rate and TimeUnit"
        ),
        ("Keep a stretch that all have, with --from and --to", "Keep a stretch that all have, or pad them with NaN"),
        ("leave out --joint", "run each channel by itself"),
        ("--joint", "Sweep.RunJointAsync"),
        ("the other --peak-* settings, which belong", "SweepSettings.Peaks, which belongs"),
        ("Leave them out, or use --peak-method", "Leave that unset, or use --peak-method"),
        ("--transform diff", "Transform.Diff"),
        ("--transform log", "Transform.Log"),
        ("--transform sqrt", "Transform.Sqrt"),
        ("--transform root4", "Transform.Root4"),
        ("Add diff or detrend to --transform, after log", "Add Transform.Diff or Detrend to --transform, after Log"),
        (", such as log,diff", ""),
        (", such as 10..70", ""),
        ("as in alpha=8..12", "as in new FrequencyBand(\"alpha\", 8, 12)"),
    ];

    private static readonly Dictionary<string, string> s_properties = new()
    {
        ["rate"] = $"{nameof(TimeSeries)}.{nameof(TimeSeries.Rate)}",
        ["band"] = Setting(nameof(SweepSettings.Bands)),
        ["bases"] = Setting(nameof(SweepSettings.Bases)),
        ["burn-in"] = Setting(nameof(SweepSettings.BurnIn)),
        ["chains"] = Setting(nameof(SweepSettings.Chains)),
        ["changes"] = Setting(nameof(SweepSettings.Changes)),
        ["iterations"] = Setting(nameof(SweepSettings.Iterations)),
        ["keep-draws"] = Setting(nameof(SweepSettings.KeptDraws)),
        ["kernels"] = Setting(nameof(SweepSettings.Kernels)),
        ["likelihood"] = Setting(nameof(SweepSettings.Likelihood)),
        ["lines"] = Setting(nameof(SweepSettings.Lines)),
        ["max-iterations"] = Setting(nameof(SweepSettings.MaxIterations)),
        ["max-segments"] = Setting(nameof(SweepSettings.MaxSegments)),
        ["min-segment"] = Setting(nameof(SweepSettings.MinSegment)),
        ["peak-method"] = Setting(nameof(SweepSettings.PeakMethod)),
        ["taper"] = Setting(nameof(SweepSettings.Taper)),
        ["time-steps"] = Setting(nameof(SweepSettings.TimeSteps)),
        ["transform"] = Setting(nameof(SweepSettings.Transforms)),
        ["peak-delta"] = $"{nameof(PeakRule)}.{nameof(PeakRule.Delta)}",
        ["peak-log-gradient"] = $"{nameof(PeakRule)}.{nameof(PeakRule.LogGradient)}",
        ["peak-ratio"] = $"{nameof(PeakRule)}.{nameof(PeakRule.Ratio)}",
        ["peak-smoothing"] = $"{nameof(PeakRule)}.{nameof(PeakRule.Smoothing)}",
        ["peak-window"] = $"{nameof(PeakRule)}.{nameof(PeakRule.Window)}",
    };

    private static readonly Dictionary<string, Type> s_choices = new()
    {
        ["changes"] = typeof(ChangeMethod),
        ["likelihood"] = typeof(Likelihood),
        ["lines"] = typeof(LineChoice),
        ["peak-method"] = typeof(PeakMethod),
    };

    public static T InErrorsOf<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException(Of(error.Message));
        }
    }

    public static SweepResult InWarningsOf(SweepResult result)
    {
        // There is no run to resume, and in rounds Iterations alone would ask for every model at that length.
        var longer = result.Settings.InRounds ? "--iterations $1 and --max-iterations $1" : "--iterations $1";
        return result with { Warnings = [.. result.Warnings.Select(warning => Of(Resume().Replace(warning, longer)))] };
    }

    public static string Of(string message)
    {
        foreach (var (tool, library) in s_phrases)
        {
            message = message.Replace(tool, library, StringComparison.Ordinal);
        }

        message = BasesRange().Replace(message, "--bases from $1 to $2 in steps of $3");
        message = KeptModels()
            .Replace(message, kept =>
            {
                var kernels = Names
                    .Kernels("--kernels", kept.Groups[1].Value.Split(','))
                    .Select(kernel => $"Kernel.{kernel}");
                return $", --kernels = [{string.Join(", ", kernels)}] and --lines ";
            });
        return Option().Replace(message, Property);
    }

    private static string Setting(string property) => $"{nameof(SweepSettings)}.{property}";

    private static string Property(Match match)
    {
        var option = match.Groups["option"].Value;
        var next = match.Groups["next"].Value;
        if (!s_properties.TryGetValue(option, out var property))
        {
            return match.Value;
        }

        if (next is [>= '0' and <= '9', ..] && option != "band")
        {
            return $"{property} = {next}";
        }

        if (s_choices.TryGetValue(option, out var type) && Enum.TryParse(type, next, ignoreCase: true, out var choice))
        {
            return $"{property} = {type.Name}.{choice}";
        }

        return $"{property} {next}".TrimEnd();
    }

    [GeneratedRegex(@"--(?<option>[a-z]+(-[a-z]+)*)( (?<next>\w+))?")]
    private static partial Regex Option();

    [GeneratedRegex(@"`sde resume DIR --iterations (\d+)`")]
    private static partial Regex Resume();

    [GeneratedRegex(@"--bases (\d+)\.\.(\d+):(\d+)")]
    private static partial Regex BasesRange();

    [GeneratedRegex(@" --kernels ([a-z0-9+,]+) --lines ")]
    private static partial Regex KeptModels();
}
