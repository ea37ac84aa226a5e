using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Partitions.Search;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Inference.Trends;

namespace SdeCluster.Inference.Preparing;

/// <summary>The changes of one series, or of the channels of one recording, as they are settled before any chain runs.</summary>
internal sealed class Recording
{
    public const int MostChannels = 256;

    // A cut that a channel has with less probability than this is not stored for it.
    private const double Negligible = 1e-4;

    private readonly IReadOnlyList<Channel> _channels;
    private readonly double[] _weights;
    private readonly MeanScore[] _meanScores;
    private readonly SharedPartition? _ofMean;
    private readonly SharedPartition _ofNoise;
    private readonly List<MergedCut> _listed;
    private readonly List<MergedCut> _further;

    /// <param name="channels">One, or those of series that <see cref="Check"/> has passed.</param>
    /// <param name="cancellation">Is heeded at every window.</param>
    public Recording(IReadOnlyList<Channel> channels, CancellationToken cancellation = default)
    {
        _channels = channels;
        var first = channels[0];
        _weights =
            channels.Count == 1 ? [1] : Redundancy.Weights([.. channels.Select(channel => channel.Redundancy())]);
        SharedPartition Search(IEnumerable<IChangeScore> scores, PartitionPrior limits) =>
            new ChangeSearch(
                new SharedPartition(
                    [.. scores],
                    new Sharing(_weights),
                    new PartitionPrior(limits.Length, limits.MaxSegments, limits.MinSegment),
                    cancellation
                )
            ).Run();

        _meanScores = [.. channels.Select(channel => channel.MeanScore()).OfType<MeanScore>()];
        _ofMean = _meanScores.Length == 0 ? null : Search(_meanScores, first.MeanLimits);
        _ofNoise =
            channels.Count == 1
                ? first.Noise.Partition
                : Search(channels.Select(channel => channel.Noise.Score), first.Noise.Partition.Limits);
        var ofMean = _ofMean is null ? SearchPosterior.None : ChangeSearch.Posterior(_ofMean);
        var ofNoise = ChangeSearch.Posterior(_ofNoise);
        var found = MergedCut.Of(ofMean.Found, ofNoise.Found, _ofNoise.Limits);
        var likeliest = found
            .Where(cut => cut.Probability > 0.5)
            .OrderByDescending(cut => cut.Probability)
            .DistinctBy(cut => cut.Median);
        _listed = [.. likeliest.Take(first.Clean.Settings.MostToSettle - 1).OrderBy(cut => cut.Median)];
        _further =
        [
            .. found.Except(_listed),
            .. ofMean.Further.Select(cut => new MergedCut(cut, null, cut.Position)),
            .. ofNoise.Further.Select(cut => new MergedCut(null, cut, cut.Position)),
        ];
    }

    /// <exception cref="InvalidInputException">The series cannot be channels of one recording, or the settings look for no change.</exception>
    public static void Check(IReadOnlyList<TimeSeries> series, SweepSettings settings)
    {
        SettingsRules.Require(
            series.Count is > 1 and <= MostChannels,
            $"{Setting.Joint} needs from 2 to {MostChannels} channels, and has {series.Count}."
                + Setting.IfOffered(
                    $" Choose them with {Setting.Column}, as in {Setting.Column.Is("all")}, or give a file for each."
                )
        );
        SettingsRules.Require(
            settings.SegmentLimit > 1 && settings.AllKernelsFindChanges,
            $"{Setting.Joint} looks for shared changes, so it needs {Setting.MaxSegments} above 1, and no kernel but spline and arma."
        );
        var first = series[0];
        foreach (var other in series)
        {
            SettingsRules.Require(
                Math.Abs((other.Rate / first.Rate) - 1) * first.Values.Count < 0.5 && other.TimeUnit == first.TimeUnit,
                $"{Setting.Joint} needs channels of one rate, but {first.Name} has {first.Rate} and {other.Name} has {other.Rate}. Choose channels of one rate{Setting.IfOffered($" with {Setting.Column}")}, or resample all to one step{Setting.IfOffered($" with {Setting.Resample}")}."
            );
            SettingsRules.Require(
                other.Values.Count == first.Values.Count,
                $"{Setting.Joint} needs channels of one length, but {first.Name} has {first.Values.Count} values and {other.Name} has {other.Values.Count}. Keep a stretch that all have{Setting.IfOffered($", with {Setting.From} and {Setting.To}")}."
            );
        }
    }

    /// <summary>The channels of a joint sweep.</summary>
    public static Recording Of(IReadOnlyList<Channel> channels, PreparingProgress progress = default)
    {
        progress.Begin(PreparingStep.FindingSharedChanges);
        return new Recording(channels, progress.Cancellation);
    }

    /// <summary>As shared.json gives them.</summary>
    public SharedChanges Shared() => new SharedReport(_channels, _weights, _ofNoise).Of(_listed, _further);

    /// <summary>One channel's problem. It changes wherever that is more likely than not. Channels can be finished side by side.</summary>
    public Problem ProblemOf(int c)
    {
        var channel = _channels[c];
        var settings = channel.Clean.Settings;
        var likely = _listed.FindAll(cut => cut.ProbabilityIn(c) > 0.5);
        bool Has(double own, double other) => own > 0.5 || own > other;
        var spectral = Spaced(
            likely.Where(cut => Has(cut.OfNoiseIn(c), cut.OfMeanIn(c))),
            channel.Noise.Partition.Limits
        );
        var shocks = Spaced(likely.Where(cut => Has(cut.OfMeanIn(c), cut.OfNoiseIn(c))), channel.MeanLimits);
        var taken = likely.FindAll(cut => spectral.Contains(cut.Median) || shocks.Contains(cut.Median));
        PossibleCut Possible(MergedCut cut) => new(cut.ProbabilityIn(c), cut.Position);
        var settled = new SettledPartition(
            [.. taken.Select(cut => cut.Median)],
            taken.ConvertAll(Possible),
            [.. _listed.Except(taken).Concat(_further).Select(Possible).Where(cut => cut.Probability > Negligible)],
            spectral
        );
        var inference = channel.Noise.Inference;
        if (_channels.Count > 1)
        {
            inference = inference with
            {
                Reason = $"They were inferred together with those of the other channels. {inference.Reason}",
            };
        }

        var clean = _ofMean is null ? channel.Clean : channel.WithoutMean(_meanScores[c].ShocksAt(shocks));
        return clean.With(ChangePlan.Given(inference, settled, settings));
    }

    // A cut of the mean that has joined one of the noise may have come too close to the next.
    private static int[] Spaced(IEnumerable<MergedCut> cuts, PartitionPrior limits)
    {
        List<int> kept = [];
        foreach (var cut in cuts)
        {
            if (Math.Min(cut.Median - kept.LastOrDefault(), limits.Length - cut.Median) >= limits.MinSegment)
            {
                kept.Add(cut.Median);
            }
        }

        return limits.WithEnoughObserved([.. kept]);
    }
}
