using System.Runtime.InteropServices;
using System.Text.Json;
using SdeCluster.Formats.Reading;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference.Results;
using SdeCluster.Protocol;

namespace SdeCluster.Storage.Runs;

/// <summary>One process's work on a run.</summary>
public sealed record Invocation(
    string Command,
    string WorkingFolder,
    string Version,
    string Host,
    string Platform,
    int Threads,
    DateTimeOffset Started
)
{
    /// <summary>Null if the process was killed.</summary>
    public double? Seconds { get; init; }

    public double? CpuSeconds { get; init; }

    public long? PeakMemoryBytes { get; init; }

    public static Invocation Now(int threads) =>
        new(
            Shell.Command(Environment.GetCommandLineArgs().Skip(1)),
            Environment.CurrentDirectory,
            Compatibility.Version,
            Environment.MachineName,
            $"{RuntimeInformation.RuntimeIdentifier}, {RuntimeInformation.FrameworkDescription}",
            threads,
            DateTimeOffset.UtcNow
        );
}

/// <summary>run.json: the clock times, paths and hosts that result.json leaves out.</summary>
public sealed record RunRecord
{
    public const string FileName = "run.json";

    public int FormatVersion { get; init; } = 1;

    /// <summary>How each series was read.</summary>
    public IReadOnlyList<string> Inputs { get; init; } = [];

    public IReadOnlyList<SkippedSeries> Skipped { get; init; } = [];

    /// <summary>The coordinator that holds the sweep, or null if it runs in this folder.</summary>
    public string? Server { get; init; }

    /// <summary>The results were last fetched before every series had finished, so fetching them again may replace them.</summary>
    public bool Partial { get; init; }

    public IReadOnlyList<Invocation> Invocations { get; init; } = [];

    /// <summary>The record is only a log, so a run goes on without it.</summary>
    public static RunRecord Read(RunFolder folder)
    {
        try
        {
            return Json.Read<RunRecord>(File.ReadAllBytes(folder.PathOf(FileName)));
        }
        catch (Exception error) when (error is FileNotFoundException or JsonException)
        {
            return new RunRecord();
        }
    }

    /// <summary>The command that started the run, then the one that extended it if any. Null if the results were only fetched.</summary>
    public string? CommandToRepeat(string? extension) =>
        Inputs.Count > 0 && Invocations is [var first, ..] ? $"{first.Command}\n{extension}".TrimEnd() : null;

    public RunRecord Begin(int threads) => this with { Invocations = [.. Invocations, Invocation.Now(threads)] };

    public RunRecord End()
    {
        var last = Invocations[^1];
        var seconds = Math.Round((DateTimeOffset.UtcNow - last.Started).TotalSeconds, 2);
        using var process = System.Diagnostics.Process.GetCurrentProcess();
        last = last with
        {
            Seconds = seconds,
            CpuSeconds = Math.Round(Environment.CpuUsage.TotalTime.TotalSeconds, 2),
            PeakMemoryBytes = process.PeakWorkingSet64,
        };
        return this with { Invocations = [.. Invocations.SkipLast(1), last] };
    }

    public void Write(RunFolder folder) => AtomicFile.Write(folder.PathOf(FileName), Json.WriteBytes(this));
}
