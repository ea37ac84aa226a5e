using System.CommandLine;
using SdeCluster.Cli.Terminal;
using SdeCluster.Formats.Reading;
using SdeCluster.Inference;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Storage.Runs;

namespace SdeCluster.Cli.Commands;

/// <summary><c>sde run</c>: reads series, sweeps their models and writes the results.</summary>
internal static class RunCommand
{
    public static Command Create()
    {
        var files = new Argument<string[]>("FILE")
        {
            Description = "A file with a series, or - for standard input. With several series, each gets a subfolder.",
            Arity = ArgumentArity.OneOrMore,
        };
        var (input, sweep, launcher) = (new InputOptions(), new SweepOptions(), new Launcher());
        var command = new Command(
            "run",
            "Find a series' change points and spectra, and the number of basis functions that the data support."
        )
        {
            files,
        }.With([.. launcher.OutputOptions, .. input.All, .. sweep.All, launcher.TimeLimit, .. launcher.PlaceOptions]);
        command.SetAction(
            async (given, interrupted) =>
            {
                var (settings, paths) = (sweep.Read(given, new()), given.GetRequiredValue(files));
                var (readings, refusals) = (new List<SeriesReading>(), new List<SkippedSeries>());
                foreach (var path in paths)
                {
                    var earlier = refusals.Count;
                    var found = input.Read(given, path, refusals);
                    var severalColumns = found.Count + refusals.Count - earlier > 1;
                    readings.AddRange(
                        found
                            .Select(reading => Named(reading, paths.Length > 1 ? Stem(path) : null, severalColumns))
                            .Where(reading =>
                                IsUsable(reading.Series, settings, named: paths.Length > 1 || severalColumns, refusals)
                            )
                    );
                }

                refusals.ForEach(refusal =>
                    Messages.Error(readings.Count > 0 ? $"{refusal.Error} This series is skipped." : refusal.Error)
                );
                if (readings.Count == 0)
                {
                    return ExitCode.BadInput;
                }

                var submission = new Submission
                {
                    Id = "",
                    Name = Stem(paths[0]),
                    Settings = settings,
                    Series = [.. readings.Select(reading => reading.Series)],
                };
                var record = new RunRecord
                {
                    Inputs =
                    [
                        .. readings.Select(reading =>
                            string.Join(' ', reading.Notes.Prepend($"Read {reading.Description}."))
                        ),
                    ],
                    Skipped = refusals,
                };
                var code = await launcher.Launch(
                    given,
                    submission,
                    () => sweep.Read(given, FirstRelease.Settings),
                    record,
                    interrupted
                );
                return code == ExitCode.Success && refusals.Count > 0 ? ExitCode.BadInput : code;
            }
        );
        return command;
    }

    private static string Stem(string path) =>
        path == InputFile.StandardInput
            ? "stdin"
            : Path.GetFileNameWithoutExtension(
                path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path
            );

    /// <summary>Names a series by what tells it from the others: its file, its column or both.</summary>
    private static SeriesReading Named(SeriesReading reading, string? file, bool severalColumns)
    {
        var name =
            !severalColumns ? file
            : file is null ? reading.Column
            : $"{file}-{reading.Column}";
        return name is null ? reading : reading with { Series = reading.Series with { Name = name } };
    }

    private static bool IsUsable(TimeSeries series, SweepSettings settings, bool named, List<SkippedSeries> refusals)
    {
        try
        {
            _ = new Analysis(series, settings);
            return true;
        }
        catch (InvalidInputException error)
        {
            refusals.Add(new(series.Name ?? "", named ? $"{series.Name}: {error.Message}" : error.Message));
            return false;
        }
    }
}
