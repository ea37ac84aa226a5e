using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions.Pilot;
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
            $"--joint needs from 2 to {MostChannels} channels, and has {series.Count}. Choose them with --column, as in --column all, or give a file for each."
        );
        SettingsRules.Require(
            settings.MaxSegments > 1 && settings.Kernels.All(kernel => Models.KernelTraits.Of(kernel).FindsChanges),
            "--joint looks for shared changes, so it needs --max-segments above 1, and no kernel but spline and arma."
        );
        var first = series[0];
        foreach (var other in series)
        {
            SettingsRules.Require(
                Math.Abs((other.Rate / first.Rate) - 1) * first.Values.Count < 0.5 && other.TimeUnit == first.TimeUnit,
                $"--joint needs channels of one rate, but {first.Name} has {first.Rate} and {other.Name} has {other.Rate}. Choose channels of one rate with --column, or give all the same --resample step."
            );
            SettingsRules.Require(
                other.Values.Count == first.Values.Count,
                $"--joint needs channels of one length, but {first.Name} has {first.Values.Count} values and {other.Name} has {other.Values.Count}. Keep a stretch that all have, with --from and --to."
            );
        }
    }

    /// <param name="series">The channels, which <see cref="Check"/> has passed.</param>
    /// <param name="settings">Of the sweep.</param>
    /// <param name="cancellation">Is heeded between channels, and at every position that is weighed.</param>
    public static JointChanges Of(
        IReadOnlyList<TimeSeries> series,
        SweepSettings settings,
        CancellationToken cancellation = default
    )
    {
        var channels = series.Select(one => Prepare(new Analysis(one, settings), cancellation)).ToList();
        var first = new Analysis(series[0], settings);
        var limits = new PartitionPrior(
            first.Series.Values.Count,
            ChangePlan.MostToSettle(first.Settings),
            first.Settings.MinSegment
        );
        var isRobust = channels.Exists(channel => channel.Inference.Method == ChangeMethod.Robust);
        var weights = Redundancy.Weights(channels.ConvertAll(channel => channel.Redundancy));
        var partition = new JointPartition(
            channels.ConvertAll(one => one.Evidence),
            new Sharing(weights),
            limits,
            cancellation
        );
        new JointSearch(partition).Run();

        // Robust factors come of no one likelihood, so no chain can be built on them.
        var report = new SharedReport(series, first.Series.Times, partition);
        var isSampled = !isRobust && limits.Length >= 2 * limits.MinSegment;
        var posterior = isSampled
            ? SharedPosterior.Sampled(partition, Sweeps, new RandomStream(settings.Seed))
            : SharedPosterior.Conditional(partition);
        var listed = Listed(posterior, limits);
        return new JointChanges(
            report.Of(posterior, listed, weights, channels.ConvertAll(channel => channel.Inference.Method)),
            [.. channels.Select((channel, c) => CutsOf(channel, c, posterior, listed))]
        );
    }

    private static Channel Prepare(Analysis analysis, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var settings = analysis.Settings;
        var series = analysis.Standardised;
        var prior = new PartitionPrior(series.Length, 1, settings.MinSegment, analysis.Gaps);
        var pilot = new Lazy<PilotPartitions>(() => new PilotPartitions(series, settings.MinSegment));
        var inference = ChangePlan.Choose(series, settings, pilot);
        var gaps = analysis.Gaps.Count > 0 ? new ShortenedGaps(series, analysis.Gaps) : null;
        IChannel evidence;
        if (inference.Method == ChangeMethod.Robust)
        {
            evidence = new RobustChannel(
                gaps?.Series ?? series,
                settings.MinSegment,
                ChangePlan.MostToSettle(settings)
            );
        }
        else
        {
            var read = gaps?.Series ?? series;
            int[] ownCuts =
                read.Length < 2 * settings.MinSegment ? []
                : gaps is null ? pilot.Value.Best
                : new PilotPartitions(read, settings.MinSegment).Best;
            evidence = new GaussianChannel(read, settings.MinSegment, ownCuts);
        }

        evidence = gaps is null ? evidence : new GappedChannel(evidence, gaps, prior);
        return new Channel(evidence, inference, new Redundancy(series, evidence.OwnCuts), prior);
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
        Channel channel,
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

    private sealed record Channel(
        IChannel Evidence,
        ChangeInference Inference,
        Redundancy Redundancy,
        PartitionPrior Prior
    );
}
