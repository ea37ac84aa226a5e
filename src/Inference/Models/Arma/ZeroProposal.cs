using System.Numerics;
using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>Proposals for one factor of C: near a zero that the samples suggest, or anywhere.</summary>
internal sealed class ZeroProposal
{
    private const int MostSuggested = 32;

    // Zeros matter most near the circle, and in a finely sampled recording near frequency zero. So half of the blind
    // distances and angles are uniform, and half are uniform in their logarithm down to this share.
    private const double LeastShare = 0.003;

    // The size of a shift is log-uniform from 1/√n to this.
    private const double WidestShift = 1.5;

    private readonly List<NearZero> _suggested = [];

    /// <param name="suggestions">The likeliest first. One that is near an earlier one is left out.</param>
    /// <param name="length">Of the segment.</param>
    public ZeroProposal(IEnumerable<Complex> suggestions, int length)
    {
        foreach (var zero in suggestions.TakeWhile(_ => _suggested.Count < MostSuggested))
        {
            var near = NearZero.Of(zero, length);
            if (!_suggested.Exists(known => known.Covers(near.Centre)))
            {
                _suggested.Add(near);
            }
        }
    }

    public IEnumerable<Complex> Suggestions => _suggested.Select(entry => entry.Centre);

    private double SuggestedShare => _suggested.Count == 0 ? 0 : 0.6;

    /// <summary>A random step, which is symmetric under the measure 1/(1 − |r|²) for each coordinate.</summary>
    public static Complex Shift(Complex factor, int length, RandomStream random, out double logProposalRatio)
    {
        var shifted = NearZero.Step(
            factor,
            WidestShift * Math.Pow(WidestShift * Math.Sqrt(length), -random.Uniform()),
            random
        );
        logProposalRatio = (Zeros.IsPair(factor) ? 2 : 1) * Math.Log(NearZero.Room(shifted) / NearZero.Room(factor));
        return shifted;
    }

    public Complex Draw(RandomStream random)
    {
        if (random.Uniform() < SuggestedShare)
        {
            return _suggested[random.Below(_suggested.Count)].Draw(random);
        }

        var radius = 1 - DrawShare(random);
        return random.Below(2) == 0
            ? radius * ((2 * random.Below(2)) - 1)
            : Complex.FromPolarCoordinates(radius, Math.PI * DrawShare(random));
    }

    /// <summary>Of a factor's real part and, for a pair, its imaginary part.</summary>
    [MethodImpl(Lanes.Hot)]
    public double LogDensity(Complex factor)
    {
        var radius = factor.Magnitude;
        var ofAngle = Zeros.IsPair(factor) ? DensityOfShare(factor.Phase / Math.PI) / (Math.PI * radius) : 0.5;
        var density = (1 - SuggestedShare) * 0.5 * DensityOfShare(1 - radius) * ofAngle;
        foreach (var near in _suggested)
        {
            density += SuggestedShare / _suggested.Count * near.Density(factor);
        }

        return Math.Log(density);
    }

    private static double DrawShare(RandomStream random) =>
        random.Below(2) == 0 ? random.Uniform() : Math.Pow(LeastShare, random.Uniform());

    private static double DensityOfShare(double share) =>
        share > LeastShare ? 0.5 - (0.5 / (share * Math.Log(LeastShare))) : 0.5;
}
