using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>Burg's autoregression of every order at once, each with a closed-form guess at its evidence.</summary>
internal sealed class AutoregressionScan(ArmaPrior prior, int longest)
{
    private readonly Burg _burg = new(longest);
    private readonly double[] _reflections = new double[prior.Bases];
    private readonly double[] _variances = new double[prior.Bases + 1];
    private readonly double[] _logEvidences = new double[prior.Bases + 1];
    private int _length;

    /// <summary>The highest order that was reached.</summary>
    public int Order => _burg.Order;

    public ReadOnlySpan<double> Reflections => _reflections.AsSpan(0, Order);

    /// <summary>Of each order from 0, with its prior probability.</summary>
    public ReadOnlySpan<double> LogEvidences => _logEvidences.AsSpan(0, Order + 1);

    /// <summary>The errors of the highest order's predictions, for the samples from <see cref="Order"/> on.</summary>
    public ReadOnlySpan<double> Innovations => _burg.Innovations;

    public int BestOrder
    {
        get
        {
            var best = 0;
            for (var order = 1; order <= Order; order++)
            {
                best = _logEvidences[order] > _logEvidences[best] ? order : best;
            }

            return best;
        }
    }

    public double Variance(int order) => _variances[order];

    [MethodImpl(Lanes.Hot)]
    public void Fit(ReadOnlySpan<double> samples, int highestOrder)
    {
        var n = samples.Length;
        _length = n;
        var mean = Blas.Sum(samples) / n;
        _burg.Start(samples, mean);
        var floor = ExactLikelihood.NoiseFloor;
        _variances[0] = (Blas.Dot(Innovations, Innovations) / n) + floor;

        double ofReflections = 0;
        double meanGain = 1;
        while (true)
        {
            var ofOrder = prior.LogProbability(new Orders(Order, 0), n);
            _logEvidences[Order] = ofOrder + ofReflections + LogEvidenceOfNoise(_variances[Order], mean, meanGain);
            if (Order == Math.Min(highestOrder, prior.MostFor(n)) || _variances[Order] < 2 * floor)
            {
                return;
            }

            var k = _burg.Next(floor);
            _reflections[Order - 1] = k;
            _variances[Order] = _variances[Order - 1] * (1 - k) * (1 + k);
            ofReflections += LogEvidenceOfReflection(Order, k);
            meanGain *= 1 + k;
        }
    }

    // White innovations, with σ² and the mean integrated out.
    private double LogEvidenceOfNoise(double variance, double mean, double meanGain)
    {
        var score = new ArmaScore(_length, 0, _length * variance, mean, _length * meanGain * meanGain);
        var logVariance = Math.Log(score.Variance);
        return score.LogLikelihood(logVariance) + prior.LogDensityOfLevel(logVariance) - score.LogProposal(logVariance);
    }

    // The determinant of the information about all the reflections is the product of these terms.
    private double LogEvidenceOfReflection(int lag, double k)
    {
        var room = (1 - k) * (1 + k);
        var information = lag % 2 == 1 ? _length / room : _length / ((1 - k) * (1 - k));
        var occam = prior.DensityOfEstimate(lag, k, information) * Math.Sqrt(2 * Math.PI / information);
        return Math.Log(occam) + (0.5 * lag * Math.Log(room));
    }
}
