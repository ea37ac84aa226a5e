using SdeCluster.Formats.Reading.Sources;
using SdeCluster.Formats.Sampling;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Formats.Reading;

/// <summary>Opens a file, takes a column's <see cref="Observations"/>, and hands them to <see cref="EvenSampling"/>.</summary>
internal static class SeriesReader
{
    /// <summary>Reads one regularly sampled series from a file.</summary>
    /// <exception cref="InvalidInputException">The file cannot be read for certain. The message starts with its path.</exception>
    public static SeriesReading Read(string path, ReadOptions options) =>
        Read(path, Open(path, () => InputFile.ReadBytes(path), options), options);

    /// <summary>Reads a file's content that came some other way, such as an upload.</summary>
    public static SeriesReading Read(string name, byte[] content, ReadOptions options) =>
        Read(name, Open(name, () => content, options), options);

    /// <summary>Reads several columns of a file, and goes on past those that cannot be read.</summary>
    /// <param name="path">The file.</param>
    /// <param name="columns">Names or numbers; "all"; or none, for the only series.</param>
    /// <param name="options">The other options.</param>
    /// <param name="refuse">Is told of the file, or of each column, that cannot be read.</param>
    public static List<SeriesReading> ReadEach(
        string path,
        IReadOnlyList<string> columns,
        ReadOptions options,
        Action<SkippedSeries> refuse
    )
    {
        var readings = new List<SeriesReading>();
        var all = columns is [var only] && only.Equals("all", StringComparison.OrdinalIgnoreCase);
        Attempt(path, () =>
        {
            var file = Open(
                path,
                () => InputFile.ReadBytes(path),
                options with
                {
                    Column = all ? null : columns.Concat(options.Regressors).FirstOrDefault(),
                }
            );
            if (file.Source.Groups.Count == 0)
            {
                ReadColumns(path, file);
            }

            foreach (var group in file.Source.Groups)
            {
                var name = $"{path}, group {group.Name}";
                Attempt(name, () => ReadColumns(name, file with { Source = group }));
            }
        });
        return readings;

        void ReadColumns(string name, SeriesFile file)
        {
            List<SeriesReading> causes = [];
            Attempt(name, () =>
                causes = [
                    .. Naming(path, options, () => options.Regressors.SelectMany(file.Source.Names).Distinct().ToList())
                        .Select(column => Read(path, file, options with { Column = column }, amongColumns: true)),
                ]
            );
            if (causes.Count == 0 && options.Regressors.Count > 0)
            {
                return;
            }

            var wanted = Naming(path, options, () => Wanted(file.Source, causes));
            foreach (var column in wanted.DefaultIfEmpty())
            {
                Attempt(column is null ? name : $"{name}, column {column}", () =>
                    readings.Add(
                        Regressors.Attach(
                            Read(path, file, options with { Column = column }, amongColumns: wanted.Count > 1),
                            causes
                        )
                    )
                );
            }
        }

        // A regressor is no series of its own, so one that is left beside them needs no naming.
        List<string> Wanted(ISeriesSource source, List<SeriesReading> causes)
        {
            List<string> Others() =>
                [.. source.Candidates.Except(causes.Select(cause => cause.ColumnNumber)).Select(number => $"{number}")];
            return all ? Others()
                : columns.Count == 0 && causes.Count > 0 && Others() is [_] one ? one
                : [.. columns.SelectMany(source.Names).Distinct()];
        }

        void Attempt(string name, Action read)
        {
            try
            {
                read();
            }
            catch (InvalidInputException error)
            {
                refuse(new(name, Message.Of(error)));
            }
        }
    }

    private static SeriesFile Open(string path, Func<byte[]> content, ReadOptions options)
    {
        options.Check();
        SettingsRules.Require(
            !string.IsNullOrWhiteSpace(path),
            "The file name is empty. Give the path of a file that holds the series."
        );
        return Naming(path, options, () => SeriesFile.Open(content(), options));
    }

    private static SeriesReading Read(string path, SeriesFile file, ReadOptions options, bool amongColumns = false) =>
        Naming(path, options, () =>
        {
            List<string> notes = [.. file.Notes];
            var observed = file.Source.Extract(options, notes);
            var (even, inside, leading) = EvenSampling.Of(observed, options, notes);
            var name = Name(observed, file.Source, options, amongColumns, notes);
            var fileName = Path.GetFileName(Shown(path));
            var series = even with { Name = name ?? fileName };
            var span = series.Times is { } times ? $", {times[0]} to {times[^1]}" : "";
            var description =
                $"{Wording.Count(series.Values.Count, "value")} from {observed.Place} of {fileName}{span}, {Wording.Rate(series.Rate, series.TimeUnit)}";
            return new SeriesReading(
                series,
                name ?? $"{observed.Number}",
                observed.Trimmed + inside,
                description,
                notes.ConvertAll(options.Advised)
            )
            {
                Format = file.Format,
                Inside = inside,
                Leading = leading,
                ColumnNumber = observed.Number,
            };
        });

    /// <summary>A group's series is named for the group, and for its column too if several columns are read.</summary>
    private static string? Name(
        Observations observed,
        ISeriesSource source,
        ReadOptions options,
        bool amongColumns,
        List<string> notes
    )
    {
        if ((source as GroupSource ?? source.Groups.SingleOrDefault()) is { } group)
        {
            return amongColumns ? $"{group.Name} {observed.Name ?? $"{observed.Number}"}" : group.Name;
        }

        if (options.Group is not null)
        {
            notes.Add($"{Setting.Group} was not used, as this file is no table.");
        }

        return observed.Name;
    }

    private static string Shown(string path) => path == InputFile.StandardInput ? "standard input" : path;

    private static T Naming<T>(string path, ReadOptions options, Func<T> read) =>
        Refusals.Prefaced($"{Shown(path)}: ", read, options);
}
