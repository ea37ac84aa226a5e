using System.CommandLine;
using SdeCluster.Cli.Terminal;
using SdeCluster.Formats.Reports;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Cli.Commands;

/// <summary><c>sde report</c>: one series' report as a file that stands alone.</summary>
internal static class ReportCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "The folder of one series, such as results/lead-1." };
        var output = Options.Text("--out", "The file to write. Default: a new one named after that folder.", "FILE");
        var overwrite = Options.Flag("--overwrite", "Replace that file if it exists.");
        var command = new Command("report", "Save one series' report as a single file, to send or to keep.")
        {
            folder,
            output,
            overwrite,
        };
        command.SetAction(given =>
        {
            var source = given.GetRequiredValue(folder);
            var name = FolderNames.Safe(new DirectoryInfo(source).Name);
            var unused = FolderNames.Numbered(name).Select(stem => $"{stem}.html").First(file => !Path.Exists(file));
            var path = given.GetValue(output) ?? unused;
            SettingsRules.Require(
                !Path.Exists(path) || given.GetValue(overwrite),
                $"{path} exists. Choose another --out, or replace it with --overwrite."
            );
            PlottingLibrary.WriteWholeReport(source, path);
            Messages.Results([$"The report is in {path}."]);
        });
        return command;
    }
}
