using System.CommandLine;
using SdeCluster.Formats.Reading;
using SdeCluster.Protocol;

namespace SdeCluster.Cli.Commands;

/// <summary><c>sde run</c>: reads series, sweeps their models and writes the results.</summary>
internal static class RunCommand
{
    public static Command Create()
    {
        var files = new Argument<string[]>("FILE") { Description = "A file with a series. With several, each gets a subfolder.", Arity = ArgumentArity.OneOrMore };
        var (input, sweep, launcher) = (new InputOptions(), new SweepOptions(), new Launcher());
        var command = new Command("run", "Find a series' change points and spectra, and the number of basis functions that the data support.") { files }
            .With([.. launcher.OutputOptions, .. input.All, .. sweep.All, .. launcher.PlaceOptions]);
        command.SetAction((given, interrupted) =>
        {
            var (settings, paths) = (sweep.Read(given, new()), given.GetRequiredValue(files));
            var readings = paths.Select(path => SeriesReader.Read(path, input.Read(given))).ToList();
            var submission = new Submission
            {
                Id = "",
                Name = Path.GetFileNameWithoutExtension(paths[0]),
                Settings = settings,
                Series = [.. readings.Select((reading, i) => paths.Length > 1 ? reading.Series with { Name = Path.GetFileNameWithoutExtension(paths[i]) } : reading.Series)],
            };
            return launcher.Launch(given, submission, [.. readings.Select(reading => string.Join(' ', reading.Notes.Prepend($"Read {reading.Description}.")))], interrupted);
        });
        return command;
    }
}
