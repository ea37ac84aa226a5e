using System.Globalization;
using System.Text.RegularExpressions;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Arrays;

/// <summary>Finds the channel that <see cref="Setting.Column"/> or <see cref="Setting.Time"/> names, or the only one that could be meant.</summary>
internal static partial class ChannelChoice
{
    public static Channel TheOnly(ChannelList channels, IReadOnlyList<Channel> likely, List<string> notes)
    {
        if (likely.Count > 1)
        {
            throw new InvalidInputException(
                likely[0].Name is null
                    ? $"the file has data in {Wording.Count(likely.Count, "channel")}. Give {Setting.Column} a number from {likely[0].Number} to {likely[^1].Number}, or all."
                    : $"the file holds several series: {List(channels, likely)}. Choose with {Setting.Column}, or take each with {Setting.Column.Is("all")}."
            );
        }

        if (likely is not [var only])
        {
            throw channels.Variables.FirstOrDefault(variable => variable.Unreadable is not null) is { } unreadable
                ? CannotRead(unreadable)
                : new InvalidInputException(
                    channels.All.Count == 0
                        ? "the file holds no array of numbers. Save the series in it as a vector."
                        : $"the file holds only times, coordinates or text: {List(channels, channels.All)}. If one is the series, choose it with {Setting.Column}."
                );
        }

        if (channels.Unlikely.Count > 0)
        {
            notes.Add(
                $"Passed over {List(channels, channels.Unlikely)}, as short or without times. {Setting.Column} chooses any of them."
            );
        }

        return channels.IsGrid(only) ? throw TooManyAxes(only, Setting.Column) : only;
    }

    public static Channel Find(ChannelList channels, string wanted, Setting option)
    {
        wanted = wanted.Trim();
        var found = Matching(channels, wanted);
        if (found.Count == 0 && Indexed().Match(wanted) is { Success: true } indexed)
        {
            return Line(channels, indexed.Groups["name"].Value, indexed.Groups["indices"].Value.Split(','), option);
        }

        return found switch
        {
            [var only] => channels.IsGrid(only) ? throw TooManyAxes(only, option) : only,
            [] => throw Absent(channels, wanted, option),
            _ => throw new InvalidInputException(
                $"{Wording.Quote(wanted)} names several series: {List(channels, found)}. Give {option} the number of one."
            ),
        };
    }

    /// <summary>The channels with a number or a name. The name of a matrix stands for its columns of data.</summary>
    public static List<Channel> Matching(ChannelList channels, string wanted)
    {
        var number = (wanted.ToUpperInvariant(), channels.All) switch
        {
            ("LEFT", [{ Name: null }, ..]) => 1,
            ("RIGHT", [{ Name: null }, ..]) => 2,
            _ => int.TryParse(wanted, NumberStyles.None, CultureInfo.InvariantCulture, out var parsed) ? parsed : 0,
        };
        if (number >= 1 && number <= channels.All.Count)
        {
            return [channels.All[number - 1]];
        }

        var named = Named(channels.All, channel => channel.Variable, wanted);
        return named.Count > 1 && named.Intersect(channels.Likely).ToList() is [_, ..] likely ? likely : named;
    }

    /// <summary>The items that fit a name best: exactly, in any case, without their group, or by a label's last word.</summary>
    private static List<T> Named<T>(IEnumerable<T> items, Func<T, Variable> variableOf, string wanted)
    {
        const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;
        var path = wanted.TrimStart('/');
        Func<Variable, bool>[] tests =
        [
            variable => variable.Name == path,
            variable => variable.Name.Equals(path, AnyCase),
            variable => variable.Leaf.Equals(path, AnyCase),
            variable => variable.Leaf.TrimEnd('.').Equals(path, AnyCase),
            variable => variable.Leaf.TrimEnd('.').EndsWith($" {path}", AnyCase),
        ];
        return tests
            .Select(test => items.Where(item => test(variableOf(item))).ToList())
            .FirstOrDefault(found => found.Count > 0)
            ?? [];
    }

    /// <summary>The line that indices such as [:,3,5] pick out of a variable.</summary>
    private static Channel Line(ChannelList channels, string name, string[] indices, Setting option)
    {
        var firsts = channels.All.Where(channel => channel.Start.All(index => index == 0));
        if (Named(firsts, channel => channel.Variable, name) is not [var first])
        {
            throw Absent(channels, name, option);
        }

        var shape = first.Variable.Shape;
        var axis = Array.FindIndex(indices, index => index.Trim() == ":");
        long[] start =
        [
            .. indices.Select(
                (index, i) =>
                    i == axis ? 0
                    : long.TryParse(index, out var place) ? place - 1
                    : -1
            ),
        ];
        if (
            axis < 0
            || start.Length != shape.Length
            || start.Zip(shape).Any(place => place.First < 0 || place.First >= place.Second)
        )
        {
            throw new InvalidInputException(
                $"those indices do not fit the array, which is {Size(first.Variable)}. {HowToIndex(first, option)}"
            );
        }

        var listed = channels.All.FirstOrDefault(channel =>
            ReferenceEquals(channel.Variable, first.Variable)
            && channel.Axis == axis
            && channel.Start.SequenceEqual(start)
        );
        return listed ?? first with { Axis = axis, Start = start };
    }

    private static InvalidInputException Absent(ChannelList channels, string wanted, Setting option)
    {
        if (
            Named(channels.Variables, variable => variable, wanted).Find(variable => variable.Unreadable is not null) is
            { } unreadable
        )
        {
            return CannotRead(unreadable);
        }

        return new InvalidInputException(
            channels.All switch
            {
                [] => "the file holds no array of numbers. Save the series in it as a vector.",
                [{ Name: null }, ..] =>
                    $"the file has {Wording.Count(channels.All.Count, "channel")}. Give {option} a number from 1 to {channels.All.Count}.",
                _ =>
                    $"there is no series {Wording.Quote(wanted)}. Choose with {option} from {List(channels, channels.All)}.",
            }
        );
    }

    private static InvalidInputException CannotRead(Variable variable) =>
        new(
            $"{Called(variable)} holds {variable.Unreadable}, which cannot be read. Save the series as an array of plain real numbers."
        );

    private static InvalidInputException TooManyAxes(Channel first, Setting option) =>
        new($"{Called(first.Variable)} is {Size(first.Variable)}, which is many series. {HowToIndex(first, option)}");

    private static string HowToIndex(Channel first, Setting option) =>
        $"Choose one with {option.Is(first.Selector)}: a colon for the axis of time, and an index from 1 for each other axis.";

    private static string Called(Variable variable) =>
        variable.Name.Length == 0 ? "the array" : $"variable {Wording.Quote(variable.Name)}";

    private static string Size(Variable variable) =>
        string.Join(" by ", variable.Shape)
        + (variable.Dimensions is { } names ? $" ({string.Join(", ", names)})" : "");

    private static string List(ChannelList channels, IReadOnlyList<Channel> listed) =>
        Wording.Listed(listed, (channel, _) =>
            channels.IsGrid(channel)
                ? $"{channel.Number} ({Wording.Quote(channel.Variable.Name)}, {string.Join(" by ", channel.Variable.Shape)})"
                : $"{channel.Number} ({Wording.Quote(channel.Name ?? channel.Selector)})"
        );

    [GeneratedRegex(@"^(?<name>.*)\[(?<indices>[^\[\]]*)\]$")]
    private static partial Regex Indexed();
}
