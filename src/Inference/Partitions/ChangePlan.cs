using SdeCluster.Inference.Models.Missing;
using SdeCluster.Inference.Partitions.Pilot;
using SdeCluster.Inference.Partitions.Robust;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Partitions;

/// <summary>How one series' changes are inferred. It is settled before any chain runs, from the series and the settings alone.</summary>
/// <param name="Inference">The method and the reason.</param>
/// <param name="MaxSegments">The limit, fitted to the series if the settings ask for that.</param>
internal sealed record ChangePlan(ChangeInference Inference, int MaxSegments)
{
    /// <summary>Each move of a cut reads its two segments again, so by default chains move none in a longer series than this.</summary>
    public const int LongestSearchedByChains = 100_000;

    /// <summary>Null if the chains find the cuts.</summary>
    public SettledPartition? Settled { get; init; }

    /// <summary>The cuts among which Gaussian chains redraw their whole partition, the likeliest first.</summary>
    public int[] Candidates { get; init; } = [];

    /// <summary>The best guess at the cuts that the prior allows.</summary>
    public int[] Likeliest { get; init; } = [];

    /// <param name="standardised">With its gaps filled.</param>
    /// <param name="settings">Of the sweep.</param>
    /// <param name="gaps">Null if it has none.</param>
    public static ChangePlan Of(double[] standardised, SweepSettings settings, Gaps? gaps = null)
    {
        var canCut = CanCut(standardised, settings);
        var pilot = new Lazy<PilotPartitions>(() => new PilotPartitions(standardised, settings.ShortestSegment));
        var inference = Choose(standardised, settings, pilot);
        PartitionPrior PriorUpTo(int limit) => new(standardised.Length, limit, settings.ShortestSegment, gaps);
        var isLong =
            settings.Changes == ChangeMethod.Auto
            && settings.AllKernelsFindChanges
            && standardised.Length > LongestSearchedByChains;
        if (inference.Method == ChangeMethod.Robust || isLong)
        {
            var settled =
                gaps?.Count > 0
                    ? SettleAcrossGaps(new ShortenedGaps(standardised, gaps), settings, inference.Method, PriorUpTo(1))
                    : Settle(standardised, settings, inference.Method, pilot);
            return Given(inference, settled, settings);
        }

        // The paper's model keeps the paper's limits and moves.
        var isPapers =
            settings is
            { Changes: ChangeMethod.Gaussian, HasArmaOrLines: false, AutoMaxSegments: false, InRounds: false };
        if (isPapers || !canCut)
        {
            return new ChangePlan(inference, settings.SegmentLimit);
        }

        var fitted = LimitFor(settings, pilot.Value.Best);
        return new ChangePlan(inference, fitted)
        {
            Candidates = pilot.Value.Candidates,
            Likeliest = PriorUpTo(fitted).WithEnoughObserved([.. pilot.Value.Best.Take(fitted - 1)]),
        };
    }

    /// <summary>The plan for cuts that are settled.</summary>
    public static ChangePlan Given(ChangeInference inference, SettledPartition settled, SweepSettings settings) =>
        new(inference, LimitFor(settings, settled.Cuts)) { Settled = settled, Likeliest = settled.Cuts };

    public PartitionPrior PriorOf(int length, int minSegment, Gaps gaps)
    {
        var prior = new PartitionPrior(length, MaxSegments, minSegment, gaps);
        return Settled is null ? prior : prior.FixedAt(Settled.Cuts);
    }

    /// <summary>The most segments that a search before the chains may find.</summary>
    public static int MostToSettle(SweepSettings settings) =>
        settings.AutoMaxSegments is true ? SettingsRules.MostSegments : settings.SegmentLimit;

    private static bool CanCut(double[] standardised, SweepSettings settings) =>
        settings.SegmentLimit > 1 && standardised.Length >= 2 * settings.ShortestSegment;

    private static SettledPartition SettleAcrossGaps(
        ShortenedGaps shortened,
        SweepSettings settings,
        ChangeMethod method,
        PartitionPrior prior
    )
    {
        var pilot = new Lazy<PilotPartitions>(() => new PilotPartitions(shortened.Series, settings.ShortestSegment));
        return shortened.Restore(Settle(shortened.Series, settings, method, pilot), prior);
    }

    private static SettledPartition Settle(
        double[] standardised,
        SweepSettings settings,
        ChangeMethod method,
        Lazy<PilotPartitions> pilot
    )
    {
        var most = MostToSettle(settings);
        if (method == ChangeMethod.Robust)
        {
            return RobustPartition.Of(standardised, settings.ShortestSegment, most);
        }

        return CanCut(standardised, settings)
            ? new GaussianPartition(standardised, settings.ShortestSegment).Settle(pilot.Value.Best, most)
            : new SettledPartition([], [], []);
    }

    private static int LimitFor(SweepSettings settings, int[] cuts) =>
        settings.AutoMaxSegments is true
            ? Math.Clamp(2 * (cuts.Length + 1), settings.SegmentLimit, SettingsRules.MostSegments)
            : settings.SegmentLimit;

    /// <summary>Whether a series' changes are Gaussian or robust.</summary>
    public static ChangeInference Choose(double[] standardised, SweepSettings settings, Lazy<PilotPartitions> pilot)
    {
        var length = standardised.Length;
        if (settings.Changes != ChangeMethod.Auto)
        {
            return new ChangeInference(settings.Changes!.Value, "The settings chose it.");
        }

        if (!CanCut(standardised, settings))
        {
            return new ChangeInference(ChangeMethod.Gaussian, "No change was looked for.");
        }

        if (!settings.AllKernelsFindChanges)
        {
            return new ChangeInference(
                ChangeMethod.Gaussian,
                "The Gaussian-process kernels cannot follow robust changes."
            );
        }

        if (length < WindowTest.Shortest)
        {
            return new ChangeInference(ChangeMethod.Gaussian, "The series is too short for robust inference.");
        }

        var faults = GaussianCheck.Faults(pilot.Value.Errors());
        return faults.Count == 0
            ? new ChangeInference(
                ChangeMethod.Gaussian,
                "A Gaussian model fits: its residuals have ordinary tails and even power."
                    + (
                        length > LongestSearchedByChains
                            ? " In so long a series they are settled by autoregressions, and a short or faint one may be missed."
                            : ""
                    )
            )
            : new ChangeInference(
                ChangeMethod.Robust,
                $"A Gaussian model could invent changes here, since its residuals have {string.Join(" and ", faults)}."
            );
    }
}
