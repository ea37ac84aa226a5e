using SdeCluster.Formats.Reading.Columns;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Formats.Reading.Text;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading;

/// <summary>Reads a series in stages: bytes, text, rows of cells, columns, time axis, series.</summary>
internal static class SeriesReader
{
    /// <summary>Reads one regularly sampled series from a file.</summary>
    /// <exception cref="InvalidInputException">The file cannot be read for certain. The message starts with its path.</exception>
    public static SeriesReading Read(string path, ReadOptions options) => Read(path, () => InputFile.ReadBytes(path), options);

    /// <summary>Reads a file's content that came some other way, such as an upload.</summary>
    public static SeriesReading Read(string name, byte[] content, ReadOptions options) => Read(name, () => content, options);

    private static SeriesReading Read(string path, Func<byte[]> content, ReadOptions options)
    {
        if (options.Rate is { } rate && !(double.IsFinite(rate) && rate > 0))
        {
            throw new InvalidInputException("--rate must be a positive number: the samples per unit of time.");
        }

        if (string.IsNullOrWhiteSpace(path))
        {
            throw new InvalidInputException("The file name is empty. Give the path of a file that holds the series.");
        }

        try
        {
            var notes = new List<string>();
            var table = ReadTable(content(), options, notes);
            var times = TimeColumns.Find(table);
            var column = ColumnChoice.Choose(table, times.Members, options.Column);
            return ReadSeries(column, times, Path.GetFileName(path), options, notes);
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException($"{path}: {error.Message}", error);
        }
    }

    private static Table ReadTable(byte[] bytes, ReadOptions options, List<string> notes)
    {
        var lines = TextLine.Split(TextDecoding.Decode(bytes, notes));
        var separator = SeparatorDetection.Detect(lines, columnChosen: options.Column is not null, notes);
        return TableLayout.Arrange(DelimitedText.Split(lines, separator), separator, notes);
    }

    private static SeriesReading ReadSeries(Column column, TimeColumns times, string fileName, ReadOptions options, List<string> notes)
    {
        var cells = ColumnValues.Parse(column, options.MissingValue, notes);
        var kept = MissingValues.Trim(cells, column, notes);
        var values = cells[kept];
        Sentinels.Check(cells, column, options.MissingValue, notes);

        var axis = times.ReadAxis(kept, rateGiven: options.Rate is not null, notes);
        if (axis is { NewestFirst: true })
        {
            Array.Reverse(values);
            notes.Add("The file runs from newest to oldest, so its order was reversed.");
        }

        var overridden = axis is not null && options.Rate is { } rate && Math.Abs((rate / axis.Rate) - 1) > 1e-3;
        if (overridden && axis is not null && (axis.Unit is not null || axis.Rate != 1))
        {
            notes.Add($"--rate replaces the rate that the file's times give, {Wording.Rate(axis.Rate, axis.Unit)}.");
        }

        // A different rate is per some other unit of time, which the user has not named.
        var series = new TimeSeries(values, options.Rate ?? axis?.Rate ?? 1)
        {
            Name = column.Name ?? fileName,
            TimeUnit = overridden ? null : axis?.Unit,
            Times = axis?.Labels,
        };
        var span = axis is null ? "" : $", {axis.Labels[0]} to {axis.Labels[^1]}";
        var description = $"{Wording.Count(values.Length, "value")} from {column} of {fileName}{span}, {Wording.Rate(series.Rate, series.TimeUnit)}";
        return new SeriesReading(series, column.Name ?? $"{column.Number}", cells.Count(double.IsNaN), description, notes);
    }
}
