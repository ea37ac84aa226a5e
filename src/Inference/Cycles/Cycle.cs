namespace SdeCluster.Inference.Cycles;

/// <summary>One harmonic of a cycle that is being fitted.</summary>
/// <param name="Multiple">Of the cycle's frequency.</param>
/// <param name="Cosine">As of a <see cref="Sinusoid"/>.</param>
/// <param name="Sine">Likewise.</param>
/// <param name="Slack">The prior's precision of those two, over the samples'.</param>
/// <param name="Strength">Its periodogram ordinate over the noise's density: 1 for noise, and about 15 for a lone line that can just be told.</param>
/// <param name="Probability">Given the cycle.</param>
internal readonly record struct Harmonic(
    int Multiple,
    double Cosine,
    double Sine,
    double Slack = 0,
    double Strength = 0,
    double Probability = 1
);

/// <summary>Why a cycle's frequency is fixed.</summary>
internal enum Fixing
{
    None,
    Calendar,
    Given,
}

/// <summary>A waveform that repeats, as the search holds it.</summary>
/// <param name="Frequency">In cycles a sample.</param>
/// <param name="Harmonics">Rising. The first need not be the fundamental.</param>
internal sealed record Cycle(double Frequency, Harmonic[] Harmonics)
{
    /// <summary>Lines that are closer than this many Fourier frequencies cannot be told apart.</summary>
    public const double Resolution = 0.7;

    /// <summary>Noise reaches this strength once in 3,000 times.</summary>
    public const double Clear = 8;

    public Fixing Fixing { get; init; }

    /// <summary>What its harmonics' prior takes from the gain in log likelihood.</summary>
    public double Occam { get; init; }

    /// <summary>Null if it is steady. Its lines are then the whole of it.</summary>
    public CyclePath? Path { get; init; }

    /// <summary>That a cycle without a path moves all the same.</summary>
    public double DriftProbability { get; init; }

    /// <summary>Of its frequency, once a drift is allowed for.</summary>
    public double DriftDeviation { get; init; }

    public IEnumerable<Sinusoid> Lines => Harmonics.Select(Line);

    public double Power => Lines.Sum(line => line.Power);

    public Harmonic Strongest => Harmonics.MaxBy(harmonic => harmonic.Strength);

    public int Highest => Harmonics.Length == 0 ? 0 : Harmonics[^1].Multiple;

    public bool Folds => Highest * Frequency > 0.501;

    /// <summary>The power that a further harmonic could have. Those of a sharp edge go on folding over, beyond any that are fitted.</summary>
    public double Tail =>
        Folds && Harmonics.Length > Math.Max(8, Highest / 4)
            ? 3
                * Numerics.Quantiles.Of(
                    [
                        .. Harmonics
                            .Where(harmonic => harmonic.Multiple > 0.7 * Highest)
                            .Select(harmonic => Line(harmonic).Power),
                    ],
                    0.5
                )
            : 0;

    /// <summary>A slower wave is a trend.</summary>
    public static double Lowest(int length) => 2.0 / length;

    /// <summary>
    /// The most harmonics that n samples can tell apart. Those above the highest frequency fold back, and if the period is near a
    /// ratio of whole numbers they soon fall beside the lower ones, where a few would only stand in for a drift.
    /// </summary>
    public static int MostHarmonics(double frequency, int length)
    {
        const int Most = 512;
        const double FewHarmonics = 16;

        var most = Math.Clamp(length / 4, 1, Most);
        for (var sum = 2; sum <= 2 * most; sum++)
        {
            if (Sinusoid.Fold(sum * frequency) * length < Math.Clamp(FewHarmonics / sum, 0.3, 1))
            {
                return sum / 2;
            }
        }

        return most;
    }

    /// <summary>
    /// Two lines make one waveform only as harmonics 1 and 2, 1 and 3, 1 and 4, or 2 and 3. Of any other pair this gives the multiple of
    /// the weaker, and otherwise null.
    /// </summary>
    public static int? Stray(Harmonic[] harmonics) =>
        harmonics.Length < 8
        && Array.FindAll(harmonics, harmonic => harmonic.Strength > Clear) is [var lower, var higher]
        && (lower.Multiple, higher.Multiple) is not ((1, <= 4) or (2, 3))
            ? (lower.Strength < higher.Strength ? lower : higher).Multiple
            : null;

    public Sinusoid Line(Harmonic harmonic) => new(harmonic.Multiple * Frequency, harmonic.Cosine, harmonic.Sine);

    /// <summary>The frequency at which the samples show a harmonic.</summary>
    public double Seen(Harmonic harmonic) => Sinusoid.Fold(harmonic.Multiple * Frequency);

    public void AddTo(Span<double> samples, double factor)
    {
        if (Path is not null)
        {
            Numerics.Blas.AddMultiple(
                new Carrier(Frequency, Path, Drift.Knots.Over(samples.Length)).Wave(Harmonics).Values,
                factor,
                samples
            );
            return;
        }

        foreach (var harmonic in Harmonics)
        {
            Line(harmonic).AddTo(samples, factor);
        }
    }
}
