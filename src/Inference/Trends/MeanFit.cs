using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions.Search;

namespace SdeCluster.Inference.Trends;

/// <summary>A model with its approximate log evidence, given its shocks; and the steps that fit its noise and its trend.</summary>
internal sealed record MeanFit(MeanModel Model, double LogEvidence)
{
    /// <summary>In more samples than this, one shock hardly moves the noise's fit, but for the weights beside it.</summary>
    public const int LongestRefitted = 4000;

    private const int HighestOrder = 32;
    private const int SamplesALag = 6;
    private const int SamplesADegree = 8;

    // The filter's cost grows as the square of the order. So order × length is at most this, but for the lowest limit.
    private const int MostLagsInAll = 280_000;
    private const int LowestLimit = 8;

    private const int MostRounds = 5;
    private const double WorthAnotherRound = 0.5;

    /// <summary>With the prior of the shocks' places, so that fits with different shocks can be compared.</summary>
    public double LogPosterior =>
        LogEvidence
        + Model.Shocks.Select((shock, j) => SharedPartition.LogPriorOdds(j, Model.Length) + shock.LogPlaces).Sum();

    public int HighestDegree => Math.Clamp(Model.Length / SamplesADegree, 1, MeanModel.HighestDegree);

    /// <summary>With the noise scaled to fit. Each vague coefficient uses up one sample.</summary>
    public static MeanFit Of(MeanModel model)
    {
        var observed = model.Values.AsSpan().Length - model.Values.AsSpan().Count(double.NaN);
        var free = Math.Max(observed - 1 - model.Columns - model.Shocks.Length, 0.5 * observed);
        for (var step = 0; ; step++)
        {
            var (logLikelihood, squares) = KalmanFilter.Filter(model);
            var factor = Math.Max(squares / free, MeanModel.LeastVariance / model.Noise.Max(piece => piece.Variance));
            if (!double.IsFinite(logLikelihood))
            {
                return new MeanFit(model, double.NegativeInfinity);
            }

            if (Math.Abs(Math.Log(factor)) < 0.1 || step == 2)
            {
                var gain = -0.5 * ((free * Math.Log(factor)) + (squares / factor) - squares);
                return new MeanFit(model.Louder(factor), logLikelihood + gain + model.LogPriorOfParts);
            }

            model = model.Louder(factor);
        }
    }

    /// <summary>A first fit, whose autoregression is taken whatever the evidence, since the model's own is only a placeholder.</summary>
    public static MeanFit Afresh(MeanModel model) =>
        Of(WithBurg(KalmanFilter.Smooth(model))) is { LogEvidence: > double.NegativeInfinity } fit ? fit : Of(model);

    /// <summary>The better of this and another model.</summary>
    public MeanFit Or(MeanModel other) => Or(Of(other));

    public MeanFit Or(MeanFit other) => other.LogEvidence > LogEvidence ? other : this;

    /// <summary>Fits each part of the noise and the trend's degree in turn, until little is gained.</summary>
    /// <param name="heavyTails">Whether the innovations may have them.</param>
    public MeanFit Refined(bool heavyTails)
    {
        var fit = this;
        for (var round = 0; round < MostRounds; round++)
        {
            var before = fit.LogEvidence;
            fit = fit.Or(WithBurg(KalmanFilter.Smooth(fit.Model)));
            fit = heavyTails ? fit.Reweighed() : fit;
            fit = fit.Climb(Redder, 0.3).Climb(Wandering, 3).Climb(WithDegree, 1);
            if (fit.LogEvidence < before + WorthAnotherRound)
            {
                break;
            }
        }

        return fit;
    }

    /// <summary>The better of refining this and of starting from the most flexible trend, which red noise would otherwise keep out.</summary>
    public MeanFit RefinedWithAnyTrend(bool heavyTails)
    {
        const double Hopeless = 40;
        var refined = Refined(heavyTails);
        var flexible = Afresh(
            refined.Model with
            {
                Degree = HighestDegree,
                Wander = 0,
                Noise = Array.ConvertAll(refined.Model.Noise, piece => piece with { Reflections = [0] }),
            }
        );
        return flexible.LogEvidence < refined.LogEvidence - Hopeless
            ? refined
            : refined.Or(flexible.Refined(heavyTails));
    }

