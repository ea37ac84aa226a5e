using SdeCluster.Formats.Reading;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Sampling;

/// <summary>
/// Puts the channels of a recording on one grid. Each was read from its own first value to its last, so one that starts late
/// or ends early gets missing values there.
/// </summary>
internal static class ChannelAlignment
{
    /// <exception cref="InvalidInputException">Their times do not lie on one grid.</exception>
    public static List<SeriesReading> Align(List<SeriesReading> channels)
    {
        var timesOfEach = channels.ConvertAll(channel => TimeLabels.TimesOf(channel.Series.Times));
        var haveTimes = !timesOfEach.Contains(null);
        var haveOneRate = channels.TrueForAll(channel =>
            Math.Abs((channel.Series.Rate / channels[0].Series.Rate) - 1) < 1e-3
        );

        // Whole files of different lengths, with no times, say nothing of how they line up. The sweep's check refuses them.
        if (!haveOneRate || (!haveTimes && channels.TrueForAll(channel => channel.Missing == channel.Inside)))
        {
            return channels;
        }

        var longest = channels.MaxBy(channel => channel.Series.Values.Count)!;
        var starts = channels.ConvertAll(channel =>
            haveTimes
                ? StartOf(channel.Series, longest.Series) ?? throw OnOtherGrids(channel.Series, longest.Series)
                : channel.Leading
        );
        var first = starts.Min();
        var length = channels.Zip(starts, (channel, start) => start + channel.Series.Values.Count).Max() - first;
        var times = haveTimes ? new SampleTime[length] : null;
        foreach (var (own, start) in timesOfEach.Zip(starts).Where(_ => haveTimes))
        {
            own!.CopyTo(times!, start - first);
        }

        return
        [
            .. channels.Zip(starts, (channel, start) =>
                Padded(channel, start - first, length, times, longest.Series.Rate)
            ),
        ];
    }

    /// <summary>Where a series' first sample falls among another's; null if their times are on different grids.</summary>
    public static int? StartOf(TimeSeries channel, TimeSeries other)
    {
        var own = TimeLabels.TimesOf(channel.Times)!;
        var theirs = TimeLabels.TimesOf(other.Times)!;
        var later = Array.FindIndex(theirs, own[0].IsSameAs);
        var earlier = Array.FindIndex(own, theirs[0].IsSameAs);
        var start = later >= 0 ? later : -earlier;
        var overlap = own.Skip(Math.Max(-start, 0)).Zip(theirs.Skip(Math.Max(start, 0)));
        return (later >= 0 || earlier >= 0) && overlap.All(pair => pair.First.IsSameAs(pair.Second)) ? start : null;
    }

    private static InvalidInputException OnOtherGrids(TimeSeries channel, TimeSeries other) =>
        new(
            $"{Setting.Joint} needs channels that were sampled at the same times, but {channel.Name} runs from {channel.Times![0]} to {channel.Times[^1]} and {other.Name} from {other.Times![0]} to {other.Times[^1]}, on another grid. "
                + $"Put them in one table with one time column, or add {Setting.IgnoreTimes} if their rows do go together."
        );

    private static SeriesReading Padded(SeriesReading channel, int before, int length, SampleTime[]? times, double rate)
    {
        var values = channel.Series.Values;
        var after = length - before - values.Count;
        if (before + after == 0)
        {
            return channel;
        }

        double[] Pad(IEnumerable<double> own) =>
            [.. Enumerable.Repeat(double.NaN, before), .. own, .. Enumerable.Repeat(double.NaN, after)];
        var series = channel.Series with
        {
            Values = Pad(values),
            Regressors =
            [
                .. channel.Series.Regressors.Select(regressor => regressor with { Values = Pad(regressor.Values) }),
            ],
            Times = times is null ? null : new TimeLabels(times),
            Rate = rate,
        };
        var note =
            $"To line up with the other channels it has missing values at its ends: {before} before and {after} after.";
        return channel with { Series = series, Notes = [.. channel.Notes, note] };
    }
}
