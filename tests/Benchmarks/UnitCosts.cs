using System.Diagnostics;
using Akka.Actor;
using Google.Protobuf;
using SdeCluster.ChainNode;
using SdeCluster.Coordinator.Scheduling;
using SdeCluster.Coordinator.Sweeps;
using SdeCluster.EndToEnd.Tests.Cluster;
using SdeCluster.Hosting;
using SdeCluster.Inference;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Storage;
using SdeCluster.Storage.Databases;

namespace SdeCluster.Benchmarks;

/// <summary>What a node's report, a checkpoint and a batch of draws cost, from which the limits of a large cluster follow.</summary>
internal static class UnitCosts
{
    private const int Threads = 16;

    // As many connections as eight members have, so that commits share their flushes as they do in a cluster.
    private const int Writers = 32;

    public static void Run()
    {
        var problem = Problem.Prepare(
            new(Repository.ReferenceSeries("piecewise-3000")),
            new()
            {
                Preset = Preset.Paper,
                Bases = [40],
                Likelihood = Likelihood.Whittle,
                Iterations = 10_000,
            }
        );
        var key = new ChainKey { Model = Work(chains: 1).Ledger.ModelOf(30) };
        var slice = new ChainSlicer(
            new Inference.Models.ModelSet(problem),
            key,
            problem.Settings.Iterations.Value,
            null
        ).Advance(TimeSpan.FromMinutes(1), checkpoint: true);
        Reports(100, slice);
        Reports(1000, slice);

        using var postgres = new Postgres();
        var database = new PostgresDatabase($"{postgres.Socket};Maximum DrawArchive Size={Writers}");
        using var system = NodeSystem.Create(new(), database);
        database.SetUp(() => Tables.Create(system), CancellationToken.None).Wait();
        Writes(new(system), "checkpoint", slice.Checkpoint.ToByteArray(), distinct: 1000);
        Writes(new(system), "short chain's batch", slice.Batch.ToByteArray(), distinct: 200);
        Writes(new(system), "long chain's batch", slice.Batch.ToByteArray()[..40_000], distinct: int.MaxValue);
    }

    private static SweepWork Work(int chains) =>
        new(
            new(
                new()
                {
                    Sweep = "sweep",
                    Submitted = new()
                    {
                        SettingsJson = Json.Write(
                            SettingsRules.Resolve(
                                new SweepSettings
                                {
                                    Preset = Preset.Paper,
                                    Chains = chains,
                                    Likelihood = Likelihood.Whittle,
                                }
                            )
                        ),
                        SeriesNames = { "x" },
                    },
                }
            )
        );

    // The coordinator's own work, with chains still waiting: parse a report, renew its leases, look for room.
    private static void Reports(int nodes, Slice slice)
    {
        var reports = Enumerable
            .Range(0, nodes)
            .Select(i => new NodeReport { Node = $"node-{i}", Threads = Threads })
            .ToDictionary(report => report.Node);
        var scheduler = new Scheduler(
            new Dictionary<string, SweepWork> { ["sweep"] = Work(chains: 1000) },
            (worker, message) =>
                reports[worker.Id]
                    .Chains.Add(
                        new ChainProgress
                        {
                            Chain = ((RunChain)message).Chain,
                            Moves = { slice.Moves },
                            TraceIterations = { slice.Trace.Select(point => point.Iteration) },
                            Trace = { slice.Trace.Select(point => (float)point.LogPosterior) },
                        }
                    )
        );

        void Receive(byte[] report)
        {
            scheduler.OnReport(NodeReport.Parser.ParseFrom(report), ActorRefs.Nobody, DateTimeOffset.UnixEpoch);
            scheduler.Assign(DateTimeOffset.UnixEpoch);
        }

        reports.Values.ToList().ForEach(report => Receive(report.ToByteArray()));
        var packed = reports.Values.Select(report => report.ToByteArray()).ToList();
        var microseconds = Enumerable
            .Range(0, 5000 / nodes)
            .Select(_ =>
            {
                var clock = Stopwatch.StartNew();
                packed.ForEach(Receive);
                return clock.Elapsed.TotalMicroseconds / nodes;
            })
            .Order()
            .ElementAt(2500 / nodes);
        Console.WriteLine(
            $"A report of {2 * Threads} chains, among {nodes} nodes: {packed[0].Length / 1e3:F1} kB, {microseconds:F0} µs"
        );
    }

    // In a cluster the client's share of a write is spread over the nodes, and only this share is central.
    private static double ServerSeconds() =>
        Process
            .GetProcesses()
            .Where(process => process.ProcessName.StartsWith("postgres", StringComparison.Ordinal))
            .Sum(process => process.TotalProcessorTime.TotalSeconds);

    private static void Writes(BlobStore store, string name, byte[] content, int distinct)
    {
        var (written, clock) = (0, new Stopwatch());
        foreach (var _ in new[] { "warm-up", "timed" })
        {
            var (before, spent) = (written, ServerSeconds());
            clock.Restart();
            Task.WaitAll(
                Enumerable
                    .Range(0, Writers)
                    .Select(async _ =>
                    {
                        while (clock.Elapsed.TotalSeconds < 4)
                        {
                            await store.Put($"{name}-{Interlocked.Increment(ref written) % distinct}", content);
                        }
                    })
            );
            if (before > 0)
            {
                Console.WriteLine(
                    $"A {name}: {content.Length / 1e3:F1} kB; {(written - before) / clock.Elapsed.TotalSeconds:F0} a second, "
                        + $"each taking {1e6 * (ServerSeconds() - spent) / (written - before):F0} µs of PostgreSQL's CPU time"
                );
            }
        }
    }
}
