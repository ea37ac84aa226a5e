using System.CommandLine;
using System.Runtime.InteropServices;
using SdeCluster.Cli.Commands;
using SdeCluster.Cli.Terminal;
using SdeCluster.Coordinator;
using SdeCluster.Inference;

namespace SdeCluster.Cli;

/// <summary>Parses the command line, and turns every failure into one message and an exit code.</summary>
internal static class Program
{
    private static async Task<int> Main(string[] arguments)
    {
        var root = new RootCommand("Bayesian spectra and change points of time series.") { RunCommand.Create(), ResumeCommand.Create() };
        var parsed = root.Parse(arguments.Length > 0 ? arguments : ["--help"], new() { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
        if (Usage.Mistake(parsed) is { } mistake)
        {
            Messages.Error(mistake);
            return ExitCode.BadInput;
        }

        // The first signal asks for a clean stop. A second one ends the process at once, which loses nothing stored.
        using var interrupted = new CancellationTokenSource();
        void OnSignal(PosixSignalContext signal)
        {
            signal.Cancel = !interrupted.IsCancellationRequested;
            _ = interrupted.CancelAsync();
        }

        using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
        using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
        try
        {
            return await parsed.InvokeAsync(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }, interrupted.Token);
        }
        catch (OperationCanceledException) when (interrupted.IsCancellationRequested)
        {
            return ExitCode.Interrupted;
        }
        catch (Exception error)
        {
            Messages.Error(error.Message);
            if (arguments.Contains("--verbose"))
            {
                Console.Error.WriteLine(error);
            }

            return error is InvalidInputException or RefusedException ? ExitCode.BadInput : ExitCode.Failure;
        }
    }
}
