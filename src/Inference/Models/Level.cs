using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models;

/// <summary>
/// The term whose column is 1 and whose coefficient μ is standard normal. Every likelihood integrates it out, from
/// <code>
///   log L(μ) = LogLikelihood + Score (μ − Centre) − Information (μ − Centre)²/2
/// </code>
/// </summary>
/// <param name="Centre">Any level c. One near the samples' own avoids cancellation.</param>
/// <param name="LogLikelihood">At that level.</param>
/// <param name="Score">1′Σ⁻¹(y − c).</param>
/// <param name="Information">1′Σ⁻¹1.</param>
internal readonly record struct Level(double Centre, double LogLikelihood, double Score, double Information)
{
    /// <summary>Of a noise that is beyond the likelihood's reach.</summary>
    public static Level None => new(0, double.NegativeInfinity, 0, 0);

    /// <summary>Of μ's posterior.</summary>
    public double Precision => 1 + Information;

    /// <summary>The mean of μ's posterior, less the centre.</summary>
    public double Offset => (Score - Centre) / Precision;

    /// <summary>What μ and its prior, at the posterior mean, add to the sum of squares about the centre.</summary>
    public double AddedSquares
    {
        [MethodImpl(Lanes.Inline)]
        get => ((Centre * Centre * Information) + (Score * ((2 * Centre) - Score))) / Precision;
    }

    /// <summary>log ∫ L(μ) N(μ; 0, 1) dμ.</summary>
    public double LogMarginal
    {
        [MethodImpl(Lanes.Inline)]
        get
        {
            var value = LogLikelihood - (0.5 * (AddedSquares + Math.Log(Precision)));
            return double.IsFinite(value) ? value : double.NegativeInfinity;
        }
    }

    /// <summary>log N(μ; 0, 1). It is all that Whittle's likelihood needs, which takes the samples' mean for μ itself.</summary>
    public static double LogPrior(double level) => -0.5 * (Math.Log(2 * Math.PI) + (level * level));

    public double Draw(RandomStream random) => Centre + Offset + (random.Normal() / Math.Sqrt(Precision));

    /// <summary>The same function of μ, about another centre.</summary>
    public Level About(double centre)
    {
        var apart = centre - Centre;
        var logLikelihood = LogLikelihood + (apart * (Score - (0.5 * Information * apart)));
        return new Level(centre, logLikelihood, Score - (Information * apart), Information);
    }

    /// <summary>With independent samples that have the same level.</summary>
    public Level Times(Level other)
    {
        var (_, logLikelihood, score, information) = other.About(Centre);
        return new Level(Centre, LogLikelihood + logLikelihood, Score + score, Information + information);
    }
}
