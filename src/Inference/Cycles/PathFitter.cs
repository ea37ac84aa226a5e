using SdeCluster.Inference.Drift;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Cycles;

/// <summary>Lets one cycle's phase and amplitude move, by turns with its waveform and the noise.</summary>
internal sealed class PathFitter
{
    private const int MostTurns = 6;
    private const int Draws = 200;
    private const int SteadyTerms = 3;

    // The prior probabilities that the frequency glides, that the phase wanders, and that the amplitude moves.
    private const double Glides = 0.1;
    private const double Wanders = 0.3;
    private const double Swells = 0.2;

    // A decay of 1 is a random walk.
    private static readonly double[] s_decaysOfPhase = [1, 2, 3];
    private static readonly double[] s_decaysOfGain = [1, 2];

    private readonly Knots _knots;
    private readonly double[] _observed;
    private readonly double[][] _slow;
    private readonly double[][] _bends;
    private readonly double[][] _wanders;

    public PathFitter(int length, int[] missing)
    {
        const int SamplesAShape = 12;
        _knots = Knots.Over(length);
        double[] present = [.. Enumerable.Repeat(1.0, length)];
        Array.ForEach(missing, t => present[t] = 0);
        _observed = Array.ConvertAll(_knots.Gather(present), count => Math.Max(count, 0));
        double[] times = [.. _knots.Samples.Select(t => (double)t / (length - 1))];
        _slow = CurveTerm.Slow(times, 1 + TermPrior.CountsUpTo((length - missing.Length) / SamplesAShape)[^1]);
        var centred = Array.ConvertAll(times, u => (2 * u) - 1);
        _bends =
        [
            Array.ConvertAll(centred, x => (1.5 * x * x) - 0.5),
            Array.ConvertAll(centred, x => ((2.5 * x * x) - 1.5) * x),
        ];

        // Cosines alone would pin the frequency at both ends.
        _wanders = [_bends[0], _slow[1], _bends[1], .. _slow[2..]];
    }

    public Knots Knots => _knots;

    /// <summary>How many observed samples each knot stands for.</summary>
    public IReadOnlyList<double> Observed => _observed;

    public CyclePath Still => new(new double[_knots.Count], new double[_knots.Count]);

    /// <summary>What a steady cycle's residuals say of a drift, and the deviation of its frequency once that is allowed for.</summary>
    public (double Probability, double Deviation) Weigh(CycleFit fit, Cycle cycle)
    {
        var likelihood = new PathLikelihood(this, fit.Without(cycle).Residual, cycle with { Path = Still }, fit.Noise);
        return CurveFit.Of(likelihood, Terms(cycle, likelihood), [Still.Phase, Still.LogGain]) is { } moving
            ? (1 - Math.Exp(moving.LogAbsences[SteadyTerms..].Sum()), Described(cycle, moving).DriftDeviation)
            : (0, 0);
    }

    /// <summary>The fit with a moving cycle as its last. Null if the cycle is lost on the way.</summary>
    /// <param name="others">Their residual holds it.</param>
    /// <param name="seed">With a rough path. Its harmonics, if it has any, are a start.</param>
    public CycleFit? Fit(CycleFit others, Cycle seed)
    {
        CycleFit? best = null;
        seed = seed.Harmonics.Length > 0 ? seed : WithFundamental(others, seed);
        var cycle = Reshaped(others, seed, others.With(seed).Noise);
        for (var turn = 0; turn < MostTurns && cycle is not null; turn++)
        {
            var noise = others.With(cycle).Noise;
            var likelihood = new PathLikelihood(this, others.Residual, cycle, noise);
            var terms = Terms(cycle, likelihood);
            if (CurveFit.Of(likelihood, terms, [cycle.Path!.Phase, cycle.Path.LogGain]) is not { } moving)
            {
                break;
            }

            // The level, the phase and the frequency are paid for as a steady cycle's are.
            var steady = new CurveRegression(terms, moving.Expansion).Posterior(
                Array.ConvertAll(terms, term => term.Prior.IsOptional ? [] : term.Prior.Amounts)
            );
            var ofSteady =
                (steady?.LogDeterminant ?? 0)
                + terms.Where(term => !term.Prior.IsOptional).Sum(term => Math.Log(term.Prior.Amounts[0]));
            var ofPath =
                moving.Expansion.LogLikelihood
                - moving.LogEvidence
                - ofSteady
                + terms.Where(term => term.Prior.IsOptional).Sum(term => Math.Log(1 - term.Prior.Probability));
            cycle = Described(cycle, moving);
            cycle = Reshaped(others, cycle, others.With(cycle).Noise);
            var fit = cycle is null ? null : others.With(cycle with { Occam = cycle.Occam + Math.Max(ofPath, 0) });
            var gain = fit?.Score - (best?.Score ?? double.NegativeInfinity);
            best = gain > 0 ? fit : best;
            if (!(gain > 1) || (turn > 0 && best!.Score < others.Score))
            {
                break;
            }
        }

        return best;
    }

