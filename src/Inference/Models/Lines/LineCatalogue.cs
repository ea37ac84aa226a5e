using System.Numerics;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Lines;

/// <summary>An autoregression of the noise around some lines. It weighs samples when lines are fitted or steered.</summary>
/// <param name="Terms">The whitening filter, from 1.</param>
/// <param name="Variance">Of what it leaves.</param>
internal sealed record LineNoise(double[] Terms, double Variance)
{
    public double LogPsd(double frequency) => Math.Log(Variance / PowerResponse.At(Terms, frequency));
}

/// <summary>
/// The places in a stretch where a line may be, found once for all models. They only steer proposals: the prior allows
/// a line anywhere. A set of candidates is a mask of bits.
/// </summary>
/// <param name="Core">The samples that were searched.</param>
/// <param name="Candidates">Fitted together, in the order in which they were found.</param>
/// <param name="Information">About all their numbers, a row for each.</param>
/// <param name="Noise">What is left when all are removed.</param>
/// <param name="Likely">Those that stand out from that noise.</param>
internal sealed record LineCatalogue(
    Extent Core,
    Sinusoid[] Candidates,
    double[][] Information,
    LineNoise Noise,
    uint Likely
)
{
    // A line is a candidate's if it is within this many Fourier frequencies, and has this share of its amplitude.
    // Lines are a whole Fourier frequency apart, so a candidate has at most one.
    private const double ReachInBins = 0.499;
    private const double LeastShare = 0.25;

    // A background is fitted for every choice among the first candidates, which are the strongest: more of them if there are few.
    private const int Few = 8;
    private const int ToldApartOfFew = 5;
    private const int ToldApartOfMany = 3;

    // The run of the later ones ends at one of this many places.
    private const int Ends = 4;

    public int Count => Candidates.Length;

    public long Bytes => 200 + (sizeof(double) * (Information.Length + 4) * (Information.Length + 4));

    public static bool Has(uint set, int candidate) => (set & (1u << candidate)) != 0;

    /// <summary>A candidate's place among those of a set.</summary>
    public static int PlaceIn(uint set, int candidate) => BitOperations.PopCount(set & ((1u << candidate) - 1));

    /// <summary>
    /// The extent to which a background's proposal is fitted when this set are lines. Past the first few candidates, it
    /// takes the unbroken run of them that differs least from the set, or k doubtful lines would call for 2^k fits.
    /// </summary>
    public Extent Remainder(uint set, Extent extent)
    {
        var toldApart = Count <= Few ? ToldApartOfFew : ToldApartOfMany;
        var step = Math.Max(2, (Count - toldApart + Ends - 1) / Ends);
        var end = toldApart;
        var agreement = 0;
        var best = 0;
        for (var c = toldApart; c < Count; c++)
        {
            agreement += Has(set, c) ? 1 : -1;
            if ((Count - 1 - c) % step == 0 && agreement > best)
            {
                best = agreement;
                end = c + 1;
            }
        }

        var first = CandidateChoice.First(toldApart);
        return extent.Without((set & first) | (CandidateChoice.First(end) & ~first));
    }

    /// <summary>The candidate that a line of a segment of this length stands for, or −1 if it is a stray.</summary>
    public int Identify(Sinusoid line, int length)
    {
        for (var c = 0; c < Candidates.Length; c++)
        {
            var isNear = Math.Abs(line.Frequency - Candidates[c].Frequency) * length < ReachInBins;
            if (isNear && line.Power > LeastShare * LeastShare * Candidates[c].Power)
            {
                return c;
            }
        }

        return -1;
    }

    /// <summary>The candidates that these lines stand for.</summary>
    public uint Identify(ReadOnlySpan<Sinusoid> lines, int length)
    {
        uint set = 0;
        foreach (var line in lines)
        {
            var candidate = Identify(line, length);
            set |= candidate < 0 ? 0 : 1u << candidate;
        }

        return set;
    }
}
