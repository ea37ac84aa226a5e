using System.CommandLine;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Cli.Commands;

/// <summary><c>sde simulate</c>: writes a realisation of a process with a known spectrum.</summary>
internal static class SimulateCommand
{
    public static Command Create()
    {
        var truth = new TruthOptions();
        var seed = Options.Long("--seed", "The same seed gives the same series. Default: 1.");
        var output = Options.Text("--out", "The file to write, one number a line. Default: standard output.", "FILE");
        var spectrum = Options.Text(
            "--spectrum",
            "Also write the true log PSD, without lines, to this CSV file.",
            "FILE"
        );
        var overwrite = Options.Flag("--overwrite", "Replace those files if they exist.");
        var command = new Command(
            "simulate",
            "Generate a series of known spectrum: stationary, piecewise or time-varying, with or without lines."
        ).With([.. truth.All, seed, output, spectrum, overwrite]);
        command.SetAction(given =>
        {
            var process = truth.Read(given);
            foreach (var path in new[] { given.GetValue(output), given.GetValue(spectrum) }.OfType<string>())
            {
                SettingsRules.Require(
                    given.GetValue(overwrite) || !File.Exists(path),
                    $"{path} exists. Choose another name, or add --overwrite."
                );
                SettingsRules.Require(
                    path != ""
                        && !Directory.Exists(path)
                        && Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))),
                    $"Cannot write '{path}'. Name a file in a folder that exists."
                );
            }

            var text = string.Concat(process.Simulate(new(given.GetValue(seed) ?? 1)).Select(value => $"{value:R}\n"));
            if (given.GetValue(output) is { } file)
            {
                AtomicFile.WriteText(file, text);
            }
            else
            {
                Console.Out.Write(text);
            }

            if (given.GetValue(spectrum) is { } table)
            {
                CsvFile.Write(
                    table,
                    "segment,sample,frequency,log_psd",
                    process
                        .Probes()
                        .SelectMany(probe =>
                            CurveBand
                                .FourierFrequencies(process.Pieces[probe.Piece].Length)
                                .Select(frequency =>
                                    new object?[]
                                    {
                                        probe.Piece + 1,
                                        probe.Sample + 1,
                                        frequency,
                                        probe.Law.LogPsd(frequency),
                                    }
                                )
                        )
                );
            }
        });
        return command;
    }
}
