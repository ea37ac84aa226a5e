using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Partitions.Joint;
using SdeCluster.Inference.Results;

namespace SdeCluster.Inference.Summaries;

/// <summary>Turns a joint posterior into what shared.json says.</summary>
internal sealed class SharedReport
{
    // A channel is out of step if a sample nearby suits it this many nats better than the shared cut, or about 20,000 times.
    private const double OutOfStep = 10;

    private readonly string[] _names;
    private readonly IReadOnlyList<string>? _times;
    private readonly PartitionPrior _limits;
    private readonly List<string> _warnings = [];

    /// <param name="series">The channels.</param>
    /// <param name="times">After the transforms.</param>
    /// <param name="partition">As the search left it.</param>
    public SharedReport(IReadOnlyList<TimeSeries> series, IReadOnlyList<string>? times, JointPartition partition)
    {
        _names = [.. series.Select((one, s) => one.Name ?? $"series {s + 1}")];
        _times = times;
        _limits = partition.Limits;
        partition.Cuts.ToList().ForEach(cut => WarnIfOutOfStep(partition, cut));
        if (partition.IsFull && _limits.Length / _limits.MinSegment > _limits.MaxSegments)
        {
            _warnings.Add(
                $"The shared segments press on their limit of {_limits.MaxSegments}, so changes may be missing. Raise {Setting.MaxSegments}."
            );
        }
    }

    public SharedChanges Of(
        SharedPosterior posterior,
        Dictionary<SharedCut, int> listed,
        double[] weights,
        IReadOnlyList<ChangeMethod> methods
    ) =>
        new()
        {
            AnyChangeProbability = Math.Round(PossibleCut.Capped(posterior.AnyChangeProbability), 4),
            ChangePoints = [.. listed.OrderBy(entry => entry.Value).Select(entry => Describe(entry.Key, entry.Value))],
            Channels = [.. _names.Select((name, c) => new SharedChannel(name, methods[c], Math.Round(weights[c], 3)))],
            Warnings = _warnings,
        };

    private SharedChangePoint Describe(SharedCut cut, int median)
    {
        var position = cut.Position.BySample();
        var lower = position.Quantile(0.025);
        var upper = position.Quantile(0.975);
        var reach = _limits.MinSegment / 2;
        var near = position.Between(Math.Min(lower, median - reach), Math.Max(upper, median + reach));
        double Near(double probability) => Math.Round(near * PossibleCut.Capped(probability), 4);
        return new SharedChangePoint
        {
            Index = median,
            Lower = lower,
            Upper = upper,
            Probability = Near(cut.Probability),
            Time = _times?[median - 1],
            LowerTime = _times?[lower - 1],
            UpperTime = _times?[upper - 1],
            Series =
            [
                .. _names.Zip(cut.Changes, (name, given) => new ChannelChange(name, Near(cut.Probability * given))),
            ],
        };
    }

    // Changes that are closer than a shortest segment become one cut, whose interval would otherwise mislead.
    private void WarnIfOutOfStep(JointPartition partition, JointCut cut)
    {
        partition.Remove(cut);
        List<string> apart = [];
        foreach (var (c, channel) in partition.Channels.Index())
        {
            var segment = partition.SegmentOf(c, cut.Position);
            var nearby = Enumerable.Range(cut.Position - _limits.MinSegment + 1, (2 * _limits.MinSegment) - 1);
            var best = nearby.MaxBy(position => channel.LogFactor(segment, position));
            if (channel.LogFactor(segment, best) > Math.Max(channel.LogFactor(segment, cut.Position), 0) + OutOfStep)
            {
                apart.Add($"{_names[c]} after sample {best}");
            }
        }

        partition.Add(cut);
        if (apart.Count > 0)
        {
            _warnings.Add(
                $"The channels do not all change together near sample {cut.Position}, so the shared interval does not hold for each. By themselves they change at other times: {string.Join(", ", apart)}. "
                    + $"Lower {Setting.MinSegment} to part those changes, or run the channels without {Setting.Joint}."
            );
        }
    }
}
