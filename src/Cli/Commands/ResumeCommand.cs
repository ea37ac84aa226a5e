using System.CommandLine;
using SdeCluster.Cli.Runs;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Cli.Commands;

/// <summary><c>sde resume</c>: finishes or extends a run.</summary>
internal static class ResumeCommand
{
    public static Command Create()
    {
        var run = new Argument<string>("DIR") { Description = "The --out folder of the run." };
        var iterations = Options.Whole("--iterations", "Extend every chain to this many iterations in all. The burn-in stays as it was.");
        var process = new ProcessOptions();
        var command = new Command("resume", "Finish an interrupted run, or extend a finished one.") { run }.With([iterations, .. process.All]);
        command.SetAction(async (given, interrupted) =>
        {
            var options = process.Read(given);
            SettingsRules.Within(iterations.Name, given.GetValue(iterations) ?? 1, 1, SettingsRules.MostIterations);
            using var folder = RunFolder.Open(given.GetRequiredValue(run));
            return await LocalRun.Complete(folder, folder.ReadSubmission(), RunRecord.Read(folder), given.GetValue(iterations), options, interrupted);
        });
        return command;
    }
}
