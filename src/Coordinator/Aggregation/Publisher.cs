using SdeCluster.Coordinator.Sweeps;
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
    /// <summary>The stored draws of these replicates, or else of those that were last summarised.</summary>
    public async Task<ModelPosterior> Load(Analysis analysis, ModelKey model, IList<int>? replicates = null)
    {
        var stored = await services.Blobs.Latest<ModelDraws>(ModelKey.PersistenceId(model.Text)).ConfigureAwait(false);
        var wanted = replicates ?? stored.Summary?.Replicates;
        var chains = stored.Replicates.Where(chain => wanted is null || wanted.Contains(chain.Replicate_));
        return new ModelPosterior(analysis, model.Id, chains.Select(chain => chain.Unpack()));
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
        if (summaries.Count == 0)
        {
            return new SeriesPublished
            {
                Series = series,
                Error = $"Every chain failed. The first cause: {missing[0].Cause}",
            };
        }

        try
        {
            var analysis = await services
                .Analyses.Get(sweep, series, request.InputKey, request.Iterations)
                .ConfigureAwait(false);
            var result = await Build(analysis, summaries, missing).ConfigureAwait(false);
            await services
                .Blobs.Put(BlobStore.ResultId(sweep, series), result, edition: request.Plan)
                .ConfigureAwait(false);
            return new SeriesPublished { Series = series };
        }
        catch (Exception error) when (error is not StorageException)
        {
            return new SeriesPublished { Series = series, Error = $"{error.GetType().Name}: {error.Message}" };
        }
    }

    private async Task<byte[]> Build(Analysis analysis, List<ModelSummarised> summaries, List<MissingChain> missing)
    {
        var models = summaries.ConvertAll(summary => new SummarisedModel(
            summary.Model.Id.Likelihood,
            Json.Read<ModelSummary>(summary.SummaryJson),
            summary.ScoreJson
        ));
        var byModel = summaries.ToDictionary(summary => summary.Model.Id);
        Task<SweepResult> ResultUnder(Likelihood likelihood)
        {
            var under =
                likelihood == analysis.Settings.Likelihood
                    ? analysis
                    : new Analysis(analysis.Series, analysis.Settings with { Likelihood = likelihood });
            Task<ModelPosterior> Draws(ModelId id) => Load(under, byModel[id].Model, byModel[id].Replicates);

            return ResultBuilder.Build(
                under,
                [.. models.Where(entry => entry.Likelihood == likelihood).Select(entry => entry.Model)],
                Draws,
                services.Compute.Run,
                missing
            );
        }

        if (analysis.Case is not { } truth)
        {
            var result = await ResultUnder(analysis.Settings.Likelihood).ConfigureAwait(false);
            return await services.Compute.Run(() => Json.WriteBytes(result)).ConfigureAwait(false);
        }

        // The example is under the exact likelihood if it was run, unless that would hide the other kernels.
        var shown = models.TrueForAll(entry => KernelTraits.Of(entry.Model.Kernel).CanBeExact) ? models[^1] : models[0];
        var example = truth.KeepsDraws ? await ResultUnder(shown.Likelihood).ConfigureAwait(false) : null;
        List<SweepResult> averaged = [];
        if (StudyDesign.Averages(analysis.Settings))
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
                    ReplicateResult.Of(analysis, truth, averaged, [.. scored], missing) with
                    {
                        Example = example,
                    }
                )
            )
            .ConfigureAwait(false);
    }

    private sealed record SummarisedModel(Likelihood Likelihood, ModelSummary Model, string ScoreJson);
}
