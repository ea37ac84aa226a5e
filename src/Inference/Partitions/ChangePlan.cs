using SdeCluster.Inference.Models.Missing;
using SdeCluster.Inference.Partitions.Scores;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Partitions;

/// <summary>How one series' changes are inferred. It is settled before any chain runs, from the series and the settings alone.</summary>
/// <param name="Inference">The method and the reason.</param>
/// <param name="MaxSegments">The limit, fitted to the series if the settings ask for that.</param>
internal sealed record ChangePlan(ChangeInference Inference, int MaxSegments)
{
    /// <summary>Each move of a cut reads its two segments again, so chains move none in a longer series than this, unless told to.</summary>
    public const int LongestSearchedByChains = 100_000;

    /// <summary>Null if the chains find the cuts.</summary>
    public SettledPartition? Settled { get; init; }

    /// <summary>The cuts among which chains redraw their whole partition, the likeliest first.</summary>
    public int[] Candidates { get; init; } = [];

    /// <summary>The best guess at the cuts between spectra.</summary>
    public int[] Likeliest { get; init; } = [];

    /// <summary>The paper's model keeps the paper's limits and moves, and needs no search.</summary>
    public static bool IsPapers(SweepSettings settings) =>
        settings
            is {
                Mean: MeanChoice.Constant,
                Changes: ChangeMethod.Gaussian,
                HasArmaOrLines: false,
                AutoMaxSegments: false,
                InRounds: false
            };

    /// <summary>The chains' own model is Gaussian noise about a constant. Where that is all there is, they find the cuts.</summary>
    public static bool IsLeftToChains(SweepSettings settings, ChangeMethod method, int length) =>
        settings.Mean == MeanChoice.Constant
        && method == ChangeMethod.Gaussian
        && (
            length <= LongestSearchedByChains
            || settings.Changes == ChangeMethod.Gaussian
            || !settings.AllKernelsFindChanges
        );

    /// <summary>For chains that start from what the search found.</summary>
    public static ChangePlan ForChains(NoiseChanges found, SweepSettings settings)
    {
        var cuts = found.Cuts;
        var further = Search.ChangeSearch.Posterior(found.Partition).Further.Select(cut => cut.Position.Quantile(0.5));
        return new(found.Inference, LimitFor(settings, cuts)) { Candidates = [.. cuts, .. further], Likeliest = cuts };
    }

    /// <summary>For cuts that are settled.</summary>
    public static ChangePlan Given(ChangeInference inference, SettledPartition settled, SweepSettings settings) =>
        new(inference, LimitFor(settings, settled.Cuts)) { Settled = settled, Likeliest = settled.SpectralCuts };

    public PartitionPrior PriorOf(int length, int minSegment, Gaps gaps)
    {
        var prior = new PartitionPrior(length, MaxSegments, minSegment, gaps);
        return Settled is null ? prior : prior.FixedAt(Settled.SpectralCuts);
    }

    private static int LimitFor(SweepSettings settings, int[] cuts) =>
        settings.AutoMaxSegments is true
            ? Math.Clamp(2 * (cuts.Length + 1), settings.SegmentLimit, SettingsRules.MostSegments)
            : settings.SegmentLimit;
}
