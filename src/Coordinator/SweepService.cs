using Akka.Actor;
using SdeCluster.Coordinator.Aggregation;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Partitions.Joint;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage;
using Refusal = SdeCluster.Protocol.Answer.Types.Refusal;
using Subject = SdeCluster.Protocol.Query.Types.Subject;

namespace SdeCluster.Coordinator;

/// <summary>Works with sweeps from inside a process of the cluster.</summary>
internal sealed class SweepService(IActorRef coordinator, NodeServices services, TimeSpan patience) : ISweeps
{
    private static readonly TimeSpan s_askAgainAfter = TimeSpan.FromSeconds(2);

    /// <summary>
    /// Stores the series, then asks the coordinator to record the sweep. Only the coordinator knows which of two
    /// submissions gets an id, so each stores its series under its own fingerprint, and the record names the winner's.
    /// </summary>
    public async Task<SweepStatus> Submit(Submission submission, CancellationToken cancellation)
    {
        submission = submission.Checked();
        var fingerprint = submission.Fingerprint();
        var submit = new SweepSubmitted
        {
            Name = submission.Name,
            SettingsJson = Json.Write(submission.Settings),
            SeriesNames =
            {
                submission.Series.Select((series, s) => Submission.Shorten(series.Name ?? $"series {s + 1}")),
            },
            StudyJson = submission.Study is null ? "" : Json.Write(submission.Study),
            Fingerprint = fingerprint,
            InputKey = fingerprint,
            Joint = submission.Joint,
        };

        var idWasFree = await FindIdentity(submission.Id, cancellation) is null;
        if (idWasFree)
        {
            await StoreInputs(submission, submit.InputKey, cancellation);
        }

        var answer = await Send(new SweepRequest { Sweep = submission.Id, Submit = submit }, cancellation);
        if (idWasFree && answer.Refusal == Refusal.Conflict)
        {
            // Another fingerprint has the id for good, so nothing will ever read these.
            await DeleteInputs(submission, submit.InputKey);
        }

        return Read<SweepStatus>(answer);
    }

    /// <summary>Null if no sweep has this id.</summary>
    public async Task<SweepIdentity?> FindIdentity(string sweep, CancellationToken cancellation)
    {
        var answer = await Send(new Query { Subject = Subject.Identity, Sweep = sweep }, cancellation);
        return answer.Refusal == Refusal.NotFound ? null : Read<SweepIdentity>(answer);
    }

    public Task<SweepStatus> Status(string sweep, CancellationToken cancellation) =>
        Ask<SweepStatus>(new Query { Sweep = sweep }, cancellation);

    public Task<IReadOnlyList<SweepStatus>> List(CancellationToken cancellation) =>
        Ask<IReadOnlyList<SweepStatus>>(new Query { Subject = Subject.Sweeps }, cancellation);

    public Task<ClusterStatus> Cluster(CancellationToken cancellation) =>
        Ask<ClusterStatus>(new Query { Subject = Subject.Cluster }, cancellation);

    public Task<IReadOnlyList<ChainStatus>> RunningChains(string sweep, CancellationToken cancellation) =>
        Ask<IReadOnlyList<ChainStatus>>(new Query { Subject = Subject.RunningChains, Sweep = sweep }, cancellation);

    public Task<SweepStatus> Pause(string sweep, CancellationToken cancellation) =>
        Ask<SweepStatus>(new SweepRequest { Sweep = sweep, Pause = new SweepPaused() }, cancellation);

    public Task<SweepStatus> Cancel(string sweep, CancellationToken cancellation) =>
        Ask<SweepStatus>(new SweepRequest { Sweep = sweep, Cancel = new SweepCancelled() }, cancellation);

