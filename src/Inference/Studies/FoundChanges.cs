using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Studies;

/// <summary>The change points that a run's summary would give for a series.</summary>
/// <param name="Method">How they were inferred.</param>
/// <param name="Cuts">The last sample before each.</param>
/// <param name="Converged">Null if no chain was run.</param>
internal sealed record FoundChanges(ChangeMethod Method, int[] Cuts, bool? Converged)
{
    /// <param name="problem">The series and settings.</param>
    /// <param name="alwaysSample">Settled changes do not depend on the chains, which are otherwise left out.</param>
    /// <param name="parallelism">For the chains.</param>
    public static FoundChanges In(Problem problem, bool alwaysSample, ParallelOptions parallelism)
    {
        var method = problem.Plan.Inference.Method;
        if (!alwaysSample && problem.Plan.Settled is { } settled)
        {
            return new FoundChanges(method, settled.Cuts, null);
        }

        var result = new MemorySweep(problem).Run(parallelism);
        return new FoundChanges(
            method,
            [.. result.Shown.ChangePoints.Select(cut => cut.Index)],
            result.ShownConvergence.IsConverged
        );
    }
}
