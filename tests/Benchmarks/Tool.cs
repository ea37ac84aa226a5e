using System.Diagnostics;
using SdeCluster.EndToEnd.Tests;
using SdeCluster.Inference.Results;
using SdeCluster.Storage.Runs;

namespace SdeCluster.Benchmarks;

/// <summary>What one whole process cost, and what it left.</summary>
internal sealed record Cost(
    double Seconds,
    double CpuSeconds,
    double Megabytes,
    SweepResult Result,
    Dictionary<string, double> FileMegabytes
);

/// <summary>The tool under measurement: an installed one, which is compiled ahead of time, or else the one built beside the benchmarks.</summary>
internal sealed class Tool(string installedIn)
{
    public string Folder { get; } =
        installedIn is null
            ? AppContext.BaseDirectory
            : Path.GetDirectoryName(Directory.GetFiles(installedIn, "sde.dll", SearchOption.AllDirectories)[0]);

    public static double Time(params string[] command)
    {
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(
            new ProcessStartInfo(command[0], command[1..])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        );
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        process.WaitForExit();
        return process.ExitCode == 0
            ? clock.Elapsed.TotalSeconds
            : throw new InvalidOperationException(output.Result + errors.Result);
    }

    public double Start(params string[] arguments) =>
        Time([Child.Dotnet, Path.Combine(Folder, "sde.dll"), .. arguments]);

    public Cost Run(string series, string options)
    {
        using var folder = new TemporaryFolder();
        var seconds = Start([
            "run",
            series,
            "--out",
            folder.Path,
            .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        ]);
        var invocation = Json.Read<RunRecord>(File.ReadAllBytes(folder["run.json"])).Invocations[0];
        return new(
            seconds,
            invocation.CpuSeconds.Value,
            invocation.PeakMemoryBytes.Value / 1e6,
            Json.Read<SweepResult>(File.ReadAllBytes(folder["result.json"])),
            new DirectoryInfo(folder.Path).GetFiles().ToDictionary(file => file.Name, file => file.Length / 1e6)
        );
    }
}
