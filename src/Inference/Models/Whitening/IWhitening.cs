namespace SdeCluster.Inference.Models.Whitening;

/// <summary>A noise whose observed samples are N(0, Σ), as a linear map W with (Wa)′(Wb) = a′Σ⁻¹b.</summary>
internal interface IWhitening
{
    /// <summary>Replaces each column a with Wa, and returns log det 2πΣ, which is not finite if the noise is beyond reach.</summary>
    /// <param name="columns">
    /// One after another, each with a finite value for every sample of the segment. The values at missing samples have no
    /// effect. The rows of the result need not be times, and those that W does not need are zero.
    /// </param>
    double Whiten(Span<double> columns);
}
