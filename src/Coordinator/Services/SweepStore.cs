using SdeCluster.Coordinator.Aggregation;
using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Routing;
using SdeCluster.Protocol.Serialization;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage;
using SdeCluster.Storage.Upgrades;
using Refusal = SdeCluster.Protocol.Answer.Types.Refusal;
using Subject = SdeCluster.Protocol.Query.Types.Subject;

namespace SdeCluster.Coordinator.Services;

/// <summary>Reads what is stored of a sweep: its input, problems, results and draws. The coordinator says under which keys.</summary>
internal sealed class SweepStore(CoordinatorLink link, NodeServices services) : ISweepResults
{
    private static readonly TimeSpan s_askAgainAfter = TimeSpan.FromMilliseconds(200);

    public async Task<Submission> Input(string sweep, CancellationToken cancellation)
    {
        var (key, inputKey) = await KeysOf(sweep, cancellation);
        var status = await Status(sweep, cancellation);
        var inputs = new List<SeriesInput>();
        for (var series = 0; series < status.Series.Count; series++)
        {
            inputs.Add(await ReadBlob<SeriesInput>(sweep, BlobStore.InputId(key, series, inputKey)));
        }

        return new Submission
        {
            Id = sweep,
            Name = status.Name,
            Settings = inputs[0].Settings,
            Series = [.. inputs.Select(input => input.Series)],
            Joint = status.Joint,
            Study = status.Study,
        };
    }

    public async Task<ReadOnlyMemory<byte>> Result(string sweep, int series, CancellationToken cancellation)
    {
        var (key, _) = await KeysOf(sweep, cancellation);
        await RequireResult(sweep, series, cancellation);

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
        var (loaded, posterior) = await PosteriorOf(sweep, series, optimal);
        if (chain < 0 || chain >= posterior.Chains.Count)
        {
            throw new RefusedException(Refusal.NotFound, $"The optimal model has {posterior.Chains.Count} chains.");
        }

        return Formats.Writing.StanCsv.Of(loaded.Problem, posterior, chain);
    }

    public async Task<SeriesInput> InputOf(string sweep, int series)
    {
        var (key, inputKey) = await KeysOf(sweep, CancellationToken.None);
        return await ReadBlob<SeriesInput>(sweep, BlobStore.InputId(key, series, inputKey));
    }

    public async Task<SharedChanges> Shared(string sweep, CancellationToken cancellation)
    {
        while (true)
        {
            var status = await Status(sweep, cancellation);
            if (!status.Joint)
            {
                throw new RefusedException(
                    Refusal.Conflict,
                    $"Sweep '{sweep}' is not joint, so its series share no changes. Submit them with {Setting.Joint}."
                );
            }

            if (await RowsOf(sweep, 0, cancellation) is { SharedKey: { } shared } rows)
            {
                return await ReadBlob<SharedChanges>(sweep, BlobStore.SharedId(rows.Key, shared));
            }

            if (status.State != SweepState.Running)
            {
                throw new RefusedException(
                    Refusal.Conflict,
                    $"Sweep '{sweep}' is {Names.Of(status.State)}, and its shared changes have not been found. Resume it."
                );
            }

            await Task.Delay(s_askAgainAfter, cancellation);
        }
    }

    public async Task<Preparation> Preparation(string sweep, int series, CancellationToken cancellation)
    {
        await RequireResult(sweep, series, cancellation);
        var rows = await RowsOf(sweep, series, cancellation);
        return rows.Problem is null
            ? (await ProblemOf(sweep, series, rows)).Problem.Preparation
            : (await UnlessDeleted(sweep, services.Problems.Stored(rows.Key, series, rows.Problem))).Unpack();
    }

    /// <summary>The stored draws of a model that has been summarised.</summary>
    public async Task<(LoadedProblem Loaded, ModelPosterior Posterior)> PosteriorOf(
        string sweep,
        int series,
        ModelId model
    )
    {
        var rows = await RowsOf(sweep, series, CancellationToken.None);
        var loaded = await ProblemOf(sweep, series, rows);
        var key = ModelKey.Of(rows.Key, series, rows.Problem ?? EarlierSweeps.ProblemKey, model);
        return (loaded, await new Publisher(services).Load(loaded.Models, key));
    }

    public async Task<(LoadedProblem Loaded, Fit Fit)> FitOf(string sweep, int series, ModelId model)
    {
        var (loaded, posterior) = await PosteriorOf(sweep, series, model);
        return (loaded, await services.Compute.Run(() => new FitBuilder(loaded.Problem, brief: true).Build(posterior)));
    }

    private Task<SweepStatus> Status(string sweep, CancellationToken cancellation) =>
        link.AskStatus(new Query { Sweep = sweep }, cancellation);

    private async Task RequireResult(string sweep, int series, CancellationToken cancellation)
    {
        var query = new Query
        {
            Subject = Subject.Series,
            Sweep = sweep,
            Index = series,
        };
        var wanted = await link.Ask<SeriesStatus>(query, cancellation);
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
    }

    private Task<SeriesRows> RowsOf(string sweep, int series, CancellationToken cancellation) =>
        link.Ask<SeriesRows>(
            new Query
            {
                Subject = Subject.StoredSeries,
                Sweep = sweep,
                Index = series,
            },
            cancellation
        );

    private Task<LoadedProblem> ProblemOf(string sweep, int series, SeriesRows rows) =>
        UnlessDeleted(
            sweep,
            rows.Problem is null
                ? EarlierSweeps.Finished(services, rows.Key, series, rows.InputKey)
                : services.Problems.Get(rows.Key, series, rows.Problem)
        );

    private async Task<(string Key, string InputKey)> KeysOf(string sweep, CancellationToken cancellation)
    {
        var identity = await link.Held(sweep, cancellation);
        return (new SweepKey(sweep, identity.Generation).ToString(), identity.InputKey);
    }

    private Task<ReadOnlyMemory<byte>> Blob(string sweep, string id) => UnlessDeleted(sweep, services.Blobs.Get(id));

    private async Task<T> UnlessDeleted<T>(string sweep, Task<T> reading)
    {
        try
        {
            return await reading;
        }
        catch (InvalidDataException)
        {
            // If the sweep has just been deleted, this says so.
            await KeysOf(sweep, CancellationToken.None);
            throw;
        }
    }

    private async Task<T> ReadBlob<T>(string sweep, string id) => Json.Read<T>((await Blob(sweep, id)).Span);
}
