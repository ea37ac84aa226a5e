using SdeCluster.Inference.Drift;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Missing;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Preparing;

/// <summary>A series halfway to its <see cref="Problem"/>: ready for a search for changes, alone or among other channels.</summary>
/// <param name="Series">After its transforms.</param>
/// <param name="Settings">Suited to its length.</param>
/// <param name="Gaps">Its missing values.</param>
/// <param name="Prepared">Standardised, without outliers, and filled.</param>
internal sealed record CleanSeries(TimeSeries Series, SweepSettings Settings, Gaps Gaps, PreparedSeries Prepared)
{
    /// <summary>What has been taken out of it; null if the mean is constant. Its events are among the gaps.</summary>
    public Trends.FittedMean? Mean { get; init; }

    /// <summary>That of the preparing which this is part of.</summary>
    public PreparingProgress Progress { get; init; }

    /// <exception cref="InvalidInputException">The series or the settings cannot be used.</exception>
    public static CleanSeries Of(TimeSeries given, SweepSettings settings, PreparingProgress progress)
    {
        settings = SettingsRules.Resolve(settings);
        var (series, prepared) = SeriesRules.Check(given, settings);
        if (settings.Changes != ChangeMethod.Gaussian)
        {
            progress.Begin(PreparingStep.ReplacingOutliers);
            prepared = prepared.WithoutOutliers(series.Values);
        }

        prepared = settings.HasArmaOrLines ? prepared.WithoutRepeatingRounding() : prepared;
        var gaps = Gaps.Of(series.Values);
        if (gaps.Count > 0)
        {
            progress.Begin(PreparingStep.FillingGaps);
            prepared = prepared.Filled();
        }

        return new CleanSeries(series, SettingsRules.ForLength(settings, series.Values.Count), gaps, prepared)
        {
            Progress = progress,
        };
    }

    /// <summary>With the cycles of each likely spectrum taken out.</summary>
    public Problem With(ChangePlan plan)
    {
        var looks = Settings.Lines == LineChoice.Auto;
        var (left, cycles) =
            looks && !Progress.LeavesLinesToChains ? CycleRemoval.From(this, plan.Likeliest) : (this, []);
        return new(
            Series,
            Settings,
            new Preparation(left.Prepared, plan, left.FillBySegment(plan.Likeliest), left.Mean)
            {
                Cycles = cycles,
                Drifts = Settings.Drifts && left.Mean?.IsNoiseless != true ? left.Drifts(plan.Likeliest) : [],
            }
        )
        {
            HasDrawnLines = looks && Progress.LeavesLinesToChains,
        };
    }

    private FittedDrift[] Drifts(int[] cuts)
    {
        var noise = Gaps.Blank(Prepared.Standardised);
        return
        [
            .. Extent
                .Between(cuts, noise.Length)
                .Select(
                    (range, spectrum) =>
                    {
                        Progress.Cancellation.ThrowIfCancellationRequested();
                        return Gaps.Observed(range) < DriftVerdict.Fewest
                            ? null
                            : FittedDrift.Of(
                                spectrum,
                                new NoiseWindow(
                                    noise[range.Start..range.End],
                                    Settings.Changes != ChangeMethod.Gaussian
                                )
                                {
                                    LogPriorOdds = NoiseWindow.LogPriorOddsOf(
                                        (double)range.Length / noise.Length,
                                        cuts.Length + 1
                                    ),
                                }
                            );
                    }
                )
                .OfType<FittedDrift>(),
        ];
    }

    private double[] FillBySegment(int[] cuts)
    {
        if (Problem.Integrated(Gaps, Settings).Count == 0 || cuts.Length == 0)
        {
            return [];
        }

        var blanked = Gaps.Blank(Prepared.Standardised);
        var filled = Extent
            .Between(cuts, blanked.Length)
            .SelectMany(segment => GapFilling.Fill(blanked[segment.Start..segment.End]));
        return [.. filled.Where((_, t) => double.IsNaN(blanked[t]))];
    }
}
