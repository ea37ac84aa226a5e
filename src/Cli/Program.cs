using System.CommandLine;
using SdeCluster.Cli.Commands;
using SdeCluster.Cli.Terminal;

namespace SdeCluster.Cli;

/// <summary>Parses the command line, and turns every failure into one message and an exit code.</summary>
internal static class Program
{
    private static async Task<int> Main(string[] arguments)
    {
        var root = new RootCommand("Bayesian spectra and change points of time series.");
        Command[] commands =
        [
            RunCommand.Create(),
            InspectCommand.Create(),
            ResumeCommand.Create(),
            ShowCommand.Create(),
            PredictCommand.Create(),
            ReportCommand.Create(),
            StudyCommand.Create(),
            SimulateCommand.Create(),
            MetricsCommand.Create(),
            BenchmarkCommand.Create(),
            ServeCommand.Create(),
            NodeCommand.Create(),
            .. WatchCommands.Create(),
            .. ControlCommands.Create(),
            ResultsCommand.Create(),
            CertsCommand.Create(),
        ];
        Array.ForEach([.. commands, .. ShippedCommands.Create()], root.Add);
        HelpWithExamples.AddTo(root);
        var parsed = root.Parse(
            arguments.Length > 0 ? arguments : ["--help"],
            new() { ResponseFileTokenReplacer = null, EnablePosixBundling = false }
        );
        if (Usage.Mistake(parsed) is { } mistake)
        {
            Messages.Error(mistake);
            return ExitCode.BadInput;
        }

        using var signals = new Signals();
        try
        {
            return await parsed.InvokeAsync(
                new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null },
                signals.Stop
            );
        }
        catch (OperationCanceledException) when (signals.Stop.IsCancellationRequested)
        {
            return ExitCode.Interrupted;
        }
        catch (Exception error)
        {
            Messages.Error(Inference.Messages.Message.Of(error));
            if (arguments.Contains("--verbose"))
            {
                Console.Error.WriteLine(error);
            }

            return ExitCode.Of(error);
        }
    }
}
