using SdeCluster.Formats.Reading.Columns;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Formats.Reading.Time;

namespace SdeCluster.Formats.Reading.Sources;

/// <summary>The columns of a text file or a sheet.</summary>
internal sealed class TableSource(Table table, TimeColumns times) : ISeriesSource
{
    public IReadOnlyList<int> Candidates =>
        ColumnChoice.Candidates(table, times.Members).ConvertAll(column => column.Number);

    public IEnumerable<string> Names(string list) =>
        ColumnChoice.Named(table, list.Trim()).Count > 0 ? [list] : ISeriesSource.Split(list);

    public RawSeries Extract(ReadOptions options, List<string> notes)
    {
        var column = ColumnChoice.Choose(table, times.Members, options.Column);
        var cells = ColumnValues.Parse(column, options, notes);
        var kept = MissingValues.Trim(cells, column.ToString(), notes);
        Sentinels.Check(cells, column.Locate, options.MissingValue, notes);
        var values = cells[kept];
        var series = new RawSeries(values, column.ToString(), column.Number, column.Name, cells.Length - values.Length);
        return options.IgnoreTimes
            ? series
            : times.ReadAxis(kept, rateGiven: options.Rate is not null, notes)?.Place(series, notes) ?? series;
    }
}
