using SdeCluster.Inference.Models;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Formats.Writing;

/// <summary>The models behind the findings, in words: their weights, the best of them, and their convergence.</summary>
internal static class ModelFindings
{
    public static IEnumerable<string> Lines(SweepResult result)
    {
        if (ChangeFindings.Method(result) is { } method)
        {
            yield return method;
        }

        if (SweepResult.ShowsAverage(result.Settings) && result.Models.Count > 1)
        {
            yield return Weights(result.Models);
        }

        yield return Choice(result);
        yield return Convergence(result.ShownConvergence);
    }

    private static string Weights(IReadOnlyList<ModelSummary> models)
    {
        var shares = models
            .GroupBy(model => model.Kernel)
            .Select(rows => (Kernel: rows.Key, Weight: rows.Sum(model => model.Probability)))
            .OrderByDescending(share => share.Weight)
            .Select(share => $"{ModelSelection.NameOf(share.Kernel)} {Findings.Probability(share.Weight)}")
            .ToList();
        var weights = shares.Count > 1 ? $" Weights: {string.Join(", ", shares)}." : "";
        return $"These findings average {models.Count} models by their evidence.{weights}";
    }

    private static string Choice(SweepResult result)
    {
        var best = result.Models.First(model => model.IsOf(result.Optimal));
        var error = double.IsNaN(best.LogEvidenceError) ? "with an unknown error" : $"± {best.LogEvidenceError:F2}";
        var described =
            $"{Describe(best)}, {Findings.Name(result.Likelihood)} likelihood, log evidence {best.LogEvidence:F2} {error}";
        if (result.Models.Count == 1)
        {
            return $"Model: {described}.";
        }

        return $"Best of {result.Models.Count} models: {described}{SplineChoices(result, best)}.";
    }

    private static string SplineChoices(SweepResult result, ModelSummary best)
    {
        if (new ModelSelection(result.Models).OptimalSpline is not { } spline)
        {
            return "";
        }

        // The evidences of short looks are too rough to rank the values of M.
        if (result.Settings.InRounds && spline.Iterations < Rounds.ShortestFullRun)
        {
            return "; the best spline had only a short look";
        }

        var optimal = spline == best ? "" : $"; optimal spline M = {spline.Bases}";
        var penalised = result.Penalised is { } fit ? $"; penalised choice M = {fit.Bases}" : "";
        return optimal + penalised;
    }

    private static string Describe(ModelSummary model)
    {
        var name = ModelSelection.NameOf(model.Kernel);
        if (KernelTraits.Of(model.Kernel).SweepsBases)
        {
            return $"{name} with M = {model.Bases} basis functions";
        }

        return model.Bases is { } most ? $"{name} with at most {most} coefficients" : $"{name} kernel";
    }

    private static string Convergence(ShownConvergence worst)
    {
        var among = worst.Models > 1 ? $", over the {worst.Models} models that carry the weight" : "";
        return $"{(worst.IsConverged ? "Converged" : "Not converged")}: R-hat {worst.Rhat:F3}, "
            + $"effective sample size {worst.EssBulk:F0} (bulk) and {worst.EssTail:F0} (tail){among}.";
    }
}
