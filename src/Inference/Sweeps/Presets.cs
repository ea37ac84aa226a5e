using SdeCluster.Inference.Models;

namespace SdeCluster.Inference.Sweeps;

/// <summary>The value of each setting that is left unset.</summary>
internal static class Presets
{
    public const int UsualMaxSegments = 10;
    public const int UsualMinSegment = 40;
    public const int UsualFixedLength = 3000;

    /// <summary>Leaves nothing unset, and so no further need of the preset.</summary>
    public static SweepSettings Fill(SweepSettings given)
    {
        var isPaper = given.Preset == Preset.Paper;
        var models = WithModels(given, isPaper);

        // The paper's limits go with its changes, its peaks with its spectra, and its fixed length with both.
        var hasPapersChanges = isPaper && models.Changes == ChangeMethod.Gaussian;
        var hasPapersSpectra = isPaper && !models.HasArmaOrLines;
        var hasFixedLength =
            given.Iterations is not null || given.BurnIn is not null || (hasPapersChanges && hasPapersSpectra);

        var maxIterations = given.MaxIterations ?? (hasFixedLength ? 0 : Rounds.UsualCeiling);
        var iterations = given.Iterations ?? (maxIterations > 0 ? Rounds.ShortestFullRun : UsualFixedLength);
        bool SuitsSeries(bool? asked, int? limit, int usual) =>
            (limit ?? usual) == usual && (asked ?? (limit is null && !hasPapersChanges));

        return models with
        {
            Preset = Preset.Default,
            Drift = given.Drift ?? (models.Mean == MeanChoice.Auto ? DriftChoice.Auto : DriftChoice.None),
            MaxIterations = maxIterations,
            Iterations = iterations,
            BurnIn = given.BurnIn ?? (maxIterations > 0 ? Rounds.BurnIn : iterations / 2),
            MaxSegments = given.MaxSegments ?? UsualMaxSegments,
            MinSegment = given.MinSegment ?? UsualMinSegment,
            AutoMaxSegments = SuitsSeries(given.AutoMaxSegments, given.MaxSegments, UsualMaxSegments),
            AutoMinSegment = SuitsSeries(given.AutoMinSegment, given.MinSegment, UsualMinSegment),
            Peaks = given.Peaks ?? new PeakRule(),
            PeakMethod = given.PeakMethod
                ?? (given.Peaks is not null || hasPapersSpectra ? PeakMethod.Paper : PeakMethod.Local),
        };
    }

    private static SweepSettings WithModels(SweepSettings given, bool isPaper)
    {
        Kernel[] usual = isPaper ? [Kernel.Spline] : [Kernel.Spline, Kernel.Arma];
        Kernel[] kernels = given.Kernels.Count > 0 ? [.. given.Kernels.Distinct().Order()] : usual;
        var traits = Array.ConvertAll(kernels, KernelTraits.Of);
        var bestLikelihood = traits.All(kernel => kernel.CanBeExact) ? Likelihood.Exact : Likelihood.Whittle;
        return given with
        {
            Kernels = kernels,
            Bases = [.. given.Bases.Distinct().Order()],
            Likelihood = given.Likelihood == Likelihood.Auto ? bestLikelihood : given.Likelihood,
            Lines = given.Lines
                ?? (
                    (!isPaper || given.Periods.Count > 0) && traits.Any(kernel => kernel.TakesLines)
                        ? LineChoice.Auto
                        : LineChoice.None
                ),
            Mean = given.Mean
                ?? (isPaper || !traits.All(kernel => kernel.FindsChanges) ? MeanChoice.Constant : MeanChoice.Auto),
            Changes = given.Changes ?? (isPaper ? ChangeMethod.Gaussian : ChangeMethod.Auto),
        };
    }
}
