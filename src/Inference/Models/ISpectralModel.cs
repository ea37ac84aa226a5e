using SdeCluster.Inference.Evidence;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models;

/// <summary>Names one model of a sweep.</summary>
/// <param name="Kernel">Its kind of noise.</param>
/// <param name="Bases">The spline's number of basis functions M, or ARMA's most coefficients. 0 for a Gaussian process.</param>
/// <param name="Likelihood">That under which it is fitted.</param>
internal readonly record struct ModelId(Kernel Kernel, int Bases, Likelihood Likelihood = Likelihood.Whittle)
{
    /// <summary>M as results give it: null for kernels that have none.</summary>
    public int? SplineBases => Bases > 0 ? Bases : null;

    public KernelTraits Traits => KernelTraits.Of(Kernel);
}

/// <summary>The log PSD of the standardised series that one segment's parameters stand for. Valid until the next call.</summary>
internal delegate ReadOnlySpan<double> CurveEvaluator(ReadOnlySpan<float> parameters);

/// <summary>One named quantity of a draw.</summary>
internal readonly record struct DrawColumn(string Name, Func<Draw, double> Value);

/// <summary>A prior and a likelihood for one series: all that a sweep needs to know of a kernel.</summary>
internal interface ISpectralModel
{
    ModelId Id { get; }

    /// <summary>Raised whenever a saved state would continue differently, or not at all. Unfinished chains of another version start again.</summary>
    int SamplerVersion { get; }

    /// <summary>A replicate's chain, at its own dispersed start or at a saved state.</summary>
    IChainSampler CreateSampler(int replicate, SamplerState? saved = null);

    EvidenceEstimate EstimateEvidence(IReadOnlyList<IReadOnlyList<Draw>> chains);

    /// <summary>The parameters by name, as Stan would flatten them, with room for all these draws. One that a draw lacks is not a number.</summary>
    IEnumerable<DrawColumn> Columns(IReadOnlyList<Draw> draws);

    /// <param name="frequencies">In cycles a sample.</param>
    CurveEvaluator Curves(IReadOnlyList<double> frequencies);
}
