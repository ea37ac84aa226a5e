using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions.Pilot;

/// <summary>Burg's autoregression of some samples, at its likeliest order, as a law for others. Densities leave out 2π.</summary>
internal sealed class FittedAutoregression
{
    private const int HighestOrder = 32;

    // Entry m predicts a sample from the m before it.
    private readonly (LinearPredictor Predictor, double Variance)[] _byOrder;

    public FittedAutoregression(ReadOnlySpan<double> samples)
    {
        var scan = new AutoregressionScan(new ArmaPrior(HighestOrder), samples.Length);
        scan.Fit(samples, HighestOrder);
        var mean = Blas.Sum(samples) / samples.Length;
        var filter = new Polynomial(HighestOrder);
        _byOrder = new (LinearPredictor, double)[scan.BestOrder + 1];
        for (var m = 0; m <= Order; m++)
        {
            filter.SetReflections(scan.Reflections, m);
            double[] reversed = [.. Enumerable.Reverse(filter.Terms.ToArray())];
            _byOrder[m] = (new LinearPredictor(reversed, mean * Blas.Sum(reversed)), scan.Variance(m));
        }
    }

    public int Order => _byOrder.Length - 1;

    /// <summary>Of each sample, given those before it.</summary>
    public double[] LogDensities(ReadOnlySpan<double> samples)
    {
        var (predictor, variance) = _byOrder[Order];
        var logVariance = Math.Log(variance);
        return Array.ConvertAll(predictor.Errors(samples), error => -0.5 * (logVariance + (error * error / variance)));
    }

    /// <summary>Of at most <see cref="Order"/> samples, with nothing known of those before them.</summary>
    public double LogDensityOfStart(ReadOnlySpan<double> samples)
    {
        double total = 0;
        for (var t = 0; t < samples.Length; t++)
        {
            var (predictor, variance) = _byOrder[t];
            var error = predictor.Error(samples, t);
            total -= 0.5 * (Math.Log(variance) + (error * error / variance));
        }

        return total;
    }
}
