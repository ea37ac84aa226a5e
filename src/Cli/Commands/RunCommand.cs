using System.CommandLine;
using SdeCluster.Cli.Terminal;
using SdeCluster.Formats.Reading;
using SdeCluster.Formats.Sampling;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Preparing;
using SdeCluster.Protocol;
using SdeCluster.Storage.Runs;

namespace SdeCluster.Cli.Commands;

/// <summary><c>sde run</c>: reads series, sweeps their models and writes the results.</summary>
internal static class RunCommand
{
    private const int MostAtFullDetail = 20;
    private const int SamplesATimeStep = 12;
    private const int FewestTimeSteps = 20;

    public static Command Create()
    {
        var files = new Argument<string[]>("FILE")
        {
            Description = "A file with a series, or - for standard input. With several series, each gets a subfolder.",
            Arity = ArgumentArity.OneOrMore,
        };
        var (input, sweep, launcher) = (new InputOptions(), new SweepOptions(), new Launcher());
        var joint = Options.Flag(
            "--joint",
            "The series are channels of one recording. They share candidate change points, and each keeps its own spectra."
        );
        var timeSteps = Options.Whole(
            "--time-steps",
            $"The times at which the spectrum over time is given, at most 100. Default: 100, or fewer for over {MostAtFullDetail} short series."
        );
        var command = new Command(
            "run",
            "Find a series' change points and spectra, and the number of basis functions that the data support."
        )
        {
            files,
        }.With([
            .. launcher.OutputOptions,
            .. input.All,
            joint,
            .. sweep.All,
            timeSteps,
            launcher.TimeLimit,
            .. launcher.PlaceOptions,
        ]);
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

                readings = given.GetValue(joint) ? ChannelAlignment.Align(readings) : readings;
                launcher.Notes = InputNotes.Of(readings);
                var submission = new Submission
                {
                    Id = "",
                    Name = Stem(paths[0]),
                    Settings = settings with { TimeSteps = given.GetValue(timeSteps) ?? UsualTimeSteps(readings) },
                    Joint = given.GetValue(joint),
                    Series = [.. readings.Select(reading => reading.Series)],
                };
                var record = new RunRecord
                {
                    Inputs = [.. readings.Select(InputNotes.Of)],
                    Skipped = refusals.ConvertAll(refusal =>
                        refusal with
                        {
                            Error = ToolWords.Anywhere.Put(refusal.Error),
                        }
                    ),
                };
                var code = await launcher.Launch(given, submission, record, interrupted);
                return code == ExitCode.Success && refusals.Count > 0 ? ExitCode.BadInput : code;
            }
        );
        return command;
    }

    // At 100 times, the spectrum over time is some 400 times the size of a short series, and most of what a large sweep writes.
    private static int UsualTimeSteps(List<SeriesReading> readings)
    {
        var longest = readings.Max(reading => reading.Series.Values.Count);
        return readings.Count > MostAtFullDetail
            ? Math.Clamp(longest / SamplesATimeStep, FewestTimeSteps, SweepSettings.MostTimeSteps)
            : SweepSettings.MostTimeSteps;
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
            SeriesRules.Check(series, settings);
            return true;
        }
        catch (InvalidInputException error)
        {
            refusals.Add(new(series.Name ?? "", named ? $"{series.Name}: {Message.Of(error)}" : Message.Of(error)));
            return false;
        }
    }
}
