using System.CommandLine;
using SdeCluster.Cli.Terminal;
using SdeCluster.Formats.Studies;
using SdeCluster.Protocol;

namespace SdeCluster.Cli.Commands;

/// <summary><c>sde study</c>: fits simulated series, and scores the fits against the truth.</summary>
internal static class StudyCommand
{
    public static Command Create()
    {
        var source = new Argument<string>("NAME|FILE")
        {
            Description = $"A TOML file, or a built-in study: {string.Join(", ", StudyFile.BuiltIn)}.",
        };
        var replicates = Options.Whole("--replicates", "Simulated series a process.");
        var show = Options.Flag("--show", "Print the study's TOML, to start one of your own from, and run nothing.");
        var (sweep, launcher) = (new SweepOptions(study: true), new Launcher());
        var command = new Command(
            "study",
            "Run a simulation study against known spectra. An option overrides the study's own setting, which takes the place of the default."
        )
        {
            source,
        }.With([replicates, show, .. launcher.OutputOptions, .. sweep.Models, .. launcher.PlaceOptions]);
        command.SetAction(
            async (given, interrupted) =>
            {
                var study = StudyFile.Load(given.GetRequiredValue(source));
                if (given.GetValue(show))
                {
                    Console.Out.Write(study.Text);
                    return ExitCode.Success;
                }

                var settings = sweep.Read(given, study.Settings);
                var design = (
                    study.Design with
                    {
                        Replicates = given.GetValue(replicates) ?? study.Design.Replicates,
                        AlsoExact = sweep.BothLikelihoods(given) ?? study.Design.AlsoExact,
                    }
                ).Checked(Submission.MostSeries);
                var submission = new Submission
                {
                    Id = "study",
                    Name = study.Name,
                    Settings = settings,
                    Study = design,
                    Series = [.. design.Simulate(settings.Seed)],
                };
                var processes = string.Join(
                    ", ",
                    design.Processes.Select(process => $"{process.Name} at n = {process.Length}")
                );
                return await launcher.Launch(
                    given,
                    submission.Checked(),
                    new() { Inputs = [$"Simulated {design.Replicates} replicates of {processes}."] },
                    interrupted
                );
            }
        );
        return command;
    }
}
