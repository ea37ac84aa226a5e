using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Splines;

/// <summary>
/// g(ν) = α + Σ_k β_k √2 cos(2πkν)/(πk), with α ~ N(0, 100), β_k ~ N(0, τ²) and τ² ~ U(0, 10⁴). The code works with
/// the cosine coefficients c_0 = α and c_k = β_k √2/(πk).
/// </summary>
internal sealed class SplinePrior
{
    public const double UsualLevelVariance = 100;

    private readonly double _logNormaliser;

    /// <summary>Calibration narrows the prior, since the usual one draws spectra that no series of doubles can have.</summary>
    public SplinePrior(int bases, double levelVariance = UsualLevelVariance, double maxTauSquared = 1e4)
    {
        Bases = bases;
        LevelVariance = levelVariance;
        MaxTauSquared = maxTauSquared;
        UnitPrecisions = new AlignedBuffer(bases + 1);
        _logNormaliser = -Math.Log(MaxTauSquared) - (0.5 * Math.Log(2 * Math.PI * LevelVariance));
        for (var k = 1; k <= bases; k++)
        {
            UnitPrecisions[k] = 1 / (BasisScale(k) * BasisScale(k));
            _logNormaliser += 0.5 * Math.Log(UnitPrecisions[k] / (2 * Math.PI));
        }
    }

    public int Bases { get; }

    public double LevelVariance { get; }

    public double MaxTauSquared { get; }

    /// <summary>The number of coefficients, M + 1.</summary>
    public int Order => Bases + 1;

    /// <summary>The precision of each c_k when τ² = 1; zero for k = 0 and in the padding.</summary>
    public AlignedBuffer UnitPrecisions { get; }

    /// <summary>c_k/β_k: the root of the covariance's k-th eigenvalue, times the amplitude of its eigenfunction.</summary>
    public static double BasisScale(int k) => Math.Sqrt(2) / (Math.PI * k);

    [MethodImpl(Lanes.Inline)]
    public double Precision(int k, double tauSquared) => k == 0 ? 1 / LevelVariance : UnitPrecisions[k] / tauSquared;

    /// <summary>Σ β_k² of padded coefficients.</summary>
    [MethodImpl(Lanes.Hot)]
    public double SumOfSquares(ReadOnlySpan<double> coefficients, Span<double> scratch)
    {
        Vectors.Multiply(UnitPrecisions, coefficients, scratch);
        return Vectors.Dot(coefficients, scratch);
    }

    /// <summary>log p(c, log τ²) of padded coefficients.</summary>
    [MethodImpl(Lanes.Hot)]
    public double LogDensity(ReadOnlySpan<double> coefficients, double tauSquared, Span<double> scratch)
    {
        var squares =
            (coefficients[0] * coefficients[0] / LevelVariance) + (SumOfSquares(coefficients, scratch) / tauSquared);
        return tauSquared <= MaxTauSquared
            ? _logNormaliser + ((1 - (0.5 * Bases)) * Math.Log(tauSquared)) - (0.5 * squares)
            : double.NegativeInfinity;
    }

    /// <summary>Adds the gradient of the log density with respect to c.</summary>
    [MethodImpl(Lanes.Hot)]
    public void AddGradient(
        ReadOnlySpan<double> coefficients,
        double tauSquared,
        Span<double> gradient,
        Span<double> scratch
    )
    {
        gradient[0] -= coefficients[0] / LevelVariance;
        Vectors.Multiply(UnitPrecisions, coefficients, scratch);
        Vectors.Combine(1, gradient, -1 / tauSquared, scratch, gradient);
    }
}
