using SdeCluster.Coordinator.Sweeps;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Serialization;
using SdeCluster.Storage;

namespace SdeCluster.Coordinator.Aggregation;

/// <summary>Builds a series' result from its models' summaries and the stored draws of the best, and stores it.</summary>
internal sealed class Publisher(NodeServices services)
{
    /// <summary>The stored draws behind a summary, or the latest that are complete if those have since replaced them.</summary>
    public async Task<ModelPosterior> Load(ModelSet models, ModelKey model, ModelSummarised? summary = null)
    {
        var stored = await services.Blobs.Latest<ModelDraws>(ModelKey.PersistenceId(model.Text)).ConfigureAwait(false);
        summary ??= stored.Summary;
        if (summary is null || summary.Iterations < stored.Iterations)
        {
            // The first release did not record the length, and its snapshots hold whole chains.
            var length = stored.Iterations > 0 ? stored.Iterations : stored.Replicates.Min(chain => chain.Received);
            var replicates = Enumerable.Range(0, Rounds.ChainsAt(models.Problem.Settings, length));
            summary = new ModelSummarised { Iterations = length, Replicates = { replicates } };
        }

        var chains = stored.Replicates.Where(chain => summary.Replicates.Contains(chain.Replicate_));
        return new ModelPosterior(models, model.Id, summary.Iterations, chains.Select(chain => chain.Unpack()));
    }

    /// <exception cref="StorageException">Nothing is published, and a retry may work.</exception>
    public async Task<SeriesPublished> Publish(AssembleSeries request)
    {
        var sweep = request.Sweep;
        var series = request.Series;
        List<ModelSummarised> summaries = [.. request.Summaries.Where(summary => summary.Error == "")];
        List<MissingChain> missing =
        [
            .. SweepLedger.FailuresAmong(request.Abandoned, request.Summaries).Select(failure => failure.Missing),
        ];
        var outcome = new SeriesPublished { Series = series, Provisional = request.Provisional };
        if (summaries.Count == 0)
        {
            outcome.Error = missing is [var first, ..]
                ? $"Every chain failed. The first cause: {first.Cause}"
                : "The time limit came before any of its models had been run. `sde resume` goes on with it.";
            return outcome;
        }

        try
        {
            var loaded = await services.Problems.Get(sweep, series, request.Problem).ConfigureAwait(false);
            var result = await Build(loaded, request, summaries, missing).ConfigureAwait(false);
            await services
                .Blobs.Put(BlobStore.ResultId(sweep, series), result, edition: request.Plan, compresses: true)
                .ConfigureAwait(false);
        }
        catch (Exception error) when (error is not StorageException)
        {
            outcome.Error = services.Describe(error);
        }

        return outcome;
    }

    private async Task<byte[]> Build(
        LoadedProblem loaded,
        AssembleSeries request,
        List<ModelSummarised> summaries,
        List<MissingChain> missing
    )
    {
        var problem = loaded.Problem;
        var models = summaries.ConvertAll(summary => new SummarisedModel(
            summary.Model.Id.Likelihood,
            Json.Read<ModelSummary>(summary.SummaryJson),
            summary.ScoreJson
        ));
        var byModel = summaries.ToDictionary(summary => summary.Model.Id);
        async Task<SweepResult> ResultUnder(Likelihood likelihood)
        {
            var result = await ResultBuilder
                .Build(
                    problem.With(request.Iterations, likelihood),
                    [.. models.Where(entry => entry.Likelihood == likelihood).Select(entry => entry.Model)],
                    id => Load(loaded.Models, byModel[id].Model, byModel[id]),
                    services.Compute.Run,
                    missing
                )
                .ConfigureAwait(false);
            return (request.Provisional ? Warnings.MarkProvisional(result, request.Hurried) : result).In(
                ToolWords.Anywhere
            );
        }

        if (loaded.Case is not { } truth)
        {
            var result = await ResultUnder(problem.Settings.Likelihood).ConfigureAwait(false);

            return await services.Compute.Run(() => Json.WriteBytes(result)).ConfigureAwait(false);
        }

        // The example is under the exact likelihood if it was run, unless that would hide the other kernels.
        var shown = models.TrueForAll(entry => KernelTraits.Of(entry.Model.Kernel).CanBeExact) ? models[^1] : models[0];
        var example = truth.KeepsDraws ? await ResultUnder(shown.Likelihood).ConfigureAwait(false) : null;
        List<SweepResult> averaged = [];
        if (StudyDesign.Averages(problem.Settings))
        {
            foreach (var likelihood in models.Select(entry => entry.Likelihood).Distinct())
            {
                averaged.Add(
                    example?.Likelihood == likelihood ? example : await ResultUnder(likelihood).ConfigureAwait(false)
                );
            }
        }

        var scored = models.ConvertAll(entry => (entry.Likelihood, entry.Model, Json.Read<FitScore>(entry.ScoreJson)));
        return await services
            .Compute.Run(() =>
                Json.WriteBytes(
                    ReplicateResult.Of(problem, truth, averaged, [.. scored], missing) with
                    {
                        Example = example,
                    }
                )
            )
            .ConfigureAwait(false);
    }

    private sealed record SummarisedModel(Likelihood Likelihood, ModelSummary Model, string ScoreJson);
}
