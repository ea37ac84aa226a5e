using MathNet.Numerics.Statistics;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Trends;

namespace SdeCluster.Inference.Drift;

/// <summary>Some samples as an ARMA noise whose parameters stand still or drift, and may also step at one place.</summary>
internal sealed record NoiseWindow
{
    private const int HighestAr = 16;
    private const int HighestMa = 4;

    private const int SamplesALag = 20;
    private const int MostScoresForTails = 4096;

    // An arcsine that moves by 0.1 moves the log spectrum by about 0.14, and a log scale by 0.2.
    private static readonly double[] s_amounts = [0.01, 0.03, 0.07, 0.15, 0.35, 0.8];
    private static readonly double[] s_decays = [0.5, 1.5];
    private static readonly double[] s_steps = [0.05, 0.15, 0.4, 1, 2.5];

    private readonly bool _hasHeavyTails;
    private readonly int _observed;
    private readonly int _mostMa;
    private readonly double[][] _shapes;

    /// <param name="samples">NaN where missing.</param>
    /// <param name="hasHeavyTails">Whether the innovations may have them.</param>
    /// <param name="samplesAShape">The fewest for each shape of a drift.</param>
    public NoiseWindow(double[] samples, bool hasHeavyTails, int samplesAShape = 24)
    {
        var present = Array.FindAll(samples, double.IsFinite);
        var mean = Level(present);
        Blas.Shift(present, -mean, present);
        Deviation = Math.Sqrt(Blas.Dot(present, present) / present.Length) + 1e-150;
        Samples = Array.ConvertAll(samples, sample => (sample - mean) / Deviation);
        (_hasHeavyTails, _observed) = (hasHeavyTails, present.Length);

        // C's memory is lost at every gap.
        var runs = Enumerable
            .Range(1, samples.Length - 1)
            .Count(t => double.IsNaN(samples[t - 1]) && !double.IsNaN(samples[t]));
        _mostMa = runs * SamplesALag < _observed ? HighestMa : 0;
        var blocks = Math.Min(Math.Clamp(3 * samples.Length / samplesAShape, 16, 128), samples.Length);
        Edges = [.. Enumerable.Range(0, blocks + 1).Select(b => (int)((long)b * samples.Length / blocks))];
        MostShapes = TermPrior.CountsUpTo(_observed / samplesAShape)[^1];
        _shapes = CurveTerm.Slow([.. Enumerable.Range(0, blocks).Select(b => (b + 0.5) / blocks)], blocks / 2);
    }

    /// <summary>About their level, with a mean square of 1.</summary>
    public double[] Samples { get; }

    /// <summary>Of the samples as they were given.</summary>
    public double Deviation { get; }

    public int[] Edges { get; private init; }

    /// <summary>The edge at which the parameters may step; null if there is none.</summary>
    public int? Step { get; private init; }

    public int MostShapes { get; init; }

    /// <summary>Of a drift, against standing still.</summary>
    public double LogPriorOdds { get; init; } = LogPriorOddsOf(1, 1);

    /// <summary>Half those of a cut in the same samples, and 1 to 10 for a whole series.</summary>
    /// <param name="share">Of the series.</param>
    /// <param name="spectra">How many the series has.</param>
    public static double LogPriorOddsOf(double share, int spectra) =>
        Math.Log(0.1 * Math.Min(share * Math.Sqrt(spectra), 1));

    /// <summary>What the samples are worth, as a share of their number.</summary>
    public double Share { get; init; } = 1;

    /// <summary>The slow shapes, and as many faster ones as the blocks can hold.</summary>
    public IReadOnlyList<double[]> Shapes => _shapes;

    private int MostLags => Math.Max(_observed / SamplesALag, 1);

    public NoiseWindow SteppingAt(int cut)
    {
        var edge = Enumerable.Range(1, Edges.Length - 2).MinBy(b => Math.Abs(Edges[b] - cut));
        return this with { Edges = [.. Edges[..edge], cut, .. Edges[(edge + 1)..]], Step = edge };
    }

    /// <summary>An autoregression of the order that Burg's method picks, which is a quick first look.</summary>
    public NoiseFit? Still()
    {
        var most = Math.Min(HighestAr, MostLags);
        var (reflections, variance) = WeightedBurg.Fit(Samples, null, most) ?? ([], 1);
        var order = Math.Max(reflections.Length, Math.Min(2, most));
        double[] start =
        [
            0.5 * Math.Log(variance),
            .. Enumerable.Range(0, order).Select(m => Math.Asin(reflections.ElementAtOrDefault(m))),
        ];
        return Fit(new Orders(order, 0), drifts: false, Array.ConvertAll(start, Constant), null);
    }

