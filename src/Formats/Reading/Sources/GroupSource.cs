using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Sources;

/// <summary>One group of a long table. Its times are found only when it is read, so that a faulty group spoils no other.</summary>
internal sealed class GroupSource(Table whole, Groups groups, Group group, ReadOptions given) : ISeriesSource
{
    private readonly List<string> opening = [];
    private TableSource? source;

    public string Name => group.Name;

    public IReadOnlyList<int> Candidates => Source.Candidates;

    private TableSource Source => source ??= Open();

    private string Choice => groups.Choice(group);

    /// <summary>The refusal of several groups where only one series can be taken.</summary>
    public static InvalidInputException Several(IReadOnlyList<GroupSource> sources) =>
        new(
            $"the table has {sources.Count} groups: {Groups.List(sources.Select(source => source.Name))}. Choose one, as with {Setting.Group.Is(sources[0].Choice)}."
        );

    public IEnumerable<string> Names(string list) => Source.Names(list);

    public Observations Extract(ReadOptions options, List<string> notes)
    {
        var preface = $"where {Choice}, ";
        return Refusals.Prefaced(preface, () =>
        {
            var table = Source;
            notes.AddRange(opening);
            var series = table.Extract(options, notes);
            return series with { Place = $"{series.Place} where {Choice}", Preface = preface };
        });
    }

    private TableSource Open()
    {
        opening.Clear();
        var table = whole with { Columns = [.. whole.Columns.Select(column => column.Only(group.Rows))] };
        var months = table.IsTyped ? table : MonthTable.Unfold(table, given.Column, opening);
        var labels = ReferenceEquals(months, table) ? groups.Columns.ConvertAll(column => column.Number) : [];
        return TableSource.OfOneGroup(months, [.. labels], given, opening);
    }
}
