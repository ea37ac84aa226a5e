using System.Net;
using System.Net.Sockets;

namespace SdeCluster.EndToEnd.Tests.Cluster;

/// <summary>What a test needs from the machine. Without it the test is reported as skipped, which fails `.ci/run`.</summary>
internal static class Needs
{
    private static int s_nextPort = 20_000 + (Environment.ProcessId % 100 * 100);

    public static void Root(params string[] programs)
    {
        Skip.IfNot(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "Needs root on Linux.");
        Assert.All(programs.Select(Program).ToList(), Assert.NotNull);
    }

    public static string Program(string name)
    {
        var found = Environment
            .GetEnvironmentVariable("PATH")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
        Skip.If(found is null, $"Needs {name}.");
        return found;
    }

    /// <summary>A free port below the range that the system hands out, so that nothing else takes it before it is used.</summary>
    public static int Port()
    {
        while (true)
        {
            try
            {
                var port = Interlocked.Increment(ref s_nextPort);
                using var listener = new TcpListener(IPAddress.Loopback, port);
                listener.Start();
                return port;
            }
            catch (SocketException) { }
        }
    }
}
