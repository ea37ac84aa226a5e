using System.CommandLine;
using SdeCluster.Cli.Terminal;
using SdeCluster.Formats.Studies;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Cli.Commands;

/// <summary><c>sde metrics</c>: scores any estimate of a spectrum against a known one.</summary>
internal static class MetricsCommand
{
    public static Command Create()
    {
        var source = new Argument<string>("ESTIMATE")
        {
            Description =
                "A run's folder or result.json; or a CSV with frequency, log_psd or psd, and perhaps lower and upper.",
        };
        var table = Options.Text(
            "--truth",
            "The known spectrum as such a CSV, in the estimate's units, if it is not a process.",
            "FILE"
        );
        var order = Options.Number("--p", "The order of the distances between peaks. Default: 1.");
        var json = Options.Flag("--json", "Write JSON to standard output.");
        var (truth, peaks) = (new TruthOptions(), new PeakOptions());
        var command = new Command("metrics", "Score an estimate against a known spectrum, by the paper's metrics.")
        {
            source,
        }.With([.. truth.All, table, order, .. peaks.All, json]);
        command.SetAction(given =>
        {
            var scoring = new Scoring(peaks.Read(given, new()), given.GetValue(order) ?? 1);
            SettingsRules.Require(scoring.P is >= 1 and <= 1000, $"--p must be from 1 to 1000, not {scoring.P}.");
            SettingsRules.Require(
                truth.AreGiven(given) == (given.GetValue(table) is null),
                "Give the known spectrum with one of --ar, --process and --truth. --ma and --density can stand for --ar."
            );
            var path = given.GetRequiredValue(source);
            var result = SpectrumFile.IsResult(path) ? SpectrumFile.ReadResult(path) : null;
            var scores =
                given.GetValue(table) is { } known
                    ? Score(
                        result is null ? SpectrumFile.Read(path) : OnlySegment(result.Shown),
                        SpectrumFile.Read(known),
                        scoring
                    )
                : result is null ? Score(SpectrumFile.Read(path), truth.Read(given, length: 1), scoring)
                : Score(result, truth.Read(given, result.Series.Length), scoring);
            Messages.Show(scores, given.GetValue(json), _ =>
                StatusText.Align(
                    ["METRIC", "VALUE"],
                    scores.Select(score => new[] { Names.Of(score.Key), Findings.Number(score.Value) })
                )
            );
        });
        return command;
    }

    private static EstimatedCurve OnlySegment(Fit fit)
    {
        SettingsRules.Require(
            fit.Segments.Count == 1,
            $"The result has {fit.Segments.Count} segments, and --truth is one spectrum. Describe the segments with --ar and --length."
        );
        var segment = fit.Segments[0];
        return new(segment.Frequency, fit.Central(segment), segment.Lower, segment.Upper);
    }

    private static Dictionary<Metric, double> Score(SweepResult result, KnownProcess process, Scoring scoring)
    {
        SettingsRules.Require(
            process.Length == result.Series.Length,
            $"The process has {process.Length} samples and the result {result.Series.Length}. Check --length."
        );
        return FitScore.Of(result.Shown, process, scoring, result.Series.Rate, result.Settings.OneSided).Measures;
    }

    private static Dictionary<Metric, double> Score(EstimatedCurve estimate, KnownProcess process, Scoring scoring)
    {
        SettingsRules.Require(
            process is { Pieces.Count: 1, VariesSmoothly: false },
            "A CSV holds one spectrum, so the process must be stationary."
        );
        SettingsRules.Require(
            estimate.Frequency[0] >= 0 && estimate.Frequency[^1] <= 0.5 + 1e-9,
            "Against a process, the estimate must be two-sided, at 0 to 0.5 cycles a sample. For other units, give --truth."
        );
        return scoring.Score(estimate, [.. estimate.Frequency.Select(process.At(0).LogPsd)]);
    }

    private static Dictionary<Metric, double> Score(EstimatedCurve estimate, EstimatedCurve truth, Scoring scoring)
    {
        var slack = 1e-6 * (truth.Frequency[^1] - truth.Frequency[0]);
        SettingsRules.Require(
            estimate.Frequency[0] >= truth.Frequency[0] - slack
                && estimate.Frequency[^1] <= truth.Frequency[^1] + slack,
            $"The truth covers frequencies {truth.Frequency[0]} to {truth.Frequency[^1]}, and the estimate {estimate.Frequency[0]} to {estimate.Frequency[^1]}. Give both in the same units."
        );
        return scoring.Score(
            estimate,
            [
                .. estimate.Frequency.Select(
                    MathNet.Numerics.Interpolate.Linear(truth.Frequency, truth.LogPsd).Interpolate
                ),
            ]
        );
    }
}
