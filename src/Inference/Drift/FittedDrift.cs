using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Drift;

/// <summary>A slow band whose power moves by itself. It is too small a part of the spectrum for an ARMA process to follow.</summary>
/// <param name="Low">In cycles a sample.</param>
/// <param name="High">Likewise.</param>
/// <param name="Draws">Of its <see cref="Octave"/>, whose variance multiplies the spectrum there.</param>
internal sealed record BandDrift(double Low, double High, DriftDraw[] Draws)
{
    /// <summary>How much of that gain, in its logarithm, a frequency has. The edges are soft, over a fifth of an octave.</summary>
    public double ShareAt(double frequency) =>
        Math.Clamp(0.5 + (5 * Math.Min(Math.Log2(frequency / Low), Math.Log2(High / frequency))), 0, 1);

    public double LogGain(int draw, double time) => Math.Log(Draws[draw].At(time).Variance());
}

/// <summary>The posterior of one spectrum's noise over time, in the units of the standardised series.</summary>
/// <param name="Spectrum">From 0.</param>
/// <param name="Probability">That it drifts.</param>
internal sealed record FittedDrift(int Spectrum, double Probability)
{
    public const int DrawCount = 200;

    private const double MostProbability = 0.999;

    /// <summary>Given that it drifts. Empty unless that is likely.</summary>
    public DriftDraw[] Draws { get; init; } = [];

    /// <summary>Of the likeliest orders; null if there are no draws.</summary>
    public DriftDraw? Mode { get; init; }

    public BandDrift[] Bands { get; init; } = [];

    public bool IsLikely => Draws.Length > 0;

    /// <summary>Null if the samples have no noise.</summary>
    /// <param name="spectrum">Its number.</param>
    /// <param name="window">Its noise.</param>
    public static FittedDrift? Of(int spectrum, NoiseWindow window)
    {
        if (DriftVerdict.Of(window) is not { } verdict)
        {
            return null;
        }

        var random = new RandomStream(1);
        var (bands, ofBands) = Kept(SlowBand.In(verdict), random);
        var logOdds = LogSpace.Sum(verdict.LogOdds, ofBands);
        var drift = new FittedDrift(spectrum, Math.Min(1 / (1 + Math.Exp(-logOdds)), MostProbability));
        if (verdict.LogOdds <= 0 && bands.Length == 0)
        {
            return drift with { Probability = Math.Min(drift.Probability, 0.5) };
        }

        var fits = verdict.LogOdds > 0 ? verdict.Moving : verdict.Still;
        var likely = drift with
        {
            Draws = Drawn(verdict.Window, fits, random),
            Mode = verdict.Window.Described(fits[0], fits[0].Fit.Coefficients, fits[0].Tails().LogDeviation),
            Bands = bands,
        };

        // In a flat stretch the scale sinks without end.
        const double LargestLogScale = 40;
        var times = Enumerable.Range(0, 65).Select(i => i / 64.0).ToList();
        return likely
            .Draws.Concat(bands.SelectMany(band => band.Draws))
            .All(draw => times.TrueForAll(time => Math.Abs(draw.At(0, time)) < LargestLogScale))
            ? likely
            : null;
    }

    /// <summary>What the mode leaves of the samples, over its deviation, without the gaps.</summary>
    public double[] Residuals(double[] noise)
    {
        var window = new NoiseWindow(noise, hasHeavyTails: false);
        var blocks = window.Edges.Length - 1;
        double[][] curves =
        [
            .. Mode!.Curves.Select(
                (_, curve) => Enumerable.Range(0, blocks).Select(b => Mode.At(curve, (b + 0.5) / blocks)).ToArray()
            ),
        ];
        Blas.Shift(curves[0], -Math.Log(window.Deviation), curves[0]);
        var scores = new MovingArma(window.Samples, window.Edges, Mode.Orders, double.PositiveInfinity)
            .Innovations(curves)
            .Scores;
        return [.. scores.Where((_, t) => !double.IsNaN(noise[t]))];
    }

    // A band is kept if it is likelier than not, and overlaps no likelier one.
    private static (BandDrift[] Bands, double LogOdds) Kept(List<SlowBand> weighed, RandomStream random)
    {
        List<BandDrift> bands = [];
        foreach (var (octave, verdict) in weighed.TakeWhile(one => one.LogOdds > 0))
        {
            if (bands.TrueForAll(band => band.High <= octave.Low || octave.High <= band.Low))
            {
                bands.Add(new(octave.Low, octave.High, Drawn(verdict.Window, verdict.Moving, random)));
            }
        }

        return ([.. bands], LogSpace.Sum([double.NegativeInfinity, .. weighed.Select(one => one.LogOdds)]));
    }

    // Each pair of orders has its share of the draws.
    private static DriftDraw[] Drawn(NoiseWindow window, List<NoiseFit> fits, RandomStream random)
    {
        var logs = LogSpace.Normalise(fits.Select(fit => fit.LogEvidence));
        var counts = Enumerable
            .Range(0, DrawCount)
            .CountBy(_ => LogSpace.Choose(logs, random))
            .OrderBy(count => count.Key)
            .ToList();
        return
        [
            .. counts.SelectMany(count =>
            {
                var fit = fits[count.Key];
                var (logDeviation, doubt) = fit.Tails();
                return fit
                    .Fit.Draws(count.Value, random)
                    .Select(drawn => window.Described(fit, drawn, logDeviation + (doubt * random.Normal())));
            }),
        ];
    }
}
