using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Cycles;

/// <summary>One harmonic's posterior, given its cycle.</summary>
/// <param name="Multiple">Of the cycle's frequency.</param>
/// <param name="Cosine">As of a <see cref="Sinusoid"/>.</param>
/// <param name="Sine">Likewise.</param>
/// <param name="Along">The deviation of its amplitude.</param>
/// <param name="Across">That of its phase at the middle of the segment, times its amplitude.</param>
/// <param name="Probability">That it is there.</param>
internal sealed record FittedHarmonic(
    int Multiple,
    double Cosine,
    double Sine,
    double Along,
    double Across,
    double Probability
);

/// <summary>A cycle's posterior by Laplace's method, in cycles a sample and in the units of the standardised series.</summary>
/// <param name="Frequency">Its estimate, or the one that was known.</param>
/// <param name="Harmonics">Rising.</param>
/// <param name="Probability">Given the segment's other cycles. If it is under ½, the cycle has been left in the noise.</param>
internal sealed record FittedCycle(double Frequency, FittedHarmonic[] Harmonics, double Probability)
{
    private const double MostProbability = 0.999;

    /// <summary>Which of the series' spectra it belongs to, from 0.</summary>
    public int Spectrum { get; init; }

    public Fixing Fixing { get; init; }

    /// <summary>What the samples alone say of the frequency, less <see cref="Frequency"/>. It is 0 unless that is the calendar's.</summary>
    public double Offset { get; init; }

    /// <summary>Of the frequency. It allows for drift.</summary>
    public double Deviation { get; init; }

    public double DriftProbability { get; init; }

    /// <summary>Null if it is taken to be steady.</summary>
    public CyclePath? Path { get; init; }

    public bool IsLikely => Probability > 0.5;

    public IEnumerable<Sinusoid> Lines => Harmonics.Select(Line);

    /// <summary>The posteriors of a fit's cycles, and a draw from those to take out of the samples.</summary>
    /// <remarks>The mode would take the noise at each line's frequency away with it, and so leave too low a spectrum.</remarks>
    public static (FittedCycle[] Cycles, Cycle[] Drawn) Of(CycleFit fit, IReadOnlyList<double> logOdds)
    {
        var information = CycleNewton.Information(fit.Cycles, fit.Noise);
        var equations = new NormalEquations(fit.Cycles, information, fit.Length, freesAll: true);
        var weighed = fit.Noise.Weigh(fit.Whitened);
        var scan = Scan.Whitened(weighed, fit.Noise, fineness: 1);
        var step = CycleNewton.Gradient(fit.Cycles, weighed, information, equations);
        equations.Factor.Solve(step);

        // The noise's variance was measured on what the lines left.
        var observed = fit.Length - fit.Missing.Length;
        var spent =
            observed
            / Math.Max(
                observed - 2.0 - fit.Cycles.Sum(cycle => 1 + cycle.Harmonics.Sum(harmonic => 2 / (1 + harmonic.Slack))),
                0.25 * observed
            );
        var i = 0;
        FittedHarmonic Describe(Cycle cycle, Harmonic harmonic)
        {
            var line = cycle.Line(harmonic);
            var (cos, sin) = (line.Cosine / line.Amplitude, line.Sine / line.Amplitude);
            var excess = spent * CycleGrower.Excess(scan, fit.Noise, line.Frequency, information[i]);
            var along = equations.Variance((2 * i, cos), ((2 * i) + 1, sin));
            var across = equations.Variance((2 * i, -sin), ((2 * i) + 1, cos));
            i++;
            return new(
                harmonic.Multiple,
                line.Cosine,
                line.Sine,
                Math.Sqrt(excess * along),
                Math.Sqrt(excess * across),
                harmonic.Probability
            );
        }

        var cycles = new FittedCycle[fit.Cycles.Length];
        foreach (var (c, cycle) in fit.Cycles.Index())
        {
            var variance = Math.Max(equations.Variance((equations.FirstFrequency + c, 1)), Sandwich(fit, cycle));

            // Between two samples an edge could be anywhere, and nothing in the fit shows that.
            variance += cycle.Folds ? Math.Pow(0.15 / fit.Length / cycle.Highest, 2) : 0;
            var isGiven = cycle.Fixing == Fixing.Given;
            cycles[c] = new(
                cycle.Frequency,
                Array.ConvertAll(cycle.Harmonics, harmonic => Describe(cycle, harmonic)),
                Math.Min(1 / (1 + Math.Exp(-logOdds[c])), MostProbability)
            )
            {
                Fixing = cycle.Fixing,
                Offset = cycle.Fixing == Fixing.Calendar ? step[equations.FirstFrequency + c] : 0,
                Deviation = isGiven
                    ? 0
                    : Math.Sqrt(spent * Math.Max(variance, cycle.DriftDeviation * cycle.DriftDeviation)),
                DriftProbability = Math.Min(cycle.Path is null ? cycle.DriftProbability : 1, MostProbability),
                Path = cycle.Path,
            };
        }

        var normals = new double[equations.Factor.Stride];
        new RandomStream(1).FillNormal(normals.AsSpan(0, equations.Size));
        new NormalEquations(fit.Cycles, information, fit.Length).Factor.Colour(normals, step);

        return (cycles, CycleNewton.Moved(fit.Cycles, fit.Residual, step, 1).Cycles);
    }