    /// <summary>From where another fit of these samples ended.</summary>
    public NoiseFit? Fit(Orders orders, bool drifts, NoiseFit from, double toBeat = double.NegativeInfinity) =>
        Fit(
            orders,
            drifts,
            [
                .. Enumerable
                    .Range(0, 1 + orders.Total)
                    .Select(curve =>
                        NoiseFit.Place(curve, orders, from.Orders) is >= 0 and var old
                            ? from.Fit.Curves[old]
                            : Constant(0)
                    ),
            ],
            from,
            toBeat
        );

    /// <summary>The fits of all the orders that are worth trying, the best first. Each starts from a lower one.</summary>
    public List<NoiseFit> Search(bool drifts, NoiseFit first)
    {
        const int Patience = 2;
        const double Near = 4;
        Dictionary<Orders, NoiseFit> fits = new() { [first.Orders] = first };
        double Best(int q) =>
            fits
                .Values.Where(fit => fit.Orders.Ma == q)
                .Select(fit => fit.LogEvidence)
                .DefaultIfEmpty(double.NegativeInfinity)
                .Max();
        for (var q = 0; q <= _mostMa && (q <= 2 || Best(q - 1) > fits.Values.Max(fit => fit.LogEvidence) - Near); q++)
        {
            var (best, bestOrder) = (double.NegativeInfinity, 0);
            for (
                var p = 0;
                p <= Math.Min(q == 0 ? HighestAr : ArmaFilter.HighestMixedOrder, MostLags - q)
                    && p <= Math.Max(bestOrder, q) + Patience;
                p++
            )
            {
                var orders = new Orders(p, q);
                var lower = new[] { new Orders(p - 1, q), new Orders(p, q - 1) }
                    .Select(fits.GetValueOrDefault)
                    .MaxBy(fit => fit?.LogEvidence);
                if (
                    (
                        fits.GetValueOrDefault(orders)
                        ?? Fit(orders, drifts, lower ?? first, fits.Values.Max(fit => fit.LogEvidence) - Near)
                    ) is
                    { } fitted
                )
                {
                    fits[orders] = fitted;
                    (best, bestOrder) = fitted.LogEvidence > best ? (fitted.LogEvidence, p) : (best, bestOrder);
                }
            }
        }

        return [.. fits.Values.OrderByDescending(fit => fit.LogEvidence)];
    }

    /// <summary>The likeliest degrees of freedom of some innovations, the scale that goes with them, and their log likelihood.</summary>
    public (double Freedom, double Scale, double LogLikelihood) TailsOf(double[] squares)
    {
        var variance = squares.Average() + 1e-300;
        var best = (
            Freedom: double.PositiveInfinity,
            Scale: variance,
            LogLikelihood: -0.5 * squares.Length * (Math.Log(variance) + 1)
        );
        foreach (var freedom in _hasHeavyTails ? Tails.Freedoms : [])
        {
            var (scale, logLikelihood) = Tails.Student(squares, freedom, variance * (freedom - 2) / freedom);
            best = logLikelihood > best.LogLikelihood ? (freedom, scale, logLikelihood) : best;
        }

        return best;
    }

    /// <summary>A fit's curves as they would be on one side of its step.</summary>
    public static double[][] Side(NoiseFit fit, bool isAfter)
    {
        var curves = Array.ConvertAll(fit.Fit.Curves, curve => (double[])[.. curve]);
        foreach (
            var (term, own) in fit
                .Fit.Terms.Zip(fit.Fit.Coefficients)
                .Where(pair => IsStep(pair.First) && pair.Second.Length > 0)
        )
        {
            Blas.AddMultiple(term.Shapes[0], -own[0], curves[term.Curve]);
            Blas.Shift(curves[term.Curve], own[0] * term.Shapes[0][isAfter ? ^1 : 0], curves[term.Curve]);
        }

        return curves;
    }

    /// <summary>The coefficients of a fit without a step, as they are stored.</summary>
    public DriftDraw Described(NoiseFit fit, double[][] coefficients, double logDeviation)
    {
        var curves = fit
            .Fit.Terms.Zip(coefficients)
            .GroupBy(pair => pair.First.Curve, pair => pair.Second)
            .Select(own => own.SelectMany(values => values).ToArray())
            .ToArray();
        curves[0][0] += logDeviation + Math.Log(Deviation);
        return new(fit.Orders, curves);
    }

