using SdeCluster.Formats.Studies;
using SdeCluster.Inference;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Formats.Reports;

/// <summary>Resolved settings as the options that ask for them.  All are named, so that no preset or default matters.</summary>
internal static class SettingsText
{
    public static IEnumerable<string> Arguments(SweepSettings settings) =>
        [
            .. Values(settings).SelectMany(setting => new[] { $"--{setting.Option}", setting.Value }),
            .. settings.OneSided ? ["--one-sided"] : Array.Empty<string>(),
        ];

    public static TextTable Table(SweepSettings settings) =>
        new(
            $"Logs are natural, and the density is {(settings.OneSided ? "one" : "two")}-sided",
            [
                ["Setting", "Value"],
                .. Values(settings).Select(setting => new[] { setting.Option, setting.Value }),
            ]
        );

    private static IEnumerable<(string Option, string Value)> Values(SweepSettings settings)
    {
        (string Option, string Value)[] values =
        [
            ("transform", string.Join(',', settings.Transforms.Select(Names.Of))),
            ("kernels", string.Join(',', settings.Kernels.Select(Names.Of))),
            ("bases", BasesSyntax.Format(settings.Bases)),
            ("lines", Names.Of(settings.Lines!.Value)),
            ("mean", Names.Of(settings.Mean!.Value)),
            ("drift", Names.Of(settings.Drift!.Value)),
            ("changes", Names.Of(settings.Changes!.Value)),
            ("likelihood", Names.Of(settings.Likelihood)),
            ("taper", settings.Likelihood == Likelihood.Whittle ? $"{settings.Taper}" : ""),
            ("chains", $"{settings.Chains}"),
            ("iterations", $"{settings.Iterations}"),
            ("max-iterations", settings.InRounds ? $"{settings.MaxIterations}" : ""),
            ("burn-in", settings.InRounds ? "" : $"{settings.BurnIn}"),
            ("keep-draws", $"{settings.KeptDraws}"),
            ("max-segments", settings.AutoMaxSegments is true ? "" : $"{settings.MaxSegments}"),
            ("min-segment", settings.AutoMinSegment is true ? "" : $"{settings.MinSegment}"),
            ("peak-method", Names.Of(settings.PeakMethod!.Value)),
            // Naming any part of the paper's rule asks for its method.
            .. settings.PeakMethod == PeakMethod.Paper ? PaperRule(settings.Peaks!) : [],
            ("period", string.Join(',', settings.Periods)),
            ("band", string.Join(',', settings.Bands.Select(band => $"{band.Name}={band.Low}..{band.High}"))),
            ("time-steps", settings.TimeSteps == SweepSettings.MostTimeSteps ? "" : $"{settings.TimeSteps}"),
            ("seed", $"{settings.Seed}"),
        ];
        return values.Where(setting => setting.Value != "");
    }

    private static (string Option, string Value)[] PaperRule(PeakRule rule)
    {
        var usual = new PeakRule();
        return
        [
            ("peak-delta", $"{rule.Delta ?? double.PositiveInfinity}"),
            ("peak-window", rule.Window == usual.Window ? "" : $"{rule.Window}"),
            ("peak-smoothing", rule.Smoothing == usual.Smoothing ? "" : $"{rule.Smoothing}"),
            ("peak-ratio", rule.Ratio == usual.Ratio ? "" : $"{rule.Ratio}"),
            ("peak-ratio-to", rule.RatioTo == usual.RatioTo ? "" : Names.Of(rule.RatioTo)),
            ("peak-log-gradient", rule.LogGradient == usual.LogGradient ? "" : $"{rule.LogGradient}"),
        ];
    }
}
