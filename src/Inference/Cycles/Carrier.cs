using System.Runtime.CompilerServices;
using SdeCluster.Inference.Drift;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Cycles;

/// <summary>How a cycle departs from a steady one, at the <see cref="Knots"/> of its segment.</summary>
/// <param name="Phase">What is added to the angle of its fundamental, in radians.</param>
/// <param name="LogGain">The log of what its waveform is multiplied by.</param>
internal sealed record CyclePath(double[] Phase, double[] LogGain)
{
    public double[] PhaseDeviation { get; init; } = [];

    public double[] LogGainDeviation { get; init; } = [];

    /// <summary>In cycles a sample.</summary>
    public double[] FrequencyDeviation { get; init; } = [];

    /// <summary>At each knot, for a cycle whose steady part has this frequency.</summary>
    public double[] Frequencies(double frequency, Knots knots) =>
        Array.ConvertAll(knots.Slopes(Phase), slope => frequency + (slope / (2 * Math.PI)));
}

/// <summary>The angle and the gain of a moving cycle at every sample, on which its harmonics ride.</summary>
internal sealed class Carrier
{
    private readonly double[] _cosines;
    private readonly double[] _sines;
    private readonly double[] _gains;

    /// <param name="frequency">Of the steady part, whose angle is 0 at the middle.</param>
    /// <param name="path">What is added to that.</param>
    /// <param name="knots">Of the path.</param>
    [MethodImpl(Lanes.Hot)]
    public Carrier(double frequency, CyclePath path, Knots knots)
    {
        (_cosines, _gains) = (knots.Spread(path.Phase), knots.Spread(path.LogGain));
        _sines = new double[_gains.Length];
        for (var t = 0; t < _gains.Length; t++)
        {
            (_sines[t], _cosines[t]) = double.SinCosPi(
                (frequency * ((2 * t) - _gains.Length + 1)) + (_cosines[t] / Math.PI)
            );
            _gains[t] = Math.Exp(_gains[t]);
        }
    }

    /// <summary>The waveform of some harmonics, and its derivative by the angle.</summary>
    public (double[] Values, double[] Slopes) Wave(IEnumerable<Harmonic> harmonics)
    {
        var (values, slopes) = (new double[_gains.Length], new double[_gains.Length]);
        var byMultiple = harmonics.ToDictionary(harmonic => harmonic.Multiple);
        foreach (var (k, cosines, sines) in Multiples(byMultiple.Keys.Max()))
        {
            if (byMultiple.TryGetValue(k, out var harmonic))
            {
                Blas.AddMultiple(cosines, harmonic.Cosine, values);
                Blas.AddMultiple(sines, harmonic.Sine, values);
                Blas.AddMultiple(cosines, k * harmonic.Sine, slopes);
                Blas.AddMultiple(sines, -k * harmonic.Cosine, slopes);
            }
        }

        return (values, slopes);
    }

    /// <summary>The gain times the cosine and the sine of each multiple of the angle in turn. The arrays are used again.</summary>
    public IEnumerable<(int Multiple, double[] Cosines, double[] Sines)> Multiples(int highest)
    {
        double[] cosines = [.. _gains],
            sines = new double[_gains.Length];
        for (var k = 1; k <= highest; k++)
        {
            Turn(cosines, sines);
            yield return (k, cosines, sines);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void Turn(double[] cosines, double[] sines)
    {
        for (var t = 0; t < cosines.Length; t++)
        {
            (cosines[t], sines[t]) = (
                (cosines[t] * _cosines[t]) - (sines[t] * _sines[t]),
                (sines[t] * _cosines[t]) + (cosines[t] * _sines[t])
            );
        }
    }
}
