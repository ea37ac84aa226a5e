using SdeCluster.Inference.Models;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Studies;

/// <summary>One method's scores on one replicate.</summary>
internal sealed record MethodScore(string Method, FitScore Score);

/// <summary>What a study keeps of one simulated series.</summary>
internal sealed record ReplicateResult(
    string Process,
    int Length,
    int Replicate,
    IReadOnlyList<MethodScore> Methods,
    IReadOnlyList<MissingChain> Missing
)
{
    /// <summary>The whole result, for the first replicate of each process.</summary>
    public SweepResult? Example { get; init; }

    /// <summary>The average of each result's models, then the rows of the paper's tables: the smallest, optimal and penalised spline, each other kernel, and the baselines.</summary>
    public static ReplicateResult Of(
        Problem problem,
        StudyCase one,
        IReadOnlyList<SweepResult> results,
        IReadOnlyList<(Likelihood Likelihood, ModelSummary Model, FitScore Score)> scored,
        IReadOnlyList<MissingChain> missing
    )
    {
        var methods = results
            .Select(result => new MethodScore(
                $"averaged, {Names.Of(result.Likelihood)}",
                FitScore.Of(result.Averaged, one.Process, ScoringOf(problem, one))
            ))
            .ToList();
        foreach (
            var group in scored
                .Where(entry => KernelTraits.Of(entry.Model.Kernel).SweepsBases)
                .GroupBy(entry => entry.Likelihood)
        )
        {
            var splines = group.ToDictionary(entry => entry.Model, entry => entry.Score);
            var selection = new ModelSelection([.. splines.Keys]);
            MethodScore Row(string choice, ModelSummary model) =>
                new($"spline {choice}, {Names.Of(group.Key)}", splines[model]);

            methods.Add(Row($"M = {selection.Splines[0].Bases}", selection.Splines[0]));
            methods.AddRange(
                problem.Settings.Bases.Count > 1
                    ? [Row("optimal", selection.Optimal), Row("penalised", selection.Penalised!)]
                    : []
            );
        }

        methods.AddRange(
            scored
                .Where(entry => !KernelTraits.Of(entry.Model.Kernel).SweepsBases)
                .Select(entry => new MethodScore(RowName(entry.Model.Kernel, entry.Likelihood), entry.Score))
        );
        methods.AddRange(
            one.Baselines.Select(baseline => new MethodScore(Names.Of(baseline), ScoreBaseline(problem, one, baseline)))
        );
        return new(one.Process.Name, one.Process.Length, one.Replicate, methods, missing);
    }

    public static FitScore Score(Problem problem, StudyCase one, ModelPosterior posterior) =>
        FitScore.Of(new FitBuilder(problem, brief: true).Build(posterior), one.Process, ScoringOf(problem, one));

    private static string RowName(Kernel kernel, Likelihood likelihood) =>
        KernelTraits.Of(kernel).CanBeExact ? $"{Names.Of(kernel)}, {Names.Of(likelihood)}" : Names.Of(kernel);

    private static Scoring ScoringOf(Problem problem, StudyCase one) => new(problem.Settings.Peaks!, one.P);

    // A baseline cannot find changes, so it is told the true pieces.
    private static FitScore ScoreBaseline(Problem problem, StudyCase one, Baseline baseline)
    {
        int[] cuts = [.. one.Process.Cuts()];
        var measures = Scoring.Average(
            one.Process.Probes()
                .Select(probe =>
                {
                    var (start, end) = problem.Partitions.Segment(cuts, probe.Piece);
                    var frequencies = CurveBand.FourierFrequencies(end - start);
                    var estimate = ClassicalEstimates.Of(baseline, [.. problem.Series.Values.Take(start..end)]);
                    return ScoringOf(problem, one)
                        .Score(new(frequencies, estimate), [.. frequencies.Select(probe.Law.LogPsd)]);
                })
        );
        return new(measures, []);
    }
}
