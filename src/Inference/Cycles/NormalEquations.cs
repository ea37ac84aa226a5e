using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Cycles;

/// <summary>
/// The precision of some cycles' parameters: each line's cosine and sine, the level, and each frequency. Sinusoids pass through a
/// filter as sinusoids, so it is in closed form, whatever the length. With gaps that is only near enough to steer Newton's steps.
/// </summary>
internal sealed class NormalEquations
{
    /// <param name="cycles">Their lines come in turn.</param>
    /// <param name="information">Of each line, and then of the level.</param>
    /// <param name="length">Of the samples.</param>
    /// <param name="freesAll">Takes the fixed frequencies for unknown too.</param>
    [MethodImpl(Lanes.Hot)]
    public NormalEquations(IReadOnlyList<Cycle> cycles, double[] information, int length, bool freesAll = false)
    {
        const double Fixed = 1e60;
        var lines = cycles
            .SelectMany(
                (cycle, c) =>
                    cycle.Harmonics.Select(harmonic => (Cycle: c, Harmonic: harmonic, Wave: cycle.Line(harmonic)))
            )
            .Append((Cycle: -1, Harmonic: default, Wave: default))
            .ToArray();
        FirstFrequency = 2 * lines.Length;
        Size = FirstFrequency + cycles.Count;
        Factor = new CholeskyFactor(Size);
        var gains = Array.ConvertAll(information, value => Math.Sqrt(value / length));
        void Add(int row, int column, double value) =>
            Factor.Column(Math.Min(row, column))[Math.Max(row, column)] += value;

        // Lines that all but coincide are held apart by more and more damping.
        for (var damping = 1e-9; ; damping *= 100)
        {
            for (var j = 0; j < Size; j++)
            {
                Factor.Column(j).Clear();
            }

            for (var i = 0; i < lines.Length; i++)
            {
                var (c, harmonic, wave) = lines[i];
                for (var j = 0; j <= i; j++)
                {
                    var (d, otherHarmonic, other) = lines[j];
                    var weight = 0.5 * gains[i] * gains[j];
                    var (near, far) = (
                        Sums(wave.Frequency - other.Frequency, length),
                        Sums(wave.Frequency + other.Frequency, length)
                    );
                    Add(2 * i, 2 * j, weight * (near.Cosines + far.Cosines));
                    Add((2 * i) + 1, (2 * j) + 1, weight * (near.Cosines - far.Cosines));

                    // By the frequency, a line's derivative is 2πk·t·(Sine·cos − Cosine·sin).
                    var (own, others) = (2 * Math.PI * harmonic.Multiple, 2 * Math.PI * otherHarmonic.Multiple);
                    if (d >= 0)
                    {
                        Add(FirstFrequency + d, 2 * i, -weight * others * other.Cosine * (far.Sines - near.Sines));
                        Add(FirstFrequency + d, (2 * i) + 1, weight * others * other.Sine * (far.Sines + near.Sines));
                    }

                    if (c < 0)
                    {
                        continue;
                    }

                    if (i != j)
                    {
                        Add(FirstFrequency + c, 2 * j, -weight * own * wave.Cosine * (far.Sines + near.Sines));
                        Add(FirstFrequency + c, (2 * j) + 1, weight * own * wave.Sine * (far.Sines - near.Sines));
                    }

                    var product =
                        (wave.Sine * other.Sine * (near.Squares + far.Squares))
                        + (wave.Cosine * other.Cosine * (near.Squares - far.Squares));
                    Add(
                        FirstFrequency + c,
                        FirstFrequency + d,
                        (c == d && i != j ? 2 : 1) * weight * own * others * product
                    );
                }

                Add(2 * i, 2 * i, 0.5 * information[i] * (harmonic.Slack + damping));
                Add((2 * i) + 1, (2 * i) + 1, 0.5 * information[i] * (c < 0 ? 1 : harmonic.Slack + damping));
            }

            // No frequency is less sure than a Fourier frequency.
            foreach (var (c, cycle) in cycles.Index())
            {
                ref var diagonal = ref Factor.Column(FirstFrequency + c)[FirstFrequency + c];
                diagonal +=
                    cycle.Fixing == Fixing.None || freesAll ? (damping * diagonal) + (4.0 * length * length) : Fixed;
            }

            if (Factor.Factorise())
            {
                return;
            }

            if (!(damping < 1e3))
            {
                throw new InvalidOperationException("The cycles' equations are not finite.");
            }
        }
    }

    public int Size { get; }

    /// <summary>The place of the first cycle's frequency. The level is two places before it.</summary>
    public int FirstFrequency { get; }

    public CholeskyFactor Factor { get; }

    /// <summary>The variance of a sum of the parameters with these weights.</summary>
    public double Variance(params ReadOnlySpan<(int Place, double Weight)> terms)
    {
        var weights = new double[Factor.Stride];
        foreach (var (place, weight) in terms)
        {
            weights[place] += weight;
        }

        return Factor.SolveLower(weights);
    }

    // Σ cos 2πνt, Σ t sin 2πνt and Σ t² cos 2πνt about the middle: Dirichlet's kernel and its derivatives.
    [MethodImpl(Lanes.Inline)]
    private static (double Cosines, double Sines, double Squares) Sums(double frequency, double n)
    {
        var whole = Math.Round(frequency);
        var (offset, sign) = (frequency - whole, double.IsEvenInteger(whole * (n - 1)) ? 1 : -1);
        if (Math.Abs(offset) * n < 1e-4)
        {
            var squares = sign * n * ((n * n) - 1) / 12;
            return (sign * n, 2 * Math.PI * offset * squares, squares);
        }

        var (sin, cos) = double.SinCosPi(offset);
        var (sinOfAll, cosOfAll) = double.SinCosPi(n * offset);
        var kernel = sinOfAll / sin;
        var slope = ((n * cosOfAll) - (kernel * cos)) / sin;
        return (sign * kernel, -0.5 * sign * slope, 0.25 * sign * ((((n * n) - 1) * kernel) + (2 * slope * cos / sin)));
    }
}