    public Sinusoid Line(FittedHarmonic harmonic) => new(harmonic.Multiple * Frequency, harmonic.Cosine, harmonic.Sine);

    /// <summary>Its estimate at every sample of its spectrum.</summary>
    public double[] Wave(int length)
    {
        var wave = new double[length];
        new Cycle(Frequency, Array.ConvertAll(Harmonics, one => new Harmonic(one.Multiple, one.Cosine, one.Sine)))
        {
            Path = Path,
        }.AddTo(wave, 1);
        return wave;
    }

    public FittedCycle Times(double factor) =>
        this with
        {
            Harmonics = Array.ConvertAll(Harmonics, one => new FittedHarmonic(
                one.Multiple,
                factor * one.Cosine,
                factor * one.Sine,
                factor * one.Along,
                factor * one.Across,
                one.Probability
            )),
        };

    /// <summary>Its lines in one draw, which takes their amplitudes to be independent.</summary>
    public IEnumerable<Sinusoid> Draw(RandomStream random)
    {
        var frequency = Frequency + (Fixing == Fixing.None ? Deviation * random.Normal() : 0);
        foreach (var harmonic in Harmonics)
        {
            var size = Line(harmonic).Amplitude;
            var (along, across) = (
                1 + (harmonic.Along * random.Normal() / size),
                harmonic.Across * random.Normal() / size
            );
            yield return new Sinusoid(
                harmonic.Multiple * frequency,
                (along * harmonic.Cosine) - (across * harmonic.Sine),
                (along * harmonic.Sine) + (across * harmonic.Cosine)
            );
        }
    }

    // The frequency's variance from the errors where the waveform is steep. What its last harmonics leave of an edge lies just there.
    private static double Sandwich(CycleFit fit, Cycle cycle)
    {
        var slope = new double[fit.Length];
        foreach (var line in cycle.Harmonics)
        {
            new Sinusoid(line.Multiple * cycle.Frequency, line.Sine, -line.Cosine).AddTo(
                slope,
                2 * Math.PI * line.Multiple
            );
        }

        var (byPhase, byFrequency) = (fit.Noise.Whiten(slope), fit.Noise.Whiten(CycleNewton.Timed(slope)));
        Blas.AddMultiple(byPhase, -LeastSquares.Slope(byFrequency, byPhase), byFrequency);
        var information = Blas.Dot(byFrequency, byFrequency);
        double squares = 0;
        for (var t = 0; t < fit.Length; t++)
        {
            squares += Math.Pow(byFrequency[t] * fit.Whitened[t], 2);
        }

        var widest = 1.0 / fit.Length / fit.Length;
        return information > 0
            ? Math.Min(Math.Max(squares, information) / (information * information), widest)
            : widest;
    }
}
