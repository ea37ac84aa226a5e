using System.Text.RegularExpressions;
using SdeCluster.Formats.Reading.Arrays;
using SdeCluster.Formats.Reading.Columns;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Sources;

/// <summary>The channels or variables of a binary file.</summary>
internal sealed partial class Recording : ISeriesSource
{
    private readonly ChannelList channels;
    private readonly bool isMatlab;

    public Recording(string format, IReadOnlyList<Variable> variables, ReadOptions options)
    {
        isMatlab = format.StartsWith("MAT", StringComparison.Ordinal);
        channels = new ChannelList([.. variables.Select(variable => Guarded(format, variable))], options);
        var times = options.Time.Select(name => ChannelChoice.Find(channels, name, Setting.Time).Number).ToHashSet();
        Candidates = [.. channels.Likely.Select(channel => channel.Number).Where(number => !times.Contains(number))];
    }

    public IReadOnlyList<int> Candidates { get; }

    public IEnumerable<string> Names(string list)
    {
        var names =
            ChannelChoice.Matching(channels, list.Trim()).Count > 0 ? [list] : CommaOutsideBrackets().Split(list);
        return names.SelectMany(name =>
            ChannelChoice.Matching(channels, name.Trim()) is [_, _, ..] several
                ? several.Select(channel => $"{channel.Number}")
                : [name.Trim()]
        );
    }

    public Observations Extract(ReadOptions options, List<string> notes)
    {
        var channel = options.Column is null
            ? ChannelChoice.TheOnly(channels, [.. Candidates.Select(number => channels.All[number - 1])], notes)
            : ChannelChoice.Find(channels, options.Column, Setting.Column);
        var clocks = options.IgnoreTimes ? [] : ClocksOf(channel, options);
        Limits.CheckChannel(channel.Length, hasTimes: clocks.Count > 0, options);
        NoteLayout(channel, clocks, notes);
        if (clocks.Count == 0 && !options.IgnoreTimes && channels.MisfitTimes(channel) is { } misfit)
        {
            notes.Add(
                $"{Wording.Quote(misfit.Name)} was not used for the times, as it has {misfit.Count} values and the series has {channel.Length}."
            );
        }

        var series = new Observations(Values(channel, options, notes), $"{channel}", channel.Number, channel.Name);
        if (channel.Variable.Rate is { } rate)
        {
            series = series with { Rate = rate, RateUnit = "second" };
        }
        else if (
            RateVariables.Find(
                channel.Variable,
                channels.Variables,
                mustAgree: clocks.Count == 0 && options.Rate is null
            ) is
            { } stated
        )
        {
            series = series with { Rate = stated.Rate, RateUnit = stated.Unit };
            notes.Add(
                clocks.Count == 0
                    ? $"{Wording.Quote(stated.Text)} in the file was taken to give the rate, {Wording.Rate(stated.Rate, stated.Unit)}.{(options.Rate is null ? $" If it does not, give {Setting.Rate}." : "")}"
                    : $"The file also states {Wording.Quote(stated.Text)}, which is weighed against the times."
            );
        }

        return clocks.Count == 0
            ? Timeline.Join(series, axis: null, notes)
            : new ChannelTimes(isMatlab, options, notes).Join(series, clocks);
    }

    /// <summary>A variable is decoded long after its file is opened, and may only then turn out damaged.</summary>
    private static Variable Guarded(string format, Variable variable) =>
        variable with
        {
            Read = variable.Read is { } read ? slice => Decoding.Run(format, () => read(slice)) : null,
            ReadTexts = variable.ReadTexts is { } readTexts ? () => Decoding.Run(format, readTexts) : null,
        };

    private static double[] Values(Channel channel, ReadOptions options, List<string> notes)
    {
        var values = channel.Values(options, notes);
        new MissingCodes(options).Clear(values);
        if (channel.Variable.Type.IsSingle)
        {
            foreach (var code in options.MissingValues.Select(Cell.Number))
            {
                values.AsSpan().Replace((float)code, double.NaN);
            }
        }

        if (Array.FindIndex(values, double.IsInfinity) is >= 0 and var infinite)
        {
            throw new InvalidInputException(
                $"{channel.Locate(infinite)} is infinite. Replace it with a finite value or NaN."
            );
        }

        // The extremes of a digitiser are clipping, and no codes.
        if (channel.Variable.Rate is null)
        {
            Sentinels.Check(values, channel.Locate, options, notes);
        }

        return values;
    }

    private List<Channel> ClocksOf(Channel channel, ReadOptions options)
    {
        if (options.Time.Count == 0)
        {
            return channels.TimesOf(channel);
        }

        var clocks = options.Time.Select(name => ChannelChoice.Find(channels, name, Setting.Time)).ToList();
        if (clocks.Contains(channel))
        {
            throw new InvalidInputException(
                $"{channel} cannot be both the series and its times. Choose another with {Setting.Column} or {Setting.Time}."
            );
        }

        return clocks.Find(clock => clock.Length != channel.Length) is { } misfit
            ? throw new InvalidInputException(
                $"{misfit} has {misfit.Length} times, and {channel} has {channel.Length} values. Choose others with {Setting.Time} or {Setting.Column}."
            )
            : clocks;
    }

    private void NoteLayout(Channel channel, List<Channel> clocks, List<string> notes)
    {
        var variable = channel.Variable;
        if (
            variable is { Rate: null, Dimensions: null, LongAxes: [_, var last] }
            && channel.Axis == last
            && !clocks.Exists(clock => clock.IsWhole)
        )
        {
            notes.Add(
                $"The array is {string.Join(" by ", variable.Shape)}, and each of its {variable.Count / channel.Length} rows was read as a channel. "
                    + $"For a column, give {Setting.Column.Is(Channel.First(0, variable, variable.LongAxes[0]).Selector)}."
            );
        }

        if (channels.Variables.Where(other => other.Unreadable is not null).ToList() is [var first, ..] unread)
        {
            notes.Add(
                $"Could not read {Wording.Count(unread.Count, "variable")}, such as {Wording.Quote(first.Name)}, which holds {first.Unreadable}."
            );
        }
    }

    [GeneratedRegex(@",(?![^\[\]]*\])")]
    private static partial Regex CommaOutsideBrackets();
}