    // From three times what the samples can just measure, in steps of at least that factor.
    private static double[] Amounts(double information, double largest)
    {
        const int Most = 9;
        var least = Math.Min(3 / Math.Sqrt(information + 1e-300), largest / 3);
        var count = Math.Min((int)Math.Log(largest / least, 3), Most - 1) + 1;
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(k => least * Math.Pow(largest / least, (double)k / Math.Max(count - 1, 1))),
        ];
    }

    private CurveTerm[] Terms(Cycle cycle, PathLikelihood likelihood)
    {
        var one = Array.ConvertAll(_observed, _ => 1.0);
        var (ofPhase, ofGain) = (Blas.Dot(likelihood.OfPhase, _observed), Blas.Dot(likelihood.OfGain, _observed));

        // A path may turn as far as the cycle itself does. One whose period is known only wanders about it.
        var turns = cycle.Fixing == Fixing.None ? cycle.Frequency * _knots.Length : 1;

        // What changes within a few periods is a rhythm of the noise, and no path.
        int[] Counts(int periodsAShape) =>
            TermPrior.CountsUpTo((int)Math.Min(_slow.Length - 1, cycle.Frequency * _knots.Length / periodsAShape));
        var (counts, ofGains) = (Counts(4), Counts(2));
        return
        [
            CurveTerm.Fixed(0, one, 10 * turns),
            CurveTerm.Fixed(0, _slow[0], cycle.Fixing == Fixing.None ? 10 * turns : 1e-12),
            CurveTerm.Fixed(1, one, 3),
            new(0, _bends, new TermPrior(Glides, Amounts(ofPhase / 5, turns), [0], [1, 2])),
            new(
                0,
                _wanders[..counts[^1]],
                new TermPrior(Wanders, Amounts(ofPhase, Math.Max(turns / 10, 1)), s_decaysOfPhase, counts)
            ),
            new(1, _slow[..ofGains[^1]], new TermPrior(Swells, Amounts(ofGain, 1.5), s_decaysOfGain, ofGains)),
        ];
    }

    // By plain least squares, since a noise that was fitted with the cycle in it would hide it.
    private Cycle WithFundamental(CycleFit others, Cycle seed)
    {
        var (_, cosines, sines) = new Carrier(seed.Frequency, seed.Path!, _knots).Multiples(1).First();
        Array.ForEach(others.Missing, t => cosines[t] = sines[t] = 0);
        var fit = LeastSquares.Fit([cosines, sines, others.Residual], ridge: 1e-9);
        return seed with { Harmonics = [new Harmonic(1, fit[0], fit[1])] };
    }

    // The steady terms go into the cycle's own frequency and harmonics.
    private Cycle Described(Cycle cycle, CurveFit fit)
    {
        const int Phase = 0,
            Slope = 1,
            Gain = 2;
        var perSlope = Math.Sqrt(3) / Math.PI / (_knots.Length - 1);
        var drawn = fit.Draws(Draws, new RandomStream(1)).ToList();
        var curves = drawn.ConvertAll(fit.CurvesOf);
        static double[] Deviations(IEnumerable<double[]> draws, double[] centre) =>
            draws.ToList() is var all
                ? [.. centre.Select((value, i) => Math.Sqrt(all.Average(draw => Math.Pow(draw[i] - value, 2))))]
                : [];

        var own = fit.CurvesOf([
            [],
            [],
            [],
            .. fit.Coefficients[SteadyTerms..],
        ]);

        // A line that strays by a radian is no longer near its average, and is given as it is in the middle.
        var middle = own[0].Max(Math.Abs) * cycle.Strongest.Multiple > 1 ? own[0][_knots.Count / 2] : 0;
        var (turn, gain) = (fit.Coefficients[Phase][0] + middle, Math.Exp(fit.Coefficients[Gain][0]));
        return cycle with
        {
            Frequency = cycle.Frequency + (cycle.Fixing == Fixing.None ? perSlope * fit.Coefficients[Slope][0] : 0),
            Harmonics = Array.ConvertAll(cycle.Harmonics, harmonic =>
                Math.SinCos(harmonic.Multiple * turn) is var (sin, cos)
                    ? harmonic with
                    {
                        Cosine = gain * ((harmonic.Cosine * cos) + (harmonic.Sine * sin)),
                        Sine = gain * ((harmonic.Sine * cos) - (harmonic.Cosine * sin)),
                    }
                    : default
            ),
            DriftDeviation = perSlope * Deviations(drawn.Select(draw => draw[Slope]), fit.Coefficients[Slope])[0],
            Path = new CyclePath(Array.ConvertAll(own[0], phase => phase - middle), own[1])
            {
                PhaseDeviation = Deviations(curves.Select(draw => draw[0]), fit.Curves[0]),
                LogGainDeviation = Deviations(curves.Select(draw => draw[1]), fit.Curves[1]),
                FrequencyDeviation = Array.ConvertAll(
                    Deviations(curves.Select(draw => _knots.Slopes(draw[0])), _knots.Slopes(fit.Curves[0])),
                    slope => slope / (2 * Math.PI)
                ),
            },
        };
    }

    // The harmonics that ride on the path. None may pass the highest frequency, where the path would fold.
    private Cycle? Reshaped(CycleFit others, Cycle cycle, Background noise)
    {
        var frequencies = cycle.Path!.Frequencies(cycle.Frequency, _knots);
        var most = Math.Max(Math.Min((2 * cycle.Highest) + 4, (int)(0.501 / cycle.Frequency)), cycle.Highest);
        if (!(cycle.Frequency > Cycle.Lowest(others.Length) && cycle.Frequency <= 0.5) || most == 0)
        {
            return null;
        }

        var weighed = noise.Weigh(noise.Whiten(others.With(cycle).Residual));
        var exposure = cycle.Path.LogGain.Zip(_observed, (logGain, count) => count * Math.Exp(2 * logGain)).ToArray();
        var (waves, strengths) = (new Sinusoid[most], new double[most]);
        foreach (var (k, cosines, sines) in new Carrier(cycle.Frequency, cycle.Path, _knots).Multiples(most))
        {
            var information = Blas.Dot(exposure, Precisions(noise, frequencies, k));
            var known = Array.Find(cycle.Harmonics, harmonic => harmonic.Multiple == k);
            var share =
                (Sinusoid.Fold(2 * k * cycle.Frequency) * others.Length < Cycle.Resolution ? 1 : 2) / information;
            waves[k - 1] = new(
                0,
                known.Cosine + (share * Blas.Dot(weighed, cosines)),
                known.Sine + (share * Blas.Dot(weighed, sines))
            );
            strengths[k - 1] =
                known.Multiple == 0 && others.IsTaken(k * cycle.Frequency) ? double.NaN : waves[k - 1].Power / share;
        }

        if (
            strengths.Any(double.IsInfinity)
            || HarmonicPrior.Weigh(strengths, cycle.Frequency, others.CostOfLone) is not (_, var occam, [_, ..] present)
        )
        {
            return null;
        }

        return cycle with
        {
            Occam = occam,
            Harmonics = Array.ConvertAll(present, harmonic =>
                harmonic with
                {
                    Cosine = waves[harmonic.Multiple - 1].Cosine / (1 + harmonic.Slack),
                    Sine = waves[harmonic.Multiple - 1].Sine / (1 + harmonic.Slack),
                }
            ),
        };
    }

    /// <summary>One over the noise's density, where a harmonic is at each knot.</summary>
    public double[] Precisions(Background noise, double[] frequencies, int multiple)
    {
        var (count, last, precision) = (Blas.Sum(_observed), double.NaN, 0.0);
        return Array.ConvertAll(frequencies, frequency =>
        {
            if (!(Math.Abs(frequency - last) * multiple * _knots.Length < 0.5))
            {
                (last, precision) = (frequency, noise.RoughInformation(multiple * frequency) / count);
            }

            return precision;
        });
    }
}
