using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Partitions.Joint;

/// <summary>The changes of a recording's channels, which are settled together before any chain runs.</summary>
/// <param name="Shared">As shared.json gives them.</param>
/// <param name="Channels">What each channel's chains are given.</param>
internal sealed record JointChanges(SharedChanges Shared, ChannelCuts[] Channels)
{
    public const int MostChannels = 256;

    private const int Sweeps = 1000;

    // A cut that a channel has with less probability than this is not stored for it.
    private const double Negligible = 1e-4;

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

    /// <param name="channels">Of series that <see cref="Check"/> has passed.</param>
    /// <param name="progress">Its token is heeded at every position that is weighed.</param>
    public static JointChanges Of(List<JointChannel> channels, PreparingProgress progress = default)
    {
        progress.Begin(PreparingStep.FindingSharedChanges);
        var first = channels[0].Clean;
        var limits = new PartitionPrior(
            first.Series.Values.Count,
            ChangePlan.MostToSettle(first.Settings),
            first.Settings.ShortestSegment
        );
        var isRobust = channels.Exists(channel => channel.Inference.Method == ChangeMethod.Robust);
        var weights = Redundancy.Weights(channels.ConvertAll(channel => channel.Redundancy));
        var partition = new JointPartition(
            channels.ConvertAll(one => one.Evidence),
            new Sharing(weights),
            limits,
            progress.Cancellation
        );
        new JointSearch(partition).Run();

        // Robust factors come of no one likelihood, so no chain can be built on them.
        var report = new SharedReport(
            channels.ConvertAll(channel => channel.Clean.Series),
            first.Series.Times,
            partition
        );
        var isSampled = !isRobust && limits.Length >= 2 * limits.MinSegment;
        var posterior = isSampled
            ? SharedPosterior.Sampled(partition, Sweeps, new RandomStream(first.Settings.Seed))
            : SharedPosterior.Conditional(partition);
        var listed = Listed(posterior, limits);
        return new JointChanges(
            report.Of(posterior, listed, weights, channels.ConvertAll(channel => channel.Inference.Method)),
            [.. channels.Select((channel, c) => CutsOf(channel, c, posterior, listed))]
        );
    }

    // The cuts that are more likely than not, with their medians. Of two that fall too close, the likelier stays.
    private static Dictionary<SharedCut, int> Listed(SharedPosterior posterior, PartitionPrior limits)
    {
        var listed = new Dictionary<SharedCut, int>();
        foreach (
            var cut in posterior.Cuts.Where(cut => cut.Probability > 0.5).OrderByDescending(cut => cut.Probability)
        )
        {
            var median = cut.Position.BySample().Quantile(0.5);
            var hasRoom = listed.Values.All(other => Math.Abs(other - median) >= limits.MinSegment / 2);
            if (hasRoom && listed.Count + 1 < limits.MaxSegments)
            {
                listed[cut] = median;
            }
        }

        return listed;
    }

    private static ChannelCuts CutsOf(
        JointChannel channel,
        int c,
        SharedPosterior posterior,
        Dictionary<SharedCut, int> listed
    )
    {
        List<ChannelCut> cuts = [];
        var limits = channel.Prior;
        var previous = 0;
        foreach (var cut in posterior.Cuts.OrderBy(cut => listed.GetValueOrDefault(cut)))
        {
            // Medians may lie a little closer than any draw's cuts do.
            var probability = PossibleCut.Capped(cut.Probability * cut.Changes[c]);
            var index = Math.Max(listed.GetValueOrDefault(cut), previous + limits.MinSegment);
            var isTaken =
                listed.ContainsKey(cut)
                && probability > 0.5
                && limits.Length - index >= limits.MinSegment
                && limits.WithEnoughObserved([previous, index]).Contains(index);
            previous = isTaken ? index : previous;
            if (probability > Negligible)
            {
                cuts.Add(new ChannelCut(probability, cut.Position, isTaken ? index : null));
            }
        }

        var reason = $"They were inferred together with those of the other channels. {channel.Inference.Reason}";
        return new ChannelCuts(channel.Inference with { Reason = reason }, [.. cuts]);
    }
}