    public async Task<Submission> Input(string sweep, CancellationToken cancellation)
    {
        var status = await Status(sweep, cancellation);
        var inputKey = await InputKeyOf(sweep, cancellation);
        var inputs = new List<SeriesInput>();
        for (var series = 0; series < status.Series.Count; series++)
        {
            inputs.Add(await ReadBlob<SeriesInput>(BlobStore.InputId(sweep, series, inputKey)));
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

        return await ReadBlob<SharedChanges>(BlobStore.SharedId(sweep, await InputKeyOf(sweep, cancellation)));
    }

    public Task<SweepStatus> Resume(string sweep, Continuation continuation, CancellationToken cancellation) =>
        Ask<SweepStatus>(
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

        return await services.Blobs.Get(BlobStore.ResultId(sweep, series));
    }

    public async Task<IReadOnlyList<ReplicateResult>> Replicates(string sweep, CancellationToken cancellation)
    {
        var status = await Status(sweep, cancellation);
        if (status.Study is null)
        {
            return [];
        }

        var replicates = new List<ReplicateResult>();
        foreach (var (s, series) in status.Series.Index())
        {
            if (series.HasResult)
            {
                replicates.Add(await ReadBlob<ReplicateResult>(BlobStore.ResultId(sweep, s)));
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

    public Task<IReadOnlyList<Stint>> Timeline(CancellationToken cancellation) =>
        Ask<IReadOnlyList<Stint>>(new Query { Subject = Subject.Timeline }, cancellation);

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
        var inputKey = await InputKeyOf(sweep, CancellationToken.None);
        return await ReadBlob<SeriesInput>(BlobStore.InputId(sweep, series, inputKey));
    }

    /// <summary>The stored draws of a model that has been summarised.</summary>
    public async Task<(Analysis Analysis, ModelPosterior Posterior)> PosteriorOf(
        SweepStatus sweep,
        int series,
        ModelId model
    )
    {
        var inputKey = await InputKeyOf(sweep.Id, CancellationToken.None);
        var analysis = await services.Analyses.Get(sweep.Id, series, inputKey, sweep.Iterations);
        var posterior = await new Publisher(services).Load(analysis, ModelKey.Of(sweep.Id, series, model));
        return (analysis, posterior);
    }

    public async Task<(Analysis Analysis, Fit Fit)> FitOf(SweepStatus sweep, int series, ModelId model)
    {
        var (analysis, posterior) = await PosteriorOf(sweep, series, model);
        var fit = await services.Compute.Run(() => new FitBuilder(analysis, brief: true).Build(posterior));
        return (analysis, fit);
    }

    private static T Read<T>(Answer answer) =>
        answer.Refusal == Refusal.None
            ? Json.Read<T>(answer.Text)
            : throw new RefusedException(answer.Refusal, answer.Text);

    // Shared changes are settled here, once, so that no node needs any channel but the one that it samples.
    private async Task StoreInputs(Submission submission, string inputKey, CancellationToken cancellation)
    {
        var joint = submission.Joint
            ? await services.Compute.Run(() => JointChanges.Of(submission.Series, submission.Settings, cancellation))
            : null;
        if (joint is not null)
        {
            await services.Blobs.Put(BlobStore.SharedId(submission.Id, inputKey), Json.WriteBytes(joint.Shared));
        }

        foreach (var (s, series) in submission.Series.Index())
        {
            var input = new SeriesInput(series, submission.Settings, submission.Study?.CaseOf(s), joint?.Channels[s]);
            await services.Blobs.Put(BlobStore.InputId(submission.Id, s, inputKey), Json.WriteBytes(input));
        }
    }

    private async Task DeleteInputs(Submission submission, string inputKey)
    {
        await services.Blobs.Delete(BlobStore.SharedId(submission.Id, inputKey));
        for (var series = 0; series < submission.Series.Count; series++)
        {
            await services.Blobs.Delete(BlobStore.InputId(submission.Id, series, inputKey));
        }
    }

    private async Task<string> InputKeyOf(string sweep, CancellationToken cancellation)
    {
        var identity = await Ask<SweepIdentity>(new Query { Subject = Subject.Identity, Sweep = sweep }, cancellation);
        return identity.InputKey;
    }

    private async Task<T> ReadBlob<T>(string id)
    {
        var content = await services.Blobs.Get(id);
        return Json.Read<T>(content.Span);
    }

    private async Task<T> Ask<T>(object request, CancellationToken cancellation) =>
        Read<T>(await Send(request, cancellation));

    // Requests are lost while the singleton moves or restarts.
    private async Task<Answer> Send(object request, CancellationToken cancellation)
    {
        for (var waited = s_askAgainAfter; ; waited += s_askAgainAfter)
        {
            try
            {
                return await coordinator.Ask<Answer>(request, s_askAgainAfter, cancellation);
            }
            catch (AskTimeoutException) when (waited < patience)
            {
                // Every request is safe to repeat.
            }
        }
    }
}
