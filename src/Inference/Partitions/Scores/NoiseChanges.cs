using SdeCluster.Inference.Models.Missing;
using SdeCluster.Inference.Partitions.Search;
using SdeCluster.Inference.Partitions.Waveform;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Partitions.Scores;

/// <summary>Where one channel's noise changes, by the sharpest score whose assumptions its innovations meet.</summary>
/// <param name="Inference">The method and the reason.</param>
/// <param name="Partition">As the search left it.</param>
internal sealed record NoiseChanges(ChangeInference Inference, SharedPartition Partition)
{
    public const string Chosen = "The settings chose it.";

    public int[] Cuts => [.. Partition.Cuts.Select(cut => cut.Position)];

    /// <summary>For a search among several channels. Steps that are too faint to beat a drift in any one may add up, so only a plain drift is a rival.</summary>
    public IChangeScore Score =>
        Partition.Scores[0] is DriftScore { HasPlainDrift: false } rivalled
            ? rivalled.Still
            : new SeededScore(Partition.Scores[0], Cuts);

    /// <summary>The innovations have bursts or a waveform, so that no likelihood of ours can be taken at its word.</summary>
    public bool IsDependent => !Partition.Scores[0].IsLikelihood;

    /// <param name="noise">What the mean leaves, of about unit size. A missing value is NaN.</param>
    /// <param name="settings">Of the sweep.</param>
    /// <param name="repeats">It is already known to have a waveform.</param>
    /// <param name="cancellation">Is heeded at every window.</param>
    public static NoiseChanges In(double[] noise, SweepSettings settings, bool repeats, CancellationToken cancellation)
    {
        var gaps = Gaps.Of(noise);
        var limits = new PartitionPrior(
            noise.Length,
            settings.AllKernelsFindChanges || settings.Mean == MeanChoice.Constant ? settings.MostToSettle : 1,
            settings.ShortestSegment,
            gaps
        );
        var shortened = gaps.Count > 0 && limits.MaxSegments > 1 ? new ShortenedGaps(noise, gaps) : null;
        var found = In(shortened?.Series ?? noise, shortened, limits, settings, repeats, cancellation);

        // A bridge drawn from the whole series suits neither side of a change, and can be given a segment of its own.
        return
            found.Cuts.Length > 1
            && shortened?.Redrawn(found.Cuts, gaps) is { } redrawn
            && In(redrawn.Series, redrawn, limits, settings, repeats, cancellation) is var again
            && again.Cuts.Length < found.Cuts.Length
            ? again
            : found;
    }

    /// <summary>Without the cuts that a drift explains better.</summary>
    /// <param name="noise">That in which they were found.</param>
    /// <param name="settings">Of the sweep.</param>
    /// <param name="cancellation">Is heeded at every window.</param>
    public NoiseChanges BesideDrift(double[] noise, SweepSettings settings, CancellationToken cancellation) =>
        this with
        {
            Partition = ChangeSearch.Of(
                new DriftScore(Partition.Scores[0], Cuts, noise, settings, cancellation),
                Partition.Limits,
                cancellation
            ),
        };

    private static NoiseChanges In(
        double[] series,
        ShortenedGaps? shortened,
        PartitionPrior limits,
        SweepSettings settings,
        bool repeats,
        CancellationToken cancellation
    )
    {
        var shortest = settings.ShortestSegment;

        var hasLevels = settings.Mean == MeanChoice.Constant;
        NoiseChanges Search(IChangeScore score, ChangeMethod method, string reason, int[]? seeds = null)
        {
            score = shortened is null ? score : new GappedScore(score, shortened, limits);
            return new(
                new ChangeInference(method, reason),
                ChangeSearch.Of(seeds is null ? score : new SeededScore(score, seeds), limits, cancellation)
            );
        }

        var gaussian = new SpectrumScore(series, shortest, hasLevels, isGaussian: true);

        if (
            settings.Changes == ChangeMethod.Gaussian
            || (settings.Changes == ChangeMethod.Robust && limits.MaxSegments == 1)
        )
        {
            return Search(gaussian, settings.Changes.Value, Chosen);
        }

        if (limits.MaxSegments == 1 || !settings.AllKernelsFindChanges)
        {
            return Search(
                gaussian,
                ChangeMethod.Gaussian,
                limits.MaxSegments == 1
                    ? "No change of the spectrum was looked for."
                    : "The Gaussian-process kernels cannot follow robust changes."
            );
        }

        // Runs of equal counts have no ranks, and make blocks that agree in every feature.
        var dithered = Rounding.Step(series) is { } step ? Rounding.Dither(series, step) : series;
        if (repeats)
        {
            return Search(
                new WaveformScore(dithered, shortest),
                ChangeMethod.Robust,
                "A Gaussian model could invent changes here, since the series has a repeating waveform."
            );
        }

        var byRanks = Search(
            new SpectrumScore(dithered, shortest, hasLevels, isGaussian: false),
            ChangeMethod.Robust,
            Chosen
        );
        var isShort = series.Length < WindowTest.Shortest;
        if (isShort && settings is { Changes: ChangeMethod.Auto, Mean: MeanChoice.Auto })
        {
            return byRanks with
            {
                Inference = new ChangeInference(
                    ChangeMethod.Robust,
                    "The series is too short to show whether its noise is Gaussian."
                ),
            };
        }

        var check = NoiseCheck.Of(
            series,
            shortened is null ? byRanks.Cuts : Array.ConvertAll(byRanks.Cuts, shortened.ShortenedCut)
        );
        if (settings.Changes == ChangeMethod.Auto && check.Faults.Count == 0)
        {
            return Search(
                gaussian,
                ChangeMethod.Gaussian,
                isShort
                    ? "The series is too short to check its residuals."
                    : "A Gaussian model fits: its residuals have ordinary tails and even power.",
                byRanks.Cuts
            );
        }

        var why =
            settings.Changes == ChangeMethod.Auto
                ? $"A Gaussian model could invent changes here, since its residuals have {string.Join(" and ", check.Faults)}."
                : Chosen;
        return check.IsDependent
            ? Search(new WaveformScore(dithered, shortest), ChangeMethod.Robust, why)
            : byRanks with
            {
                Inference = new ChangeInference(ChangeMethod.Robust, why),
            };
    }
}
