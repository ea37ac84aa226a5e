using SdeCluster.Formats.Reading.Sources;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Formats.Reading;

/// <summary>Reads a series in stages: open the file, take a column and its times, cut, decimate.</summary>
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
                    Column = all || columns.Count == 0 ? null : columns[0],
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
            var wanted = Naming(path, () => Wanted(file.Source));
            foreach (var column in wanted.DefaultIfEmpty())
            {
                Attempt(column is null ? name : $"{name}, column {column}", () =>
                    readings.Add(Read(path, file, options with { Column = column }, amongColumns: wanted.Count > 1))
                );
            }
        }

        List<string> Wanted(ISeriesSource source) =>
            all
                ? [.. source.Candidates.Select(number => $"{number}")]
                : [.. columns.SelectMany(source.Names).Distinct()];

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
        return Naming(path, () => SeriesFile.Open(content(), options));
    }

    private static SeriesReading Read(string path, SeriesFile file, ReadOptions options, bool amongColumns = false) =>
        Naming(path, () =>
        {
            List<string> notes = [.. file.Notes];
            var raw = Stretch.Cut(file.Source.Extract(options, notes), options, notes);
            var factor = options.Decimate ?? 1;
            var length = ((raw.Values.Length - 1) / factor) + 1;
            SettingsRules.Require(
                length <= SettingsRules.LongestSeries,
                $"the series has {length} values, and the limit is {SettingsRules.LongestSeries}. Use {Setting.From} and {Setting.To}, or {Setting.Decimate}."
            );
            SettingsRules.Require(
                factor == 1 || length > 1,
                $"{Setting.Decimate.Is(factor)} leaves one of the {raw.Values.Length} values. Use a smaller factor."
            );

            var values = raw.Values;
            var inside = values.Count(double.IsNaN);
            if (inside > 0)
            {
                notes.Add($"The series has {Wording.Count(inside, "missing value")} inside it, of {values.Length}.");
            }

            // A different rate is per some other unit of time, which the user has not named.
            var overridden = options.Rate is { } given && raw.Rate is { } own && Math.Abs((given / own) - 1) > 1e-3;
            if (overridden && (raw.Unit is not null || raw.Rate != 1))
            {
                notes.Add(
                    $"{Setting.Rate} replaces the rate that the file gives, {Wording.Rate(raw.Rate ?? 1, raw.Unit)}."
                );
            }

            if (factor > 1)
            {
                values = Decimation.Apply(values, factor);
                notes.Add($"Kept 1 sample in {factor}, after a low-pass filter.");
            }

            var name = Name(raw, file.Source, options, amongColumns, notes);
            var fileName = Path.GetFileName(Shown(path));
            var rate = options.Rate ?? raw.Rate ?? 1;
            var series = new TimeSeries(values, rate / factor)
            {
                Name = name ?? fileName,
                TimeUnit = overridden ? null : raw.Unit,
                TrustedFrequency = raw.TrustedUpTo * rate < 0.5 * rate / factor ? raw.TrustedUpTo * rate : null,
                Times = raw.Times?.Where((_, t) => t % factor == 0).ToArray(),
            };
            var span = series.Times is { } times ? $", {times[0]} to {times[^1]}" : "";
            var description =
                $"{Wording.Count(values.Length, "value")} from {raw.Place} of {fileName}{span}, {Wording.Rate(series.Rate, series.TimeUnit)}";
            return new SeriesReading(series, name ?? $"{raw.Number}", raw.Trimmed + inside, description, notes)
            {
                Format = file.Format,
                Inside = inside,
                Leading = (raw.Leading + (factor / 2)) / factor,
                ColumnNumber = raw.Number,
            };
        });

    /// <summary>A group's series is named for the group, and for its column too if several columns are read.</summary>
    private static string? Name(
        RawSeries raw,
        ISeriesSource source,
        ReadOptions options,
        bool amongColumns,
        List<string> notes
    )
    {
        if ((source as GroupSource ?? source.Groups.SingleOrDefault()) is { } group)
        {
            return amongColumns ? $"{group.Name} {raw.Name ?? $"{raw.Number}"}" : group.Name;
        }

        if (options.Group is not null)
        {
            notes.Add($"{Setting.Group} was not used, as this file is no table.");
        }

        return raw.Name;
    }

    private static string Shown(string path) => path == InputFile.StandardInput ? "standard input" : path;

    private static T Naming<T>(string path, Func<T> read)
    {
        try
        {
            return Decoding.WithinMemory(read);
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException($"{Shown(path)}: {Message.Of(error)}", error);
        }
    }
}
