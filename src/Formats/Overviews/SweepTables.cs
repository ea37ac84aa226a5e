using SdeCluster.Formats.Writing;
using SdeCluster.Inference.Results;

namespace SdeCluster.Formats.Overviews;

/// <summary>The tidy tables of all a sweep's series. Each grows as results come, and takes its place only when it is complete.</summary>
internal sealed class SweepTables(string folder) : IDisposable
{
    private static readonly (string Name, Func<SweepResult, ResultTable> Of)[] s_tables =
    [
        (ResultFiles.ChangePoints, ResultTable.ChangePoints),
        (ResultFiles.Peaks, ResultTable.Peaks),
        (ResultFiles.Cycles, ResultTable.Cycles),
        (ResultFiles.GradualChanges, ResultTable.GradualChanges),
        (ResultFiles.Lines, ResultTable.Lines),
        (ResultFiles.Bands, ResultTable.Bands),
        (ResultFiles.Segments, ResultTable.Segments),
        (ResultFiles.Outliers, ResultTable.Outliers),
        (ResultFiles.Events, ResultTable.Events),
        (ResultFiles.Regressors, ResultTable.Regressors),
    ];

    private readonly Dictionary<string, GrowingFile> _files = [];

    public static IEnumerable<string> Names => s_tables.Select(table => table.Name);

    /// <summary>Adds the rows of the fit that is shown, each with the series' name before it.</summary>
    public void Add(string series, SweepResult result)
    {
        var shown = SweepResult.ShowsAverage(result.Settings) ? "averaged" : "optimal";
        foreach (var (name, tableOf) in s_tables)
        {
            var table = tableOf(result);
            if (!_files.TryGetValue(name, out var file))
            {
                file = _files[name] = new GrowingFile(Path.Combine(folder, name));
                file.Text.WriteLine($"series,{table.Header}");
            }

            var hasFits = table.Header.StartsWith("fit,", StringComparison.Ordinal);
            foreach (var row in table.Rows.Where(row => !hasFits || shown.Equals(row[0])))
            {
                CsvFile.WriteRow(file.Text, [series, .. row]);
            }
        }
    }

    public void Complete()
    {
        foreach (var file in _files.Values)
        {
            file.Complete();
        }
    }

    public void Dispose()
    {
        foreach (var file in _files.Values)
        {
            file.Dispose();
        }
    }
}
