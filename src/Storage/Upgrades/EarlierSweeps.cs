using SdeCluster.Inference;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;

namespace SdeCluster.Storage.Upgrades;

/// <summary>What became of the work that format 1 or 2 stored of a series, now that it has a problem.</summary>
internal enum EarlierWork
{
    None,
    Fits,
    Differs,
}

/// <summary>
/// Opens the sweeps of database formats 1 and 2. They stored no problem, so each series is prepared again. Its chains go on
/// only if they fit what that finds, which a later search for changes, or another processor, need not give.
/// </summary>
internal static class EarlierSweeps
{
    /// <summary>As in <see cref="SeriesPrepared"/>: the key under which their chains and draws are stored.</summary>
    public const string ProblemKey = "";

    /// <summary>Format 2 settled a joint sweep's cuts as it was submitted, and they are kept. So are its chains, unless they sampled lines.</summary>
    public static bool HasItsCuts(SeriesInput input) =>
        input.SharedCuts is not null && input.Settings.Lines != LineChoice.Auto;

    public static Problem Prepare(SeriesInput input, PreparingProgress progress) =>
        input.SharedCuts is { } cuts && CleanSeries.Of(input.Series, input.OwnSettings, progress) is var clean
            ? clean.With(cuts.Plan(clean.Settings))
            : Problem.Prepare(input.Series, input.OwnSettings, progress);

    /// <summary>For the report and the draws of a series that had finished, and so is never prepared by the cluster.</summary>
    public static Task<LoadedProblem> Finished(NodeServices services, string sweep, int series, string inputKey) =>
        services.Problems.Unstored(BlobStore.InputId(sweep, series, inputKey), async () =>
        {
            var input = await services.Problems.Input(sweep, series, inputKey);
            var problem = await services.Compute.Run(() =>
                Prepare(input, new PreparingProgress { LeavesLinesToChains = true })
            );
            return new LoadedProblem(new ModelSet(problem), input.Case);
        });

    /// <summary>Whether the problem allows the cuts of every checkpoint of the series. None fits whose chain sampled lines.</summary>
    public static async Task<EarlierWork> Compare(BlobStore blobs, string sweep, int series, Problem problem)
    {
        var found = EarlierWork.None;
        // A study may have run its models under the exact likelihood too.
        var models = problem.Settings.Models;
        foreach (var model in models.Union(models.Select(id => id with { Likelihood = Inference.Likelihood.Exact })))
        {
            for (var replicate = 0; replicate < problem.Settings.Chains; replicate++)
            {
                var chain = new ChainKey
                {
                    Model = ModelKey.Of(sweep, series, ProblemKey, model),
                    Replicate = replicate,
                };
                if (await blobs.LatestIfAny<Checkpoint>(ChainKey.PersistenceId(chain.Text)) is not { } saved)
                {
                    continue;
                }

                if (
                    problem.Settings.Lines == LineChoice.Auto
                    || !double.IsFinite(problem.Partitions.LogProbability([.. saved.Cuts]))
                )
                {
                    return EarlierWork.Differs;
                }

                found = EarlierWork.Fits;
            }
        }

        return found;
    }
}
