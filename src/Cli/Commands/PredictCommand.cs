using System.CommandLine;
using SdeCluster.Cli.Terminal;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Cli.Commands;

/// <summary><c>sde predict</c>: the samples that an earlier run's series lacks.</summary>
internal static class PredictCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "The folder of one series, such as airline-sde." };
        var ahead = Options.Whole(
            "--ahead",
            "Predict this many samples after the last. Default: a tenth of the series, unless --gaps is given."
        );
        var gaps = Options.Flag("--gaps", "Predict the missing samples. Without either option they come too.");
        var output = Options.Text("--out", "The CSV file to write. Default: standard output.", "FILE");
        var overwrite = Options.Flag("--overwrite", "Replace that file if it exists.");
        var command = new Command(
            "predict",
            "Give the fitted mean and the series, with 95% bands, ahead or in the gaps."
        )
        {
            folder,
            ahead,
            gaps,
            output,
            overwrite,
        };
        command.SetAction(given =>
        {
            var (source, path) = (given.GetRequiredValue(folder), given.GetValue(output));
            SettingsRules.Require(
                !Path.Exists(path) || given.GetValue(overwrite),
                $"{path} exists. Choose another --out, or replace it with --overwrite."
            );
            var result = ResultFiles.Read(source);
            var count = given.GetValue(ahead) ?? (given.GetValue(gaps) ? null : result.Series.Length / 10);
            var table = PredictionTable.Of(
                source,
                result,
                given.GetValue(gaps) || given.GetValue(ahead) is null,
                count
            );
            if (result.Settings.Transforms.Count > 0)
            {
                Messages.Note(
                    $"These are of the series after {string.Join(',', result.Settings.Transforms.Select(Names.Of))}."
                );
            }

            if (result.Mean!.Regressors.Count > 0)
            {
                Messages.Note("Where the regressors are unknown, their effects are taken at their average.");
            }

            if (path is null)
            {
                Messages.Results([
                    table.Header,
                    .. table.Rows.Select(row => string.Join(',', row.Select(CsvFile.Cell))),
                ]);
                return;
            }

            CsvFile.Write(path, table.Header, table.Rows);
            Messages.Results([$"The predictions are in {path}."]);
        });
        return command;
    }
}
