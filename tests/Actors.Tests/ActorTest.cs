using System.Collections.Concurrent;
using Akka.Actor;
using Akka.TestKit.Xunit2;
using SdeCluster.ChainNode;
using SdeCluster.Coordinator;
using SdeCluster.Coordinator.Services;
using SdeCluster.Hosting;
using SdeCluster.Inference;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Storage;
using SdeCluster.Storage.Databases;

[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace SdeCluster.Actors.Tests;

/// <summary>The product's actor system on a real SQLite file, with one series stored as sweep "s".</summary>
public abstract class ActorTest : TestKit
{
    protected static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private static readonly ConcurrentDictionary<int, List<DrawsMade>> s_batches = [];

    private readonly TemporaryFolder _folder;
    private readonly SqliteDatabase _database;
    private readonly ComputeThreads _compute = new(1);

    protected ActorTest()
        : this(new TemporaryFolder()) { }

    private ActorTest(TemporaryFolder folder)
        : this(folder, new SqliteDatabase(folder.Path)) { }

    private ActorTest(TemporaryFolder folder, SqliteDatabase database)
        : base(NodeSystem.Create(new(), database))
    {
        (_folder, _database) = (folder, database);
        var blobs = new BlobStore(Sys);
        Services = new(_compute, blobs);
        Process = new(database, new());
        blobs
            .Put(BlobStore.InputId("s", 0, inputKey: ""), Json.WriteBytes(new SeriesInput(Series, Settings)))
            .GetAwaiter()
            .GetResult();
        Services
            .Problems.Put("s", 0, key: "", inputKey: "", new LoadedProblem(Models, Case: null))
            .GetAwaiter()
            .GetResult();
    }

    internal static TimeSeries Series { get; } = new(Repository.ReferenceSeries("regimes-190"));

    internal static SweepSettings Settings { get; } =
        SettingsRules.Resolve(
            new()
            {
                Preset = Preset.Paper,
                Bases = [30],
                Chains = 2,
                Iterations = 40_000,
                BurnIn = 100,
                KeptDraws = 100_000,
                Likelihood = Likelihood.Whittle,
            }
        );

    internal static ModelSet Models { get; } = new(Problem.Prepare(Series, Settings));

    internal static ModelKey Model { get; } = ModelKey.Of("s", 0, problem: "", new(Kernel.Spline, 30));

    internal NodeServices Services { get; }

    internal IDatabase Database => _database;

    internal CoordinatorServices Process { get; }

    internal static ChainKey Chain(int replicate) => new() { Model = Model, Replicate = replicate };

    /// <summary>A chain's batches, made without actors.</summary>
    internal static List<DrawsMade> Batches(int replicate) => s_batches.GetOrAdd(replicate, MakeBatches);

    private static List<DrawsMade> MakeBatches(int replicate)
    {
        var slicer = new ChainSlicer(Models, Chain(replicate), Settings.ChainLength, null);
        var batches = new List<DrawsMade>();
        while (batches.LastOrDefault()?.To != Settings.ChainLength)
        {
            batches.Add(slicer.Advance(TimeSpan.FromHours(1), checkpoint: false).Batch);
        }

        return batches;
    }

    /// <summary>Unless it really prepares, every series is said at once to have the problem that is stored for "s".</summary>
    internal (IActorRef Actor, SweepService Sweeps) StartCoordinator(IActorRef aggregators, bool reallyPrepares = false)
    {
        var process = Process;
        var others = aggregators;
        aggregators = reallyPrepares ? others : Sys.ActorOf(Props.Create(() => new AlreadyPrepared(others)));
        var actor = Sys.ActorOf(Props.Create(() => new CoordinatorActor(aggregators, process)));
        return (actor, new(actor, Services, process, Patience));
    }

    internal async Task SubmitAndPrepare(SweepService sweeps, Submission submission)
    {
        await sweeps.Submit(submission, default);
        await Until(async () => (await sweeps.Status(submission.Id, default)).Prepared > 0);
    }

    protected Task Until(Func<Task<bool>> condition) =>
        AwaitConditionAsync(condition, Patience, TimeSpan.FromMilliseconds(50));

    protected void Kill(IActorRef actor)
    {
        var watcher = CreateTestProbe();
        watcher.Watch(actor);
        Sys.Stop(actor);
        watcher.ExpectTerminated(actor, Patience);
    }

    protected override void Dispose(bool disposing)
    {
        base.Dispose(disposing);
        _compute.Dispose();
        _database.Dispose();
        _folder.Dispose();
    }

    private sealed class AlreadyPrepared : ReceiveActor
    {
        public AlreadyPrepared(IActorRef aggregators)
        {
            Receive<PrepareSeries>(request =>
                Sender.Tell(
                    new PreparingEnded
                    {
                        Sweep = request.Sweep,
                        Outcome = new() { First = request.First, Count = request.Count },
                    }
                )
            );
            ReceiveAny(aggregators.Forward);
        }
    }
}
