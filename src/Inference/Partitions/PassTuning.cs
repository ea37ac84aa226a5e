using System.Numerics;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions;

/// <summary>
/// How many passes of its moves a segment gets in an iteration. Each time the chain's length doubles, they are doubled if
/// its log likelihood or posterior moved too slowly for a chain of that length to converge, and halved if both moved far faster than need be.
/// Every number of passes keeps the posterior, and changes become ever rarer, so the chain's limit is unchanged.
/// </summary>
internal sealed class PassTuning(int usualPasses)
{
    /// <summary>The length of <see cref="State"/>.</summary>
    public const int Width = 1 + (2 * BatchMeans.Width);

    private const int MostOverUsual = 4;
    private const int FirstReview = 64;
    private const int ShortestBatch = 4;
    private const int BatchesAReview = 16;

    // The autocorrelation times that are too long and needlessly short: at least these, and then these shares of the length.
    private const double Slow = 3;
    private const double Fast = 2;
    private const double SlowShare = 1.0 / 150;
    private const double FastShare = 1.0 / 400;

    private readonly int _mostPasses = MostOverUsual * usualPasses;
    private readonly BatchMeans _ofLikelihood = new();
    private readonly BatchMeans _ofPosterior = new();

    public int Passes { get; private set; } = usualPasses;

    public double[] State
    {
        get => [Passes, .. _ofLikelihood.State, .. _ofPosterior.State];
        set
        {
            Passes = (int)value[0];
            _ofLikelihood.State = value[1..^BatchMeans.Width];
            _ofPosterior.State = value[^BatchMeans.Width..];
        }
    }

    /// <summary>Takes the state at the end of an iteration, which counts from 0.</summary>
    public void Note(int iteration, double logLikelihood, double logPosterior)
    {
        if (iteration < FirstReview / 2)
        {
            return;
        }

        // A window runs from one power of two to the next.
        var window = 1 << BitOperations.Log2((uint)iteration);
        var batch = Math.Max(ShortestBatch, window / BatchesAReview);
        _ofLikelihood.Add(logLikelihood, batch);
        _ofPosterior.Add(logPosterior, batch);
        if (iteration + 1 == 2L * window)
        {
            Review(Math.Max(_ofLikelihood.Finish(batch), _ofPosterior.Finish(batch)), length: iteration + 1);
        }
    }

    private void Review(double autocorrelationTime, int length)
    {
        if (autocorrelationTime < Math.Max(Fast, FastShare * length))
        {
            Passes = Math.Max(Passes / 2, 1);
        }
        else if (autocorrelationTime > Math.Max(Slow, SlowShare * length))
        {
            Passes = Math.Min(2 * Passes, _mostPasses);
        }
    }
}
