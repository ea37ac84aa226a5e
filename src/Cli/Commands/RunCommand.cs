using System.CommandLine;
using SdeCluster.Cli.Runs;
using SdeCluster.Cli.Terminal;
using SdeCluster.Formats.Reading;
using SdeCluster.Protocol;

namespace SdeCluster.Cli.Commands;

/// <summary><c>sde run</c>: reads series, sweeps their models and writes the results.</summary>
internal static class RunCommand
{
    public static Command Create()
    {
        var files = new Argument<string[]>("FILE") { Description = "A file with a series. With several, each gets a subfolder.", Arity = ArgumentArity.OneOrMore };
        var output = Options.Text("--out", "The folder for the results and the run's database. Default: a new one named after the file.", "DIR");
        var overwrite = Options.Flag("--overwrite", "Replace the run that is already in that folder.");
        var (input, sweep, process) = (new InputOptions(), new SweepOptions(), new ProcessOptions());
        var command = new Command("run", "Find a series' change points and spectra, and the number of basis functions that the data support.") { files }
            .With([output, overwrite, .. input.All, .. sweep.All, .. process.All]);
        command.SetAction(async (given, interrupted) =>
        {
            var (settings, options, paths) = (sweep.Read(given), process.Read(given), given.GetRequiredValue(files));
            var readings = paths.Select(path => SeriesReader.Read(path, input.Read(given))).ToList();
            var submission = new Submission
            {
                Id = "local",
                Name = Path.GetFileNameWithoutExtension(paths[0]),
                Settings = settings,
                Series = [.. readings.Select((reading, i) => paths.Length > 1 ? reading.Series with { Name = Path.GetFileNameWithoutExtension(paths[i]) } : reading.Series)],
            }.Checked();

            using var folder = RunFolder.Create(given.GetValue(output), submission, given.GetValue(overwrite));
            foreach (var reading in readings)
            {
                Messages.Note(string.Join(' ', reading.Notes.Prepend($"Read {reading.Description}.")));
            }

            var record = new RunRecord { Inputs = [.. readings.Select(reading => reading.Description)] };
            return await LocalRun.Complete(folder, submission, record, iterations: null, options, interrupted);
        });
        return command;
    }
}