    /// <summary>The log evidence summed over the trend's degrees, and over a random walk and its rival. Where no one of them leads, that is well above the best.</summary>
    public double SummedLogEvidence()
    {
        var walk = Array.ConvertAll(Model.Noise, piece =>
            piece with
            {
                Reflections = [NoisePiece.OfWalk, .. piece.Reflections[1..]],
            }
        );
        double OfDegree(int degree) =>
            degree == Model.Degree ? LogEvidence : Of(Model with { Degree = degree }).LogEvidence;
        var ofWalk =
            Model.Noise[0].Reflections[0] <= NoisePiece.OfWalk
                ? double.NegativeInfinity
                : Of(Model with { Degree = 0, Noise = walk }).LogEvidence;
        return LogSpace.Sum([
            .. Enumerable.Range(0, Math.Min(HighestDegree, Model.Degree + 2) + 1).Select(OfDegree),
            ofWalk,
        ]);
    }

    /// <summary>With the noise growing as the mean now does, whether or not that fits better.</summary>
    public MeanFit Regrown() =>
        Model.Growth is { } growth ? Of(Model with { Growth = growth.For(KalmanFilter.Smooth(Model).Mean()) }) : this;

    /// <summary>One step of expectation-maximisation for the innovations' weights.</summary>
    public MeanFit Reweighed()
    {
        var (tails, factor) = Tails.Fit(KalmanFilter.Smooth(Model).Squares, Model.Values);
        return tails == Model.Tails ? this : Or(Model.Louder(factor) with { Tails = tails, Wander = Model.Wander });
    }

    private static MeanModel WithBurg(Smoothed smoothed)
    {
        var model = smoothed.Model;
        var noise = smoothed.Autoregression();
        var most = Math.Clamp(MostLagsInAll / model.Length, LowestLimit, HighestOrder);
        NoisePiece Fit(NoisePiece piece, Extent extent)
        {
            var range = extent.Start..extent.End;
            var highest = Math.Min(most, extent.Length / SamplesALag);
            return
                highest > 0
                && WeightedBurg.Fit(noise.AsSpan(range), model.Tails.Weights?[range], highest)
                    is var (reflections, variance)
                ? piece with
                {
                    Reflections = reflections,
                    Variance = Math.Max(variance, MeanModel.LeastVariance),
                }
                : piece;
        }

        return model with
        {
            Noise = [.. model.Noise.Zip(model.Pieces, Fit)],
        };
    }

    // Taking the mean out takes slow noise with it, so Burg's first reflection is too small. The evidence has no such bias.
    private static IEnumerable<MeanModel> Redder(MeanFit fit, double step)
    {
        NoisePiece Moved(NoisePiece piece, double by) =>
            piece with
            {
                Reflections =
                [
                    Math.Max(Math.Tanh(Math.Atanh(piece.Reflections[0]) - by), NoisePiece.OfWalk),
                    .. piece.Reflections[1..],
                ],
            };

        // A step is tried if it is within 10 standard errors of the reflection, and the random walk if that is.
        var (first, reach) = (fit.Model.Noise[0].Reflections[0], 10 / Math.Sqrt(fit.Model.Length));
        double[] steps = first <= NoisePiece.OfWalk ? [-2, -3] : [step / 3, step, 4 * step, 20];
        return steps
            .Where(by =>
                by < 0 || Math.Abs(Math.Tanh(Math.Atanh(first) - by) - first) < reach * Math.Sqrt(1 - (first * first))
            )
            .Select(by => fit.Model with { Noise = Array.ConvertAll(fit.Model.Noise, piece => Moved(piece, by)) });
    }

    private static IEnumerable<MeanModel> Wandering(MeanFit fit, double factor)
    {
        var model = fit.Model;
        var variance = model.Noise.Min(piece => piece.Variance);
        double[] tried =
            model.Wander > 0
                ? [0, model.Wander / factor, model.Wander * factor]
                : [30 * variance / model.Length / model.Length, variance / model.Length, 0.03 * variance];
        return tried.Where(wander => wander <= 10 * variance).Select(wander => model with { Wander = wander });
    }

    private static IEnumerable<MeanModel> WithDegree(MeanFit fit, double step)
    {
        var degree = fit.Model.Degree;
        int[] tried = [0, 1, degree - (int)step, degree + (int)step, degree + 2];
        return tried
            .Distinct()
            .Where(other => other >= 0 && other != degree && other <= fit.HighestDegree)
            .Select(other => fit.Model with { Degree = other });
    }

    // Goes to the best neighbour until there is no better one.
    private MeanFit Climb(Func<MeanFit, double, IEnumerable<MeanModel>> neighbours, double step)
    {
        var fit = this;
        for (var round = 0; round < MostRounds; round++)
        {
            var before = fit.LogEvidence;
            fit = neighbours(fit, step).Aggregate(fit, (best, model) => best.Or(model));
            if (fit.LogEvidence < before + WorthAnotherRound)
            {
                break;
            }
        }

        return fit;
    }
}
