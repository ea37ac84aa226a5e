using System.CommandLine;
using SdeCluster.Inference;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Cli.Commands;

/// <summary>The options of the turning-point algorithm.</summary>
internal sealed class PeakOptions
{
    private readonly Option<int?> _window = Options.Whole(
        "--peak-window",
        "A peak must be the highest within this many Fourier frequencies. Default: 1."
    );
    private readonly Option<int?> _smoothing = Options.Whole(
        "--peak-smoothing",
        "Average over this many frequencies on each side before looking for peaks. Default: 0."
    );
    private readonly Option<double?> _delta = Options.Number(
        "--peak-delta",
        "Drop peaks more than this far below the highest in log PSD; Infinity keeps all. Default: 2."
    );
    private readonly Option<double?> _ratio = Options.Number(
        "--peak-ratio",
        "Drop peaks whose height above the minimum is less than this share of another's. Default: 0."
    );
    private readonly Option<string?> _ratioTo = Options.Text(
        "--peak-ratio-to",
        $"That other peak: {Names.All<PeakReference>()}. Default: maximum.",
        "NAME"
    );
    private readonly Option<double?> _logGradient = Options.Number(
        "--peak-log-gradient",
        "Drop a peak and its trough if the log of the height changes by less than this a frequency. Default: 0."
    );

    public IEnumerable<Option> All => [_window, _smoothing, _delta, _ratio, _ratioTo, _logGradient];

    public bool AnyGiven(ParseResult given) => All.Any(option => given.GetResult(option) is { Implicit: false });

    public PeakRule Read(ParseResult given, PeakRule basis) =>
        SettingsRules.Check(
            basis with
            {
                Window = given.GetValue(_window) ?? basis.Window,
                Smoothing = given.GetValue(_smoothing) ?? basis.Smoothing,
                Delta = given.GetValue(_delta) is double.PositiveInfinity
                    ? null
                    : given.GetValue(_delta) ?? basis.Delta,
                Ratio = given.GetValue(_ratio) ?? basis.Ratio,
                RatioTo = given.GetValue(_ratioTo) is { } name
                    ? Names.Parse<PeakReference>(_ratioTo.Name, name)
                    : basis.RatioTo,
                LogGradient = given.GetValue(_logGradient) ?? basis.LogGradient,
            }
        );
}
