using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.GaussianProcesses;

/// <summary>The Whittle likelihood of a whole series, as a function of the log PSD at the knots.</summary>
internal sealed class KnotLikelihood
{
    private readonly WhittleLikelihood _whittle;
    private readonly KnotGrid _knots;
    private readonly KnotGrid.Interpolation _rows;
    private readonly AlignedBuffer _weights;
    private readonly AlignedBuffer _ratios;

    public KnotLikelihood(double[] series, double taper, KnotGrid knots)
    {
        var n = series.Length;
        _whittle = new(new(series, 0, taper));
        _whittle.Bind(0, n);
        (_knots, _rows) = (knots, knots.At(Enumerable.Range(1, n / 2).Select(j => (double)j / n)));
        (_weights, _ratios) = (new(_whittle.WeightedPower.Length), new(_whittle.WeightedPower.Length));
        _weights.First(n / 2).Fill(1);
        _weights[(n / 2) - 1] = n % 2 == 0 ? 0.5 : 1;
    }

    public int Frequencies => _rows.Count;

    [MethodImpl(Lanes.Hot)]
    public double LogLikelihood(ReadOnlySpan<double> atKnots)
    {
        _rows.Apply(atKnots, _ratios);
        _ratios.Span[_rows.Count..].Clear();
        var logPsdSum = Vectors.Dot(_weights, _ratios);
        Vectors.DivideByExp(_whittle.WeightedPower, _ratios, _ratios);
        return _whittle.FromSums(logPsdSum, Vectors.Sum(_ratios));
    }

    /// <summary>A rough start: the log of the mean periodogram around each knot.</summary>
    public double[] Guess()
    {
        var (values, reach) = (new double[_knots.Stride], 1 + (_rows.Count / _knots.Count));
        for (var i = 0; i < _knots.Count; i++)
        {
            var centre = (int)((long)i * _rows.Count / (_knots.Count - 1)) - 1;
            values[i] = Math.Log(
                _whittle
                    .WeightedPower[Math.Max(centre - reach, 0)..Math.Min(centre + reach + 1, _rows.Count)]
                    .ToArray()
                    .Average()
            );
        }

        return values;
    }

    /// <summary>
    /// The quadratic expansion at a point. Its curvature is mostly the observed one, with a little of the expected to
    /// keep it positive definite, and is shaded down because the true likelihood has the heavier tails.
    /// </summary>
    public PseudoData Expand(double[] atKnots, double shift)
    {
        var logLikelihood = LogLikelihood(atKnots);
        double[] gradient = new double[_knots.Count],
            bands = new double[_knots.Count * KnotGrid.Reach];
        for (var row = 0; row < _rows.Count; row++)
        {
            var w = _rows.Weights(row);
            var (first, curvature) = (_rows.FirstKnot(row), (0.85 * _ratios[row]) + (0.1 * _weights[row]));
            for (var a = 0; a < KnotGrid.Reach; a++)
            {
                gradient[first + a] += w[a] * (_ratios[row] - _weights[row]);
                for (var b = a; b < KnotGrid.Reach; b++)
                {
                    bands[((first + a) * KnotGrid.Reach) + b - a] += curvature * w[a] * w[b];
                }
            }
        }

        return new(atKnots, logLikelihood, gradient, bands, shift);
    }
}
