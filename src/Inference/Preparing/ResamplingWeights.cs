using System.Numerics;
using MathNet.Numerics;

namespace SdeCluster.Inference.Preparing;

/// <summary>Moves a cell's sample to its grid time, by a weighted sum of it and the samples of the cells around it.</summary>
/// <remarks>
/// The weights w minimise the mean squared error for waves drawn from a spectrum that falls in steps, plus
/// p |w - e|^2, where e takes the cell's own sample alone. So (K + p I) w = k + p e, with K the covariances between the
/// samples and k theirs with the grid time. Pulling towards e, and not towards 0, keeps the noise of one sample.
/// </remarks>
/// <param name="offsets">How far each cell's sample is from its grid time, in steps. NaN for an empty cell.</param>
internal sealed class ResamplingWeights(double[] offsets)
{
    private const int Reach = 4;
    private const int Most = (2 * Reach) + 1;
    private const double LeastPull = 1e-4;

    /// <summary>The most that the weights may multiply the variance of white noise by. The pull grows until they do not.</summary>
    private const double LargestGain = 2.5;

    /// <summary>An offset so small is the rounding of a sample that is on the grid.</summary>
    private const double OnGrid = 1e-6;

    private readonly int[] _cells = new int[Most];
    private readonly double[] _distances = new double[Most];
    private readonly double[] _weights = new double[Most];
    private readonly double[,] _factor = new double[Most, Most];
    private int _count;

    public double Estimate(int cell, double[] values)
    {
        Fit(cell);
        var estimate = values[cell];
        for (var i = 1; i < _count; i++)
        {
            estimate += _weights[i] * (values[_cells[i]] - values[cell]);
        }

        return estimate;
    }

    /// <summary>Adds the squared error at a cell for waves of amplitude 1, at even frequencies above 0 up to half a cycle a step.</summary>
    public void AddSquaredErrors(int cell, double[] sums)
    {
        Fit(cell);
        for (var k = 0; k < sums.Length; k++)
        {
            var angle = Math.PI * (k + 1) / sums.Length;
            var error = -Complex.One;
            for (var i = 0; i < _count; i++)
            {
                error += Complex.FromPolarCoordinates(_weights[i], angle * _distances[i]);
            }

            sums[k] += error.MagnitudeSquared();
        }
    }

    /// <summary>Of flat bands up to 0.025, 0.15 and 0.3 cycles a step. Slow waves are mostly the strongest, so they weigh most.</summary>
    private static double Covariance(double distance) =>
        (100 * Trig.Sinc(0.05 * distance)) + Trig.Sinc(0.3 * distance) + (0.1 * Trig.Sinc(0.6 * distance));

    /// <summary>Finds the weights. The cell's own comes first.</summary>
    private void Fit(int cell)
    {
        _count = 0;
        Include(cell, cell);
        _weights[0] = 1;
        if (Math.Abs(offsets[cell]) < OnGrid)
        {
            return;
        }

        for (var distance = 1; distance <= Reach; distance++)
        {
            Include(cell - distance, cell);
            Include(cell + distance, cell);
        }

        var pull = LeastPull;
        while (Solve(pull) > LargestGain)
        {
            pull *= 4;
        }
    }

    private void Include(int neighbour, int cell)
    {
        if (neighbour >= 0 && neighbour < offsets.Length && !double.IsNaN(offsets[neighbour]))
        {
            _cells[_count] = neighbour;
            _distances[_count++] = neighbour - cell + offsets[neighbour];
        }
    }

    /// <summary>Solves for the weights by Cholesky's method, and returns the sum of their squares.</summary>
    private double Solve(double pull)
    {
        for (var i = 0; i < _count; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                var entry = Covariance(_distances[i] - _distances[j]) + (i == j ? pull : 0);
                for (var k = 0; k < j; k++)
                {
                    entry -= _factor[i, k] * _factor[j, k];
                }

                _factor[i, j] = i == j ? Math.Sqrt(entry) : entry / _factor[j, j];
            }

            var forward = Covariance(_distances[i]) + (i == 0 ? pull : 0);
            for (var k = 0; k < i; k++)
            {
                forward -= _factor[i, k] * _weights[k];
            }

            _weights[i] = forward / _factor[i, i];
        }

        var others = 0.0;
        var squares = 0.0;
        for (var i = _count - 1; i > 0; i--)
        {
            for (var k = i + 1; k < _count; k++)
            {
                _weights[i] -= _factor[k, i] * _weights[k];
            }

            _weights[i] /= _factor[i, i];
            others += _weights[i];
            squares += _weights[i] * _weights[i];
        }

        // Weights that add up to exactly 1 keep a large mean from leaking into the result.
        _weights[0] = 1 - others;
        return squares + (_weights[0] * _weights[0]);
    }
}
