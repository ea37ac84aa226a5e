using SdeCluster.Formats.Reading.Columns;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Formats.Reading.Sources;

/// <summary>The columns of a text file or a sheet.</summary>
internal sealed class TableSource(Table table, TimeColumns times) : ISeriesSource
{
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
            "--header-line must be a line's number from 1, or 0 if no line names the columns."
        );
        var upright = WrappedValues.IsChosen(options.Column) ? null : WideRows.Upright(rows, options.HeaderLine, notes);
        var table = upright is null
            ? TableLayout.Arrange(rows, separator, comments ?? [], options, notes)
            : TableLayout.Arrange(upright, separator, comments ?? [], options with { HeaderLine = null }, notes);
        return Of(MonthTable.Unfold(table, options.Column, notes), options, notes);
    }

    /// <summary>A table whose columns are known.</summary>
    public static TableSource Of(Table table, ReadOptions options, List<string> notes) =>
        new(table, TimeColumns.Find(table, options, notes));

    public IReadOnlyList<int> Candidates =>
        ColumnChoice.Candidates(table, times.Members).ConvertAll(column => column.Number);

    public IEnumerable<string> Names(string list) =>
        ColumnChoice.Named(table, list.Trim()).Count > 0 ? [list] : ISeriesSource.Split(list);

    public RawSeries Extract(ReadOptions options, List<string> notes)
    {
        var column = ColumnChoice.Choose(table, times.Members, options.Column);
        var cells = ColumnValues.Parse(column, options, notes);
        Sentinels.Check(cells, column.Locate, options, notes);
        var series = new RawSeries(cells, column.ToString(), column.Number, column.Name, Trimmed: 0);
        return Place(series, options, notes);
    }

    /// <summary>Puts the values on their grid. The times weigh any rate that the file states against their own.</summary>
    private RawSeries Place(RawSeries series, ReadOptions options, List<string> notes)
    {
        var rates = table.Stated.Rates();
        if (rates is not [var stated])
        {
            var unstated = times.Place(series, options, notes);
            if (rates is [var one, var other, ..] && options.Rate is null && unstated.Unit is null)
            {
                notes.Add(
                    $"The file states several rates, such as {Wording.Quote(one.Text)} and {Wording.Quote(other.Text)}, and none was used. Give the right one with --rate."
                );
            }

            return unstated;
        }

        var unit = stated.UnitAssumed && options.TimeUnit is not null ? null : stated.Unit;
        var placed = times.Place(series with { Rate = stated.Rate, Unit = unit }, options, notes);
        if (options.Rate is null && placed.Rate == stated.Rate)
        {
            var assumed =
                stated.UnitAssumed && unit is not null ? " It names no unit, and --time-unit gives another." : "";
            notes.Add(
                $"Line {stated.Line} states the rate: {Wording.Quote(stated.Text)} was read as {Wording.Rate(stated.Rate, placed.Unit)}.{assumed}"
            );
        }

        return placed;
    }
}
