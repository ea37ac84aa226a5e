using SdeCluster.Coordinator.Services;
using SdeCluster.Formats.Figures;
using SdeCluster.Formats.Reports;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Results;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage;

namespace SdeCluster.Coordinator.Dashboard;

/// <summary>The figures of one series as far as its sweep has come. Costly ones are kept, so more watchers cost no more.</summary>
internal sealed class LiveFigures
{
    private const int Capacity = 16;

    private readonly RecentItems<Task<Figure[]>> _recent = new(Capacity);

    public async Task<IEnumerable<PlotlyFigure>> Of(
        SweepService sweeps,
        string sweep,
        int series,
        CancellationToken cancellation
    )
    {
        var (status, grid) = (
            await sweeps.Queries.Status(sweep, cancellation),
            await sweeps.Queries.Grid(sweep, series, cancellation)
        );
        var key = $"{sweep}/{status.Submitted:O}/{series}/{status.Iterations}/{status.Chains.Failed}/{status.Ended}";
        if (status is { Study: null } && status.Series[series].HasResult)
        {
            return (await Kept(key, async () =>
                {
                    var input = await sweeps.Store.InputOf(sweep, series);
                    var preparation = await sweeps.Store.Preparation(sweep, series, CancellationToken.None);
                    var result = Json.Read<SweepResult>(
                        (await sweeps.Store.Result(sweep, series, CancellationToken.None)).Span
                    );
                    return
                    [
                        .. Report.Sections(input.Series, preparation, result).SelectMany(section => section.Figures),
                    ];
                })).Select(PlotlyFigure.Of);
        }

        // Evidences are comparable under one likelihood only, and a study keeps the draws of its first replicates only.
        var models = grid
            .Models.Where(model => model.Summary is not null && model.Likelihood == grid.Models[0].Likelihood)
            .ToList();
        var spectra =
            models.MaxBy(model => model.Summary!.LogEvidence) is { } best
            && status.Study?.CaseOf(series).Replicate is null or 1
                ? await Kept($"{key}/{best.Kernel}/{best.Bases}/{best.Summary!.Iterations}", () =>
                    BestSoFar(sweeps, status, series, best)
                )
                : [];
        return ModelFigures
            .Evidence([.. models.Select(model => model.Summary!)])
            .Concat(spectra)
            .Select(PlotlyFigure.Of);
    }

    private static async Task<Figure[]> BestSoFar(SweepService sweeps, SweepStatus status, int series, GridModel best)
    {
        var (loaded, fit) = await sweeps.Store.FitOf(
            status.Id,
            series,
            new ModelId(best.Kernel, best.Bases ?? 0, best.Likelihood)
        );
        return
        [
            .. new SpectrumFigures(loaded.Problem, loaded.Case?.Process)
                .Of(fit)
                .Select(figure => figure with { Title = $"Best so far: t{figure.Title[1..]}" }),
        ];
    }

    private Task<Figure[]> Kept(string key, Func<Task<Figure[]>> make) => _recent.Get(key, () => Task.Run(make));
}
