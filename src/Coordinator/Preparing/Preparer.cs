using System.Security.Cryptography;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Protocol;
using SdeCluster.Storage;
using SdeCluster.Storage.Upgrades;

namespace SdeCluster.Coordinator.Preparing;

/// <summary>
/// One attempt to prepare a series, or the channels of a joint sweep, and to store the problems. They go under a key of the
/// attempt's own, so a node that was given up for lost cannot replace those that the coordinator has recorded.
/// </summary>
internal sealed class Preparer(
    NodeServices services,
    PrepareSeries request,
    PreparingProgress progress,
    CancellationToken timeLimit
)
{
    // A shorter series is prepared in a second or two, which is worth waiting for.
    private const int FewestToHurry = 20_000;

    private readonly SeriesPrepared _outcome = new()
    {
        First = request.First,
        Count = request.Count,
        Problem = RandomNumberGenerator.GetHexString(12, lowercase: true),
    };

    /// <exception cref="StorageException">A retry may work.</exception>
    public async Task<SeriesPrepared> Run()
    {
        List<SeriesInput> inputs = [];
        foreach (var series in Enumerable.Range(request.First, request.Count))
        {
            inputs.Add(await services.Problems.Input(request.Sweep, series, request.InputKey));
        }

        if (request.MayHaveEarlierWork)
        {
            await PrepareEarlier(inputs);
        }
        else if (request.Joint)
        {
            await PrepareJointly(inputs);
        }
        else
        {
            await Store(
                0,
                inputs[0],
                await services.Compute.Run(() => Prepare(inputs[0].Series, inputs[0].OwnSettings))
            );
        }

        return _outcome;
    }

    private Problem Prepare(TimeSeries series, SweepSettings settings)
    {
        try
        {
            return Problem.Prepare(
                series,
                settings,
                series.Values.Count < FewestToHurry ? progress : progress with { Cancellation = timeLimit }
            );
        }
        catch (OperationCanceledException) when (!progress.Cancellation.IsCancellationRequested)
        {
            var plain = settings with
            {
                MaxSegments = 1,
                Drift = DriftChoice.None,
                Mean = series.Regressors.Count == 0 ? MeanChoice.Constant : settings.Mean,
            };
            _outcome.Hurried = plain != settings;
            return Problem.Prepare(series, plain, progress);
        }
    }

    private async Task PrepareJointly(List<SeriesInput> inputs)
    {
        var channels = await Task.WhenAll(
            inputs.Select(input => services.Compute.Run(() => Channel.Of(input.Series, input.Settings, progress)))
        );
        var joint = await services.Compute.Run(() => Recording.Of(channels, progress));
        await services.Blobs.Put(
            BlobStore.SharedId(request.Sweep, _outcome.Problem),
            Json.WriteBytes(joint.Shared().In(ToolWords.Anywhere))
        );
        for (var c = 0; c < channels.Length; c++)
        {
            progress.Cancellation.ThrowIfCancellationRequested();
            await Store(c, inputs[c], await services.Compute.Run(() => joint.ProblemOf(c)));
        }
    }

    private async Task PrepareEarlier(List<SeriesInput> inputs)
    {
        foreach (var (place, input) in inputs.Index())
        {
            var problem = await services.Compute.Run(() => EarlierSweeps.Prepare(input, progress));
            var earlier = EarlierSweeps.HasItsCuts(input)
                ? EarlierWork.Fits
                : await EarlierSweeps.Compare(services.Blobs, request.Sweep, request.First + place, problem);
            _outcome.Problem = earlier == EarlierWork.Fits ? EarlierSweeps.ProblemKey : _outcome.Problem;
            _outcome.StartsAgain = earlier == EarlierWork.Differs;
            await Store(place, input, problem);
        }
    }

    private Task Store(int place, SeriesInput input, Problem problem) =>
        services.Problems.Put(
            request.Sweep,
            request.First + place,
            _outcome.Problem,
            request.InputKey,
            new LoadedProblem(new ModelSet(problem), input.Case)
        );
}
