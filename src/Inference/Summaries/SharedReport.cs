using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Partitions.Search;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;

namespace SdeCluster.Inference.Summaries;

/// <summary>Turns a recording's changes into what shared.json says.</summary>
/// <param name="channels">In the order of the sweep.</param>
/// <param name="weights">Each one's share of a vote.</param>
/// <param name="partition">The cuts of the noise, as the search left them.</param>
internal sealed class SharedReport(IReadOnlyList<Channel> channels, double[] weights, SharedPartition partition)
{
    // A channel is out of step if a sample nearby suits it this many nats better than the shared cut, or about 20,000 times.
    private const double OutOfStep = 10;

    private readonly string[] _names = [.. channels.Select((one, s) => one.Clean.Series.Name ?? $"series {s + 1}")];
    private readonly IReadOnlyList<string>? _times = channels[0].Clean.Series.Times;
    private readonly PartitionPrior _limits = partition.Limits;

    public SharedChanges Of(List<MergedCut> listed, List<MergedCut> further)
    {
        List<string> warnings = [.. partition.Cuts.ToList().Select(IsOutOfStep).OfType<string>()];
        if (listed.Count + 1 >= _limits.MaxSegments && _limits.Length / _limits.MinSegment > _limits.MaxSegments)
        {
            warnings.Add(
                $"The shared segments press on their limit of {_limits.MaxSegments}, so changes may be missing. Raise {Setting.MaxSegments}."
            );
        }

        var ofNone = listed.Concat(further).Aggregate(1.0, (none, cut) => none * (1 - cut.Probability));
        return new()
        {
            AnyChangeProbability = Math.Round(PossibleCut.Capped(1 - ofNone), 4),
            ChangePoints = listed.ConvertAll(Describe),
            Channels =
            [
                .. _names.Select(
                    (name, c) => new SharedChannel(name, channels[c].Noise.Inference.Method, Math.Round(weights[c], 3))
                ),
            ],
            Warnings = warnings,
        };
    }

    private SharedChangePoint Describe(MergedCut cut)
    {
        var lower = cut.Position.Quantile(0.025);
        var upper = cut.Position.Quantile(0.975);
        var reach = _limits.MinSegment / 2;
        var near = cut.Position.Between(Math.Min(lower, cut.Median - reach), Math.Max(upper, cut.Median + reach));
        return new SharedChangePoint
        {
            Index = cut.Median,
            Lower = lower,
            Upper = upper,
            Probability = Math.Round(near * cut.Probability, 4),
            Time = _times?[cut.Median - 1],
            LowerTime = _times?[lower - 1],
            UpperTime = _times?[upper - 1],
            Series =
            [
                .. _names.Select((name, c) => new ChannelChange(name, Math.Round(near * cut.ProbabilityIn(c), 4))),
            ],
        };
    }

    // Changes that are closer than a shortest segment become one cut, whose interval would otherwise mislead.
    private string? IsOutOfStep(SharedCut cut)
    {
        partition.Remove(cut);
        List<string> apart = [];
        foreach (var (c, name) in _names.Index())
        {
            var segment = partition.SegmentOf(c, cut.Position);
            double LogFactor(int position) => partition.LogFactor(c, segment, position);
            var best = Enumerable
                .Range(cut.Position - _limits.MinSegment + 1, (2 * _limits.MinSegment) - 1)
                .MaxBy(LogFactor);
            if (LogFactor(best) > Math.Max(LogFactor(cut.Position), 0) + OutOfStep)
            {
                apart.Add($"{name} after sample {best}");
            }
        }

        partition.Add(cut);
        return apart.Count == 0
            ? null
            : $"The channels do not all change together near sample {cut.Position}, so the shared interval does not hold for each. By themselves they change at other times: {string.Join(", ", apart)}. "
                + $"Lower {Setting.MinSegment} to part those changes, or run the channels without {Setting.Joint}.";
    }
}
