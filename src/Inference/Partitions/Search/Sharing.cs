using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions.Search;

/// <summary>
/// Which channels change at a shared cut. Either just one does, or each does with a rate π, given that some channel does. So
/// a channel that stays as it was costs a factor of 1 − π, and not all the parameters of a new spectrum.
/// </summary>
/// <remarks>
/// With each channel's Bayes factor B and weight w, and W = Σ w, the cut's factor is the prior's average of
/// <code>
///   Σ w B / W      and      (Π (1 − π + π B)^w − (1 − π)^W) / (1 − (1 − π)^W)
/// </code>
/// That is exact for independent channels, whose weights are 1, and copies of a channel count as one.
/// </remarks>
internal sealed class Sharing(double[] weights)
{
    public const double ShareOfSingle = 0.3;

    // Below this, log(1 + x) is x; above its opposite, log x.
    private const double Tiny = -18;

    private readonly double[] _ones = Array.ConvertAll(weights, _ => 1.0);

    public IReadOnlyList<double> Weights => weights;

    /// <summary>Equally likely.</summary>
    public static double[] Rates { get; } = [0.05, 0.2, 0.5, 0.8, 0.98];

    /// <summary>The log Bayes factor of a cut, from the channels' own.</summary>
    public double LogFactor(ReadOnlySpan<double> logFactors)
    {
        Span<double> terms = stackalloc double[Rates.Length + 1];
        WriteTerms(logFactors, weights, terms);
        return LogSpace.Sum(terms);
    }

    /// <summary>The probability that each channel changes, given the cut. That is each one's own affair, so all count in full.</summary>
    public double[] Probabilities(double[] logFactors)
    {
        var logPosterior = LogPosteriorOfTerms(logFactors);
        var ofSingle = LogSpace.Normalise(logFactors);
        var probabilities = Array.ConvertAll(ofSingle, value => Math.Exp(logPosterior[^1] + value));
        for (var r = 0; r < Rates.Length; r++)
        {
            var chances = Chances(logFactors, Rates[r]);
            var ofAny = 1 - Math.Exp(chances.Sum(chance => double.LogP1(-chance)));
            for (var c = 0; c < chances.Length; c++)
            {
                // Where every chance is tiny, just one channel changes.
                var given = ofAny > 1e-9 ? chances[c] / ofAny : Math.Exp(ofSingle[c]);
                probabilities[c] += Math.Exp(logPosterior[r]) * given;
            }
        }

        return probabilities;
    }

    /// <summary>The channels that change, drawn given the cut.</summary>
    public bool[] Draw(double[] logFactors, RandomStream random)
    {
        var changes = new bool[logFactors.Length];
        var term = LogSpace.Choose(LogPosteriorOfTerms(logFactors), random);
        if (term == Rates.Length)
        {
            changes[LogSpace.Choose(LogSpace.Normalise(logFactors), random)] = true;
            return changes;
        }

        // The first channel that changes is drawn, and then each later one is free.
        var chances = Chances(logFactors, Rates[term]);
        var logOfFirst = new double[chances.Length];
        double logOfNone = 0;
        for (var c = 0; c < chances.Length; c++)
        {
            logOfFirst[c] = logOfNone + Math.Log(chances[c]);
            logOfNone += Math.Log(1 - chances[c]);
        }

        var first = LogSpace.Choose(LogSpace.Normalise(logOfFirst), random);
        changes[first] = true;
        for (var c = first + 1; c < chances.Length; c++)
        {
            changes[c] = random.Uniform() < chances[c];
        }

        return changes;
    }

    private static double[] Chances(double[] logFactors, double rate) =>
        Array.ConvertAll(logFactors, value => 1 / (1 + (Math.Exp(-value) * (1 - rate) / rate)));

    // The log of prior × factor for each rate, and then for a single channel.
    [MethodImpl(Lanes.Hot)]
    private static void WriteTerms(ReadOnlySpan<double> logFactors, double[] weights, Span<double> terms)
    {
        Span<double> gains = stackalloc double[Rates.Length];
        var highest = double.NegativeInfinity;
        foreach (var value in logFactors)
        {
            highest = Math.Max(highest, value);
        }

        double ofSingle = 0;
        for (var c = 0; c < logFactors.Length && double.IsFinite(highest); c++)
        {
            ofSingle += weights[c] * Math.Exp(logFactors[c] - highest);
            AddGains(logFactors[c], weights[c], gains);
        }

        var total = Blas.Sum(weights);
        terms[^1] = highest + Math.Log(ShareOfSingle * ofSingle / total);
        for (var r = 0; r < Rates.Length; r++)
        {
            var logOfNone = total * Math.Log(1 - Rates[r]);
            var logOfGain = gains[r] < 1e-8 ? Math.Log(gains[r]) : gains[r] + Math.Log(1 - Math.Exp(-gains[r]));
            terms[r] = logOfNone + logOfGain + Math.Log((1 - ShareOfSingle) / Rates.Length / (1 - Math.Exp(logOfNone)));
        }
    }

    // Each rate's gain is Σ w log(1 + B π/(1 − π)).
    [MethodImpl(Lanes.Inline)]
    private static void AddGains(double logFactor, double weight, Span<double> gains)
    {
        var factor = Math.Exp(Math.Min(logFactor, -Tiny));
        var beyond = Math.Max(logFactor + Tiny, 0);
        for (var r = 0; r < Rates.Length; r++)
        {
            var odds = factor * Rates[r] / (1 - Rates[r]);
            gains[r] += weight * (logFactor < Tiny ? odds : beyond + Math.Log(1 + odds));
        }
    }

    private double[] LogPosteriorOfTerms(double[] logFactors)
    {
        var terms = new double[Rates.Length + 1];
        WriteTerms(logFactors, _ones, terms);
        return LogSpace.Normalise(terms);
    }
}
