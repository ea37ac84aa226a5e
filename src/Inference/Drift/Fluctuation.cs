using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions.Scores;

namespace SdeCluster.Inference.Drift;

/// <summary>
/// Bursts and waveforms make a noise's parameters seem to move at every speed. A drift in them must be slow, and must stand out from
/// the faster movements.
/// </summary>
internal static class Fluctuation
{
    private const int SlowShapes = 3;
    private const int FasterShapes = 16;

    /// <summary>The window as far as its likelihood can be trusted, which is wholly if a drift leaves independent innovations.</summary>
    /// <param name="window">Of both fits.</param>
    /// <param name="still">The best without a drift.</param>
    /// <param name="moving">The best with one.</param>
    public static NoiseWindow Trusted(NoiseWindow window, NoiseFit still, NoiseFit moving)
    {
        var scores = Array.FindAll(moving.Scores(), double.IsFinite);
        var ofStill = GainOfBursts(window, Array.FindAll(still.Scores(), double.IsFinite));
        var isBursts = ofStill > 0 && still.LogEvidence + ofStill > moving.LogEvidence + GainOfBursts(window, scores);
        return isBursts || NoiseCheck.Of(scores, []).IsDependent ? Slowed(window, still, moving) : window;
    }

    /// <summary>The window with slow drifts alone, and tempered by the faster movements.</summary>
    public static NoiseWindow Slowed(NoiseWindow window, NoiseFit still, NoiseFit moving)
    {
        var slow = window with { MostShapes = Math.Min(SlowShapes, window.MostShapes) };
        var fit = slow.Fit(moving.Orders, drifts: true, moving) ?? still;
        return slow with
        {
            Share = 1 / Math.Max(1, Excess(fit.Fit.Expansion, [.. window.Shapes.Skip(SlowShapes).Take(FasterShapes)])),
        };
    }

    // How many times its expected size the gradient is along some shapes, in the curve where that is greatest.
    private static double Excess(Expansion expansion, double[][] shapes) =>
        expansion
            .Gradient.Select(
                (gradient, j) =>
                    shapes.Average(shape =>
                        Math.Pow(Blas.Dot(shape, gradient), 2)
                        / (
                            Blas.Dot(Array.ConvertAll(shape, value => value * value), expansion.Information(j, j))
                            + 1e-300
                        )
                    )
            )
            .Max();

    // The log Bayes factor of allowing a GARCH variance, at even odds.
    private static double GainOfBursts(NoiseWindow window, double[] scores)
    {
        const double LargestSquare = 16;
        var squares = Array.ConvertAll(scores, score => score * score);
        var clipped = Array.ConvertAll(squares, square => Math.Min(square, LargestSquare));
        var plain = window.TailsOf(squares).LogLikelihood;
        double[] gains =
        [
            .. Bursts
                .Variances(clipped)
                .Select(variances =>
                    window.TailsOf([.. squares.Zip(variances, (square, variance) => square / variance)]).LogLikelihood
                    - (0.5 * variances.Sum(Math.Log))
                    - plain
                ),
        ];
        return LogSpace.Sum(0, LogSpace.Sum(gains) - Math.Log(gains.Length)) - Math.Log(2);
    }
}
