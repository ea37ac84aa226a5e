using SdeCluster.Formats.Reading.Columns;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Formats.Reading.Sources;

/// <summary>The columns of a text file or a sheet.</summary>
/// <param name="table">The table.</param>
/// <param name="times">Its times; or null if it is parted into groups, which each have their own.</param>
/// <param name="labels">The numbers of the columns that only name its group.</param>
internal sealed class TableSource(Table table, TimeColumns? times, HashSet<int> labels) : ISeriesSource
{
    private List<Column>? candidates;

    /// <summary>The table that some rows of cells hold, among any titles, headers and footers.</summary>
    public static TableSource Of(
        List<Row> rows,
        Separator separator,
        ReadOptions options,
        List<string> notes,
        IReadOnlyList<Remark>? comments = null
    )
    {
        SettingsRules.Require(
            options.HeaderLine is null or >= 0,
            $"{Setting.HeaderLine} must be a line's number from 1, or 0 if no line names the columns."
        );
        var upright = WrappedValues.IsChosen(options.Column) ? null : WideRows.Upright(rows, options.HeaderLine, notes);
        var table = upright is null
            ? TableLayout.Arrange(rows, separator, comments ?? [], options, notes)
            : TableLayout.Arrange(upright, separator, comments ?? [], options with { HeaderLine = null }, notes);
        return Of(options.Group is null ? MonthTable.Unfold(table, options.Column, notes) : table, options, notes);
    }

    /// <summary>A table whose columns are known.</summary>
    public static TableSource Of(Table table, ReadOptions options, List<string> notes)
    {
        if (options.Group is null)
        {
            return OfOneGroup(table, labels: [], options, notes);
        }

        var groups = Tables.Groups.Of(table, options.Group);
        return new TableSource(table, times: null, labels: [])
        {
            Groups = groups.Chosen.ConvertAll(group => new GroupSource(table, groups, group, options)),
        };
    }

    /// <summary>A table with one row for each time, and the numbers of any columns that only name its group.</summary>
    public static TableSource OfOneGroup(Table table, HashSet<int> labels, ReadOptions options, List<string> notes)
    {
        try
        {
            return new TableSource(table, TimeColumns.Find(table, options, notes), labels);
        }
        catch (InvalidInputException) when (!options.IgnoreTimes)
        {
            // Repeated dates can hide the order of day and month, and then their repetition is the thing to report.
            var dates = table.Columns.Where(column => column.Mostly(IsoTime.LooksLikeTime));
            LongTable.Check(table, dates.Select(column => column.Number).ToHashSet(), series: null, options.Group);
            throw;
        }
    }

    public IReadOnlyList<GroupSource> Groups { get; private init; } = [];

    public IReadOnlyList<int> Candidates =>
        times is null ? Groups[0].Candidates : CandidateColumns(times).ConvertAll(column => column.Number);

    public IEnumerable<string> Names(string list) =>
        ColumnChoice.Named(table, list.Trim()).Count > 0 ? [list] : ISeriesSource.Split(list);

    public Observations Extract(ReadOptions options, List<string> notes)
    {
        if (times is null)
        {
            return Groups is [var only] ? only.Extract(options, notes) : throw GroupSource.Several(Groups);
        }

        options = table.IsTyped
            ? options with
            {
                DecimalMark = "point",
                MissingValues = [.. options.MissingValues, "NaN"],
            }
            : options;

        // A long table is reported before a choice of columns, among which its numbered groups would be.
        if (!options.IgnoreTimes)
        {
            var wanted =
                options.Column is null || table.Columns.Count == 1
                    ? null
                    : ColumnChoice.Find(table, options.Column.Trim());
            wanted ??= CandidateColumns(times) is [var lone] ? lone : null;
            LongTable.Check(table, times.Members, wanted, options.Group);
        }

        var column = ColumnChoice.Choose(table, CandidateColumns(times), times.Members, labels, options, notes);
        var cells = ColumnValues.Parse(table, column, options, notes);
        new MissingCodes(options).ClearStated(cells, table.Stated, notes);
        Sentinels.Check(cells, column.Locate, options, notes);
        var rates = table.Stated.Rates();
        var stated = rates is [var one] ? one : null;
        var series = new Observations(cells, column.ToString(), column.Number, column.Name)
        {
            Rate = stated?.Rate,
            RateUnit = stated is { UnitAssumed: true } && options.TimeUnit is not null ? null : stated?.Unit,
            RateRemarks = rates,
        };
        return times.Join(series, options, notes);
    }

    private List<Column> CandidateColumns(TimeColumns found) =>
        candidates ??= ColumnChoice.Candidates(table, found.Members, labels);
}
