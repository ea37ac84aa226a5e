using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>
/// One reflection k of an autoregression, given the others. The terms are linear in it, so the sum of squares is a parabola
/// S(k), and the posterior is in proportion to S(k)^(−n/2) × (1 − k²)^(lag/2) × prior(k). The proposal has a normal for each
/// of the prior's two parts.
/// </summary>
internal readonly struct ReflectionPosterior
{
    private const int ModeSteps = 2;

    private readonly Parabola _squares;
    private readonly Part _wide;
    private readonly Part _bell;
    private readonly double _shareOfWide;

    [MethodImpl(Lanes.Hot)]
    public ReflectionPosterior(ArmaPrior prior, int lag, int length, Parabola squares)
    {
        _squares = squares;
        var precision = length * squares.Curvature / squares.Least;
        _wide = Part.Of(squares.Centre, precision, exponent: 0.5 * lag);
        _bell = Part.Of(squares.Centre, precision, exponent: (0.5 * lag) + prior.BellExponent(lag));
        var heights = prior.BellHeight(lag) * _bell.Deviation / (prior.Wide(lag, _wide.Mode) * _wide.Deviation);
        _shareOfWide = 1 / (1 + (heights * Math.Exp(_bell.LogPeak - _wide.LogPeak)));
    }

    /// <summary>False if rounding has spoilt the parabola.</summary>
    public bool IsUsable => _squares is { Least: > 0, Curvature: > 0 } && double.IsFinite(_shareOfWide);

    /// <summary>It may fall outside (−1, 1).</summary>
    public double Draw(RandomStream random)
    {
        var part = random.Uniform() < _shareOfWide ? _wide : _bell;
        return part.Mode + (part.Deviation * random.Normal());
    }

    [MethodImpl(Lanes.Hot)]
    public double LogProposal(double k)
    {
        var ofWide = _wide.Exponent(k);
        var ofBell = _shareOfWide < 1 ? _bell.Exponent(k) : double.NegativeInfinity;
        var highest = Math.Max(ofWide, ofBell);
        var total =
            (_shareOfWide * Math.Exp(ofWide - highest) / _wide.Deviation)
            + ((1 - _shareOfWide) * Math.Exp(ofBell - highest) / _bell.Deviation);
        return highest + Math.Log(total / Math.Sqrt(2 * Math.PI));
    }

    // Laplace's approximation to a normal times (1 − k²)^exponent.
    private readonly record struct Part(double Mode, double Deviation, double LogPeak)
    {
        [MethodImpl(Lanes.Inline)]
        public static Part Of(double centre, double precision, double exponent)
        {
            // With 1 + k held, the condition for the mode is a quadratic that has one root below 1.
            var size = Math.Abs(centre);
            var k = Math.Min(size, 1);
            for (var step = 0; step < ModeSteps; step++)
            {
                var sum = 1 + size + (2 * exponent / (precision * (1 + k)));
                k = 2 * size / (sum + Math.Sqrt((sum * sum) - (4 * size)));
            }

            var room = (1 - k) * (1 + k);
            return new Part(
                Math.CopySign(k, centre),
                1 / Math.Sqrt(precision + (2 * exponent * (1 + (k * k)) / (room * room))),
                (exponent * Math.Log(room)) - (0.5 * precision * (k - size) * (k - size))
            );
        }

        public double Exponent(double k) => -0.5 * (k - Mode) * (k - Mode) / (Deviation * Deviation);
    }
}
