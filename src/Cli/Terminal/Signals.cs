using System.Runtime.InteropServices;

namespace SdeCluster.Cli.Terminal;

/// <summary>
/// Ctrl-C or SIGTERM asks for a clean stop. The same signal again ends the process at once, which loses nothing stored.
/// The other does not, since a parent that passes on an interrupt cannot know whether its child has had it too.
/// </summary>
internal sealed class Signals : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly HashSet<PosixSignal> _received = [];
    private readonly PosixSignalRegistration[] _registrations;

    public Signals() =>
        _registrations = [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal),
        ];

    /// <summary>SIGTERM is how a service is meant to end, so it is a success.</summary>
    public static int ServiceExitCode { get; private set; } = ExitCode.Success;

    public CancellationToken Stop => _stop.Token;

    public void Dispose()
    {
        Array.ForEach(_registrations, registration => registration.Dispose());
        _stop.Dispose();
    }

    private void OnSignal(PosixSignalContext signal)
    {
        lock (_received)
        {
            signal.Cancel = _received.Add(signal.Signal);
        }

        ServiceExitCode = signal.Signal == PosixSignal.SIGINT ? ExitCode.Interrupted : ExitCode.Success;
        _ = _stop.CancelAsync();
    }
}
