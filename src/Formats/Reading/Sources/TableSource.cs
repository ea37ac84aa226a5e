using SdeCluster.Formats.Reading.Columns;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Formats.Reading.Time;

namespace SdeCluster.Formats.Reading.Sources;

/// <summary>The columns of a text file or a sheet.</summary>
internal sealed class TableSource(Table table, TimeColumns times) : ISeriesSource
{
    /// <summary>The table that some rows of cells hold, among any titles, headers and footers.</summary>
    public static TableSource Of(List<Row> rows, Separator separator, ReadOptions options, List<string> notes)
    {
        var table = TableLayout.Arrange(WideRows.Upright(rows, notes), separator, notes);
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
        return times.Place(series, options, notes);
    }
}
