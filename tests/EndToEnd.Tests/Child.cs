using System.Collections.Concurrent;
using System.Diagnostics;

// Much of a test is waiting for a process or a timer, so a few classes run at once.
[assembly: CollectionBehavior(MaxParallelThreads = 3)]
[assembly: AssemblyTrait("Category", "Slow")]

namespace SdeCluster.EndToEnd.Tests;

/// <summary>A real process that a test has started, and ends when it is disposed.</summary>
internal sealed class Child : IDisposable
{
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly Process _process;
    private readonly ConcurrentQueue<string> _output = [];
    private readonly ConcurrentQueue<string> _errors = [];

    public Child(IEnumerable<string> command, string folder = null, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(command.First(), command.Skip(1))
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            RedirectStandardInput = true,
            WorkingDirectory = folder,
        };
        foreach (var (name, value) in environment)
        {
            start.Environment[name] = value;
        }

        _process = Process.Start(start);
        _process.OutputDataReceived += (_, line) => Keep(_output, line);
        _process.ErrorDataReceived += (_, line) => Keep(_errors, line);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public static string Dotnet { get; } = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    /// <summary>The command that starts the tool: the installed one that SDE_TEST_TOOL names, or else the one built beside the tests.</summary>
    public static string[] Tool { get; } =
        Environment.GetEnvironmentVariable("SDE_TEST_TOOL") is { Length: > 0 } installed
            ? [installed]
            : [Dotnet, Path.Combine(AppContext.BaseDirectory, "sde.dll")];

    public string Output => string.Concat(_output);

    public string Errors => string.Concat(_errors);

    public StreamWriter Input => _process.StandardInput;

    public bool HasExited => _process.HasExited;

    public static Child Sde(params string[] arguments) => new([.. Tool, .. arguments]);

    /// <summary>Runs a command to a successful end, and returns its standard output.</summary>
    public static string Run(params string[] command)
    {
        using var child = new Child(command);
        return child.Succeeds().Output;
    }

    public static string RunSde(params string[] arguments) => Run([.. Tool, .. arguments]);

    /// <summary>Polls until a condition holds. The time limit only ends a test that would otherwise hang.</summary>
    public static void Until(Func<bool> condition, Func<string> describe = null)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(25))
        {
            if (clock.Elapsed > Patience)
            {
                Assert.Fail($"Gave up waiting. {describe?.Invoke()}");
            }
        }
    }

    public int Wait()
    {
        Assert.True(_process.WaitForExit(Patience), $"Still running. {Errors}");
        _process.WaitForExit();
        return _process.ExitCode;
    }

    public Child Succeeds()
    {
        var code = Wait();
        Assert.True(code == 0, $"Exit code {code}. {Output} {Errors}");
        return this;
    }

    public Child Says(string words)
    {
        Until(() => Errors.Contains(words) || HasExited, () => Errors);
        if (HasExited)
        {
            Wait();
        }

        Assert.Contains(words, Errors);
        return this;
    }

    public void Signal(string name) => Run("sh", "-c", $"kill -{name} {_process.Id}");

    /// <summary>kill -9.</summary>
    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }

    private static void Keep(ConcurrentQueue<string> lines, DataReceivedEventArgs line)
    {
        if (line.Data is not null)
        {
            lines.Enqueue(line.Data + "\n");
        }
    }
}
