using SdeCluster.Formats.Reading.Time;

namespace SdeCluster.Formats.Reading.Arrays;

/// <summary>Numbers the vectors of a file and the columns of its matrices, and tells the series from their times.</summary>
internal sealed class ChannelList
{
    /// <summary>The columns of a wider matrix are not listed, and are reached by their index.</summary>
    private const int WidestMatrix = 4096;

    private const int MostChannels = 100_000;

    /// <summary>Beside longer ones, shorter vectors are settings, such as the edges of a filter's band.</summary>
    private const int ShortestSeries = 8;

    /// <summary>So many values hardly keep to one direction unless they are times.</summary>
    private const int ShortestUnevenTimes = 20;

    private readonly TimeVariables timeVariables;
    private readonly List<Channel> all = [];
    private readonly List<Channel> grids = [];
    private readonly Dictionary<Variable, Channel> firstChannels = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<Variable> timedByFirstColumn = new(ReferenceEqualityComparer.Instance);

    public ChannelList(IReadOnlyList<Variable> variables, ReadOptions options)
    {
        Variables = variables;
        timeVariables = new TimeVariables(variables, options.Time);
        foreach (var variable in variables.Where(HasChannels))
        {
            Add(variable, findTimes: options.Time.Count == 0);
        }

        var times = firstChannels.Values.SelectMany(TimesOf).Select(time => time.Number).ToHashSet();
        times.UnionWith(timedByFirstColumn.Select(matrix => firstChannels[matrix].Number));
        var bounds = variables.Select(variable => variable.Attributes.Text("bounds")).ToHashSet();
        bool IsData(Channel channel) =>
            channel.Variable is { Read: not null, IsAuxiliary: false } variable
            && !times.Contains(channel.Number)
            && !bounds.Contains(variable.Leaf)
            && !TimeVariables.IsCoordinate(variable)
            && !CfTime.HasEpoch(variable.Attributes);
        var data = all.FindAll(IsData);

        // Where axes are named and one is time, a variable without it describes the stations or the grid.
        var dated = data.FindAll(channel =>
            channel.Variable.Dimensions is not null
            && timeVariables.ClocksAlong(channel.Variable, channel.Axis).Count > 0
        );
        var likely = dated.Count > 0 ? dated : data;
        if (likely.Exists(channel => channel.Length >= 2 * ShortestSeries))
        {
            likely = likely.FindAll(channel => channel.Length >= ShortestSeries);
        }

        Likely =
            likely.Count > 0
                ? likely
                : all.FindAll(channel => TimeVariables.IsCoordinate(channel.Variable) && all.Count == 1);
        Unlikely = [.. data.Except(likely)];
    }

    public IReadOnlyList<Variable> Variables { get; }

    public IReadOnlyList<Channel> All => all;

    /// <summary>The channels that could be the series.</summary>
    public IReadOnlyList<Channel> Likely { get; }

    /// <summary>The channels of data that are passed over unless they are asked for.</summary>
    public IReadOnlyList<Channel> Unlikely { get; }

    /// <summary>Whether a channel only stands in for a variable with too many lines to list.</summary>
    public bool IsGrid(Channel channel) => grids.Contains(channel);

    /// <summary>The channels that the file suggests as the times of one. There may be none.</summary>
    public List<Channel> TimesOf(Channel channel)
    {
        var first = firstChannels[channel.Variable];
        if (timedByFirstColumn.Contains(channel.Variable))
        {
            return channel.Axis == first.Axis && channel.Start.Any(index => index > 0) ? [first] : [];
        }

        return timeVariables.Along(channel.Variable, channel.Axis).ConvertAll(variable => firstChannels[variable]);
    }

    public Variable? MisfitTimes(Channel channel) => timeVariables.Misfit(channel.Variable, channel.Axis);

    private static bool HasChannels(Variable variable) =>
        variable.Unreadable is null && variable.Count > (variable.Rate is null && variable.Name.Length > 0 ? 1 : 0);

    private void Add(Variable variable, bool findTimes)
    {
        var axis = variable.LongAxes.Length == 0 ? 0 : timeVariables.AxisOf(variable);
        var first = Channel.First(all.Count + 1, variable, axis);
        firstChannels[variable] = first;
        all.Add(first);

        var across = Array.FindAll(variable.LongAxes, other => other != axis);
        if (across.Length == 0)
        {
            return;
        }

        var width = variable.Shape[across[0]];
        if (across.Length > 1 || width > WidestMatrix || all.Count + width > MostChannels)
        {
            grids.Add(first);
            return;
        }

        for (var column = 1; column < width; column++)
        {
            var channel = Channel.First(all.Count + 1, variable, axis);
            channel.Start[across[0]] = column;
            all.Add(channel);
        }

        var mayHoldTimes =
            variable is { Rate: null, Dimensions: null, Read: not null }
            && timeVariables.Along(variable, axis).Count == 0;
        if (findTimes && mayHoldTimes && MovesLikeTime(first))
        {
            timedByFirstColumn.Add(variable);
        }
    }

    private static bool MovesLikeTime(Channel channel)
    {
        var start = channel.Probe();

        return (Spacing.UsualStep(start) > 0 && Spacing.IsMostlyEven(start))
            || (
                start.Length >= ShortestUnevenTimes
                && Math.Abs(Spacing.SomeSteps(start).Sum(Math.Sign)) == start.Length - 1
            );
    }
}
