using System.CommandLine;
using SdeCluster.Cli.Terminal;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference.Results;
using SdeCluster.Storage.Runs;

namespace SdeCluster.Cli.Commands;

/// <summary><c>sde show</c>: the findings of an earlier run, which it leaves as it is.</summary>
internal static class ShowCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "The folder of one series, such as sunspots-sde." };
        var command = new Command("show", "Print the findings of an earlier run again.") { folder };
        command.SetAction(given =>
        {
            var path = given.GetRequiredValue(folder);
            var result = ResultFiles.Read(path);
            var words = new ToolWords($"sde resume {Shell.Quote(path)}");
            var shown = RunFolder.Exists(path) ? result.In(words) : result;
            Messages.Results(Findings.Lines(shown));
            shown.Warnings.ToList().ForEach(Messages.Warning);
        });
        return command;
    }
}
