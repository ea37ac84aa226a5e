using Akka.Actor;
using SdeCluster.Coordinator.Aggregation;
using SdeCluster.Coordinator.Monitoring;
using SdeCluster.Coordinator.Sweeps;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Routing;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage;
using Refusal = SdeCluster.Protocol.Answer.Types.Refusal;
using Subject = SdeCluster.Protocol.Query.Types.Subject;

namespace SdeCluster.Coordinator;

/// <summary>Works with sweeps from inside a process of the cluster.</summary>
internal sealed class SweepService(
    IActorRef coordinator,
    NodeServices services,
    CoordinatorServices process,
    TimeSpan patience
) : ISweeps
{
    private readonly CoordinatorLink _link = new(coordinator, process.Database, patience);

    public Outage? Outage => process.Database.Outage;

    public Task<SweepStatus> Submit(Submission submission, CancellationToken cancellation) =>
        Submit(submission, default, cancellation);

    public async Task<SweepStatus> Submit(
        Submission submission,
        SweepHandling handling,
        CancellationToken cancellation
    ) => WithOutage(await new SweepIntake(_link, services).Submit(submission, Allowed(handling), cancellation));

    public Task<SweepStatus> Handle(string sweep, SweepHandling handling, CancellationToken cancellation) =>
        AskStatus(
            new SweepRequest { Sweep = sweep, Handle = Allowed(handling).Pack() ?? new Handling() },
            cancellation
        );

    /// <summary>Returns once the deletion is on record. The rows go a moment later.</summary>
    public async Task Delete(string sweep, CancellationToken cancellation)
    {
        var identity = await _link.IdentityOf(sweep, cancellation);
        if (identity is { Fingerprint: null, Generation: > 0 })
        {
            return;
        }

        var request = new SweepRequest
        {
            Sweep = sweep,
            Delete = new SweepDeleted { Generation = Held(sweep, identity).Generation },
        };
        CoordinatorLink.Accepted(await _link.Send(request, cancellation));
    }

    /// <summary>Null if no sweep has this id.</summary>
    public async Task<string?> FingerprintOf(string sweep, CancellationToken cancellation) =>
        (await _link.IdentityOf(sweep, cancellation)).Fingerprint;

    public Task<SweepStatus> Status(string sweep, CancellationToken cancellation) =>
        AskStatus(new Query { Sweep = sweep }, cancellation);

    /// <summary>The coordinator gives a page at a time, and this gathers as many as are asked for.</summary>
    public async Task<SweepPage> List(SweepListing listing, CancellationToken cancellation)
    {
        List<SweepStatus> found = [];
        var rest = listing.Checked();
        while (true)
        {
            var query = new Query { Subject = Subject.Sweeps, ListingJson = Json.Write(rest) };
            var page = await Ask<SweepPage>(query, cancellation);
            found.AddRange(page.Sweeps.Select(WithOutage));
            rest = rest with { Offset = rest.Offset + page.Sweeps.Count, Limit = rest.Limit - page.Sweeps.Count };
            if (rest.Offset >= page.Total || rest.Limit == 0)
            {
                // A sweep submitted meanwhile pushes another onto the next page too.
                return page with { Sweeps = [.. found.DistinctBy(sweep => sweep.Id)] };
            }
        }
    }

    /// <summary>It answers in an outage too, since that is when it is needed most.</summary>
    public async Task<ClusterStatus> Cluster(CancellationToken cancellation)
    {
        ClusterLoad? load = null;
        try
        {
            load = await Load(cancellation);
        }
        catch (DatabaseAwayException)
        {
            // The members are known without it.
        }

        var events = await Events(ClusterLog.MostRecent, cancellation);
        return new ClusterStatus(process.Members.Rows(load), events) { DatabaseOutage = Outage };
    }

    public Task<ClusterLoad> Load(CancellationToken cancellation) =>
        Ask<ClusterLoad>(new Query { Subject = Subject.Cluster }, cancellation);

    /// <summary>The latest first.</summary>
    public Task<List<RecentEvent>> Events(int count, CancellationToken cancellation) =>
        process.Events.Latest(count, asksDatabase: Outage is null, cancellation);

    public Task<List<LoadSample>> LoadOverTime(CancellationToken cancellation) =>
        Ask<List<LoadSample>>(new Query { Subject = Subject.LoadOverTime }, cancellation);

    public Task<IReadOnlyList<ChainStatus>> RunningChains(string sweep, CancellationToken cancellation) =>
        Ask<IReadOnlyList<ChainStatus>>(new Query { Subject = Subject.RunningChains, Sweep = sweep }, cancellation);

    public Task<SweepStatus> Pause(string sweep, CancellationToken cancellation) =>
        AskStatus(new SweepRequest { Sweep = sweep, Pause = new SweepPaused() }, cancellation);

    public Task<SweepStatus> Cancel(string sweep, CancellationToken cancellation) =>
        AskStatus(new SweepRequest { Sweep = sweep, Cancel = new SweepCancelled() }, cancellation);

    public async Task<Submission> Input(string sweep, CancellationToken cancellation)
    {
        var (key, inputKey) = await KeysOf(sweep, cancellation);
        var status = await Status(sweep, cancellation);
        var inputs = new List<SeriesInput>();
        for (var series = 0; series < status.Series.Count; series++)
        {
            inputs.Add(await ReadBlob<SeriesInput>(sweep, BlobStore.InputId(key, series, inputKey)));
        }

        var submission = new Submission
        {
            Id = sweep,
            Name = status.Name,
            Settings = inputs[0].Settings,
            Series = [.. inputs.Select(input => input.Series)],
            Joint = status.Joint,
            Study = status.Study,
        };
        return submission with { FormatVersion = submission.LowestFormat(submission.Settings) };
    }

    public async Task<SharedChanges> Shared(string sweep, CancellationToken cancellation)
    {
        if (!(await Status(sweep, cancellation)).Joint)
        {
            throw new RefusedException(
                Refusal.Conflict,
                $"Sweep '{sweep}' is not joint, so its series share no changes. Submit them with --joint."
            );
        }

        var (key, inputKey) = await KeysOf(sweep, cancellation);
        return await ReadBlob<SharedChanges>(sweep, BlobStore.SharedId(key, inputKey));
    }

    public Task<SweepStatus> Resume(string sweep, Continuation continuation, CancellationToken cancellation) =>
        AskStatus(
            new SweepRequest
            {
                Sweep = sweep,
                Resume = new SweepResumed
                {
                    Iterations = continuation.Iterations ?? 0,
                    TimeLimitSeconds = continuation.Checked().TimeLimit ?? 0,
                },
            },
            cancellation
        );

    public async Task<ReadOnlyMemory<byte>> Result(string sweep, int series, CancellationToken cancellation)
    {
        var query = new Query
        {
            Subject = Subject.Series,
            Sweep = sweep,
            Index = series,
        };
        var (key, _) = await KeysOf(sweep, cancellation);
        var wanted = await Ask<SeriesStatus>(query, cancellation);
        if (!wanted.Published)
        {
            throw new RefusedException(
                Refusal.Conflict,
                $"Sweep '{sweep}' has not finished. `sde status` shows its progress."
            );
        }

        if (wanted.Error is not null)
        {
            throw new RefusedException(Refusal.Conflict, $"The series has no result. {wanted.Error}");
        }

        return await Blob(sweep, BlobStore.ResultId(key, series));
    }

    public async Task<IReadOnlyList<ReplicateResult>> Replicates(string sweep, CancellationToken cancellation)
    {
        var status = await Status(sweep, cancellation);
        if (status.Study is null)
        {
            return [];
        }

        var (key, _) = await KeysOf(sweep, cancellation);
        var replicates = new List<ReplicateResult>();
        foreach (var (s, series) in status.Series.Index())
        {
            if (series.HasResult)
            {
                replicates.Add(await ReadBlob<ReplicateResult>(sweep, BlobStore.ResultId(key, s)));
            }
        }

        return replicates;
    }

    public async Task<string> Draws(string sweep, int series, int chain, CancellationToken cancellation)
    {
        var status = await Status(sweep, cancellation);
        if (status.Study is not null)
        {
            throw new RefusedException(
                Refusal.Conflict,
                "A study keeps scores, not draws. Simulate a series and run it by itself."
            );
        }

        var json = await Result(sweep, series, cancellation);
        var result = Json.Read<SweepResult>(json.Span);
        var optimal = new ModelId(result.Optimal.Kernel!.Value, result.Optimal.Bases ?? 0, result.Likelihood);
        var (analysis, posterior) = await PosteriorOf(status, series, optimal);
        if (chain < 0 || chain >= posterior.Chains.Count)
        {
            throw new RefusedException(Refusal.NotFound, $"The optimal model has {posterior.Chains.Count} chains.");
        }

        return Formats.Writing.StanCsv.Of(analysis, posterior, chain);
    }

    /// <summary>Each stay names its node by the address of that node's row.</summary>
    public async Task<List<Stint>> Timeline(CancellationToken cancellation)
    {
        var stints = await Ask<List<Stint>>(new Query { Subject = Subject.Timeline }, cancellation);
        return stints.ConvertAll(stint => stint with { Node = process.Members.AddressOf(stint.Node) ?? stint.Node });
    }

    public Task<SeriesGrid> Grid(string sweep, int series, CancellationToken cancellation) =>
        Ask<SeriesGrid>(
            new Query
            {
                Subject = Subject.Grid,
                Sweep = sweep,
                Index = series,
            },
            cancellation
        );

    public Task<ChainStatus> Chain(string sweep, int chain, CancellationToken cancellation) =>
        Ask<ChainStatus>(
            new Query
            {
                Subject = Subject.Chain,
                Sweep = sweep,
                Index = chain,
            },
            cancellation
        );

    public async Task<SeriesInput> InputOf(string sweep, int series)
    {
        var (key, inputKey) = await KeysOf(sweep, CancellationToken.None);
        return await ReadBlob<SeriesInput>(sweep, BlobStore.InputId(key, series, inputKey));
    }

    /// <summary>The stored draws of a model that has been summarised.</summary>
    public async Task<(Analysis Analysis, ModelPosterior Posterior)> PosteriorOf(
        SweepStatus sweep,
        int series,
        ModelId model
    )
    {
        var (key, inputKey) = await KeysOf(sweep.Id, CancellationToken.None);
        var analysis = await services.Analyses.Get(key, series, inputKey, sweep.Iterations);
        var posterior = await new Publisher(services).Load(analysis, ModelKey.Of(key, series, model));
        return (analysis, posterior);
    }

    public async Task<(Analysis Analysis, Fit Fit)> FitOf(SweepStatus sweep, int series, ModelId model)
    {
        var (analysis, posterior) = await PosteriorOf(sweep, series, model);
        var fit = await services.Compute.Run(() => new FitBuilder(analysis, brief: true).Build(posterior));
        return (analysis, fit);
    }

    private static SweepIdentity Held(string sweep, SweepIdentity identity) =>
        identity.Fingerprint is null
            ? throw new RefusedException(Refusal.NotFound, SweepRules.NotFound(sweep, identity.Generation).Text)
            : identity;

    private SweepHandling Allowed(SweepHandling handling)
    {
        if (handling.Notify is { Length: > 0 } address)
        {
            process.Upkeep.Notify.Checked(address);
        }

        return handling;
    }

    // No chain gets far without the database, so no time can be foreseen.
    private SweepStatus WithOutage(SweepStatus status) =>
        Outage is { } outage ? status with { DatabaseOutage = outage, SecondsLeft = null } : status;

    private async Task<(string Key, string InputKey)> KeysOf(string sweep, CancellationToken cancellation)
    {
        var identity = Held(sweep, await _link.IdentityOf(sweep, cancellation));
        return (new SweepKey(sweep, identity.Generation).ToString(), identity.InputKey);
    }

    private async Task<ReadOnlyMemory<byte>> Blob(string sweep, string id)
    {
        try
        {
            return await services.Blobs.Get(id);
        }
        catch (InvalidDataException)
        {
            // If the sweep has just been deleted, this says so.
            await KeysOf(sweep, CancellationToken.None);
            throw;
        }
    }

    private async Task<T> ReadBlob<T>(string sweep, string id) => Json.Read<T>((await Blob(sweep, id)).Span);

    private async Task<SweepStatus> AskStatus(object request, CancellationToken cancellation) =>
        WithOutage(await Ask<SweepStatus>(request, cancellation));

    private Task<T> Ask<T>(object request, CancellationToken cancellation) => _link.Ask<T>(request, cancellation);
}
