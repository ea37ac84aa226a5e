using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Models.GaussianProcesses;
using SdeCluster.Inference.Models.Splines;

namespace SdeCluster.Inference.Models;

/// <summary>What a kernel can do, and how its models are made.</summary>
internal sealed record KernelTraits
{
    private static readonly KernelTraits s_spline = new()
    {
        SweepsBases = true,
        Bases = settings => settings.Bases,
        TakesLines = true,
        FindsChanges = true,
        CanBeExact = true,
        IsReadByMedian = false,
        Cost = id => (id.Bases + 40) * (id.Likelihood == Likelihood.Exact ? 2 : 1),
        Create = (models, id) => new SplineModel(models, id),
    };

    private static readonly KernelTraits s_arma = new()
    {
        SweepsBases = false,
        Bases = settings => [Math.Min(settings.Bases.Max(), ArmaPrior.MostCoefficients)],
        TakesLines = true,
        FindsChanges = true,
        CanBeExact = true,
        IsReadByMedian = false,
        IsRational = true,
        Cost = _ => 2000,
        Create = (models, id) => new ArmaModel(models, id),
    };

    private static readonly KernelTraits s_gaussianProcess = new()
    {
        SweepsBases = false,
        Bases = _ => [0],
        TakesLines = false,
        FindsChanges = false,
        CanBeExact = false,
        IsReadByMedian = true,
        Cost = _ => 600,
        Create = (models, id) => new GaussianProcessModel(models, id),
    };

    /// <summary>It has a model for each M of the settings, and so a curve L(M).</summary>
    public required bool SweepsBases { get; init; }

    /// <summary>The <see cref="ModelId.Bases"/> of each of its models.</summary>
    public required Func<SweepSettings, IReadOnlyList<int>> Bases { get; init; }

    /// <summary>Lines can stand on top of it.</summary>
    public required bool TakesLines { get; init; }

    /// <summary>It can cut a series into segments.</summary>
    public required bool FindsChanges { get; init; }

    /// <summary>It has the exact likelihood as well as Whittle's.</summary>
    public required bool CanBeExact { get; init; }

    /// <summary>Its point estimate is the posterior median, as in the paper, and not the mean.</summary>
    public required bool IsReadByMedian { get; init; }

    /// <summary>Its spectrum is a ratio of polynomials, with few parameters and no bound on its sharpness.</summary>
    public bool IsRational { get; init; }

    /// <summary>The rough relative cost of an iteration, by which progress is weighted.</summary>
    public required Func<ModelId, double> Cost { get; init; }

    public required Func<ModelSet, ModelId, ISpectralModel> Create { get; init; }

    public static KernelTraits Of(Kernel kernel) =>
        kernel switch
        {
            Kernel.Spline => s_spline,
            Kernel.Arma => s_arma,
            _ => s_gaussianProcess,
        };
}
