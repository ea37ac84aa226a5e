namespace SdeCluster.Inference.Models.Splines;

/// <summary>
/// The likelihood of one stretch of the series as a function of c, where the log PSD is g(ν) = Σ_k c_k cos(2πkν)
/// for k = 0..M. An instance is a reusable buffer: every result depends on the stretch and on c alone.
/// </summary>
internal interface ISegmentLikelihood
{
    /// <summary>The expected information about c_0. About each other c_k it is half that, and they are nearly independent.</summary>
    double Information { get; }

    /// <summary>The share of that information about c_k which the segment's ends take away, for each step of k. <see cref="Curvature"/> leaves it out.</summary>
    double LossPerLag => 0;

    /// <summary>The share of that information about each c_k but c_0 which scattered gaps leave. <see cref="Curvature"/> allows for it.</summary>
    double ShareOfInformation => 1;

    /// <summary>Turns to these samples, and keeps what it needs of them.</summary>
    void Bind(ReadOnlySpan<double> samples);

    /// <summary>The same, for samples that lie at this place in the series, where it may have gaps.</summary>
    void Bind(ReadOnlySpan<double> samples, Extent extent) => Bind(samples);

    /// <summary>A quick, noisy estimate of c.</summary>
    void Guess(Span<double> coefficients);

    double LogLikelihood(ReadOnlySpan<double> coefficients);

    double LogLikelihood(ReadOnlySpan<double> coefficients, Span<double> gradient);

    /// <summary>
    /// The 2M + 1 moments m for which minus the Hessian is close to ½(m[|j − k|] + m[j + k]), at the coefficients of
    /// the latest gradient.
    /// </summary>
    void Curvature(Span<double> moments);
}