    // Where much of a window is very quiet, the error of the plain mean would be louder than that noise.
    private static double Level(double[] values)
    {
        const int Block = 32;
        const double Quiet = 1e-3;
        var whole = values.PopulationVariance();
        var quiet = values
            .Chunk(Block)
            .Where(block => block.Length == Block)
            .Select(block => (Mean: block.Average(), Variance: block.PopulationVariance()))
            .Where(block => block.Variance > 0 && block.Variance < Quiet * whole)
            .ToList();
        var level = quiet.Sum(block => block.Mean / block.Variance) / quiet.Sum(block => 1 / block.Variance);

        // A slow wander is quiet within each block too, but not about one level.
        return
            4 * Block * quiet.Count > values.Length
            && quiet.TrueForAll(block => Math.Pow(block.Mean - level, 2) < Quiet * whole)
            ? level
            : values.Average();
    }

    private static bool IsStep(CurveTerm term) => term.Prior.Amounts == s_steps;

    private static bool IsDrift(CurveTerm term) => term.Prior.Amounts == s_amounts;

    private double[] Constant(double value) => [.. Enumerable.Repeat(value, Edges.Length - 1)];

    private NoiseFit? Fit(
        Orders orders,
        bool drifts,
        double[][] start,
        NoiseFit? from,
        double toBeat = double.NegativeInfinity
    )
    {
        var terms = Terms(orders, drifts);
        var model = new MovingArma(Samples, Edges, orders, from?.Model.Freedom ?? double.PositiveInfinity)
        {
            Share = Share,
        };
        var fit = CurveFit.Of(
            model,
            terms,
            start,
            term => from is null ? null : Choice(from.Fit, NoiseFit.Place(term.Curve, orders, from.Orders), term),
            toBeat
        );
        if (fit is null)
        {
            return null;
        }

        var scores = Array.FindAll(model.Innovations(fit.Curves).Scores, score => score != 0);
        var (freedom, scale, _) =
            scores.Length == 0
                ? (model.Freedom, 1, 0)
                : TailsOf(
                    Array.ConvertAll(StratifiedSample.Places(scores.Length, MostScoresForTails), t =>
                        scores[t] * scores[t]
                    )
                );
        if (freedom != model.Freedom)
        {
            var (other, first) = (model with { Freedom = freedom }, fit);
            double[][] scaled =
            [
                Array.ConvertAll(fit.Curves[0], log => log + (0.5 * Math.Log(scale))),
                .. fit.Curves[1..],
            ];
            var again = CurveFit.Of(other, terms, scaled, term => Choice(first, term.Curve, term));
            (model, fit) = again?.LogEvidence > fit.LogEvidence ? (other, again) : (model, fit);
        }

        var logPrior = (-2 * Math.Log(1 + orders.Total)) - (orders.Ma > 0 ? 1 : 0);
        return new(
            model,
            fit,
            fit.LogEvidence
                + logPrior
                + (drifts ? fit.LogFactorOfAny(IsDrift) : 0)
                + (Step is null ? 0 : fit.LogFactorOfAny(IsStep))
        );
    }

    private static double[]? Choice(CurveFit fit, int curve, CurveTerm like) =>
        Array.FindIndex(fit.Terms, term => term.Curve == curve && term.Prior.Amounts == like.Prior.Amounts)
            is >= 0
                and var t
            ? fit.Choices[t][..Math.Min(fit.Choices[t].Length, like.Shapes.Length)]
            : null;

    // As in the stationary prior, a reflection has the deviation 2/lag. The higher its lag, the less likely it is to move.
    private CurveTerm[] Terms(Orders orders, bool drifts)
    {
        List<CurveTerm> terms = [];
        var one = Constant(1);
        for (var curve = 0; curve <= orders.Total; curve++)
        {
            var lag = curve <= orders.Ar ? curve : curve - orders.Ar;
            var moves = 1.0 / (1 + Math.Max(lag, 1));
            terms.Add(CurveTerm.Fixed(curve, one, lag == 0 ? 5 : Math.Min(0.9, 3.0 / lag)));
            if (Step is { } edge)
            {
                terms.Add(
                    new(
                        curve,
                        [
                            [.. one.Select((_, b) => b < edge ? -0.5 : 0.5)],
                        ],
                        new TermPrior(moves, s_steps, [0], [1])
                    )
                );
            }

            if (drifts)
            {
                terms.Add(
                    new(
                        curve,
                        _shapes[..MostShapes],
                        new TermPrior(moves, s_amounts, s_decays, TermPrior.CountsUpTo(MostShapes))
                    )
                );
            }
        }

        return [.. terms];
    }
}
