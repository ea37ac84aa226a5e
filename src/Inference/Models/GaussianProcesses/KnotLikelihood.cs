using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.GaussianProcesses;

/// <summary>The Whittle likelihood of a whole series, as a function of the log PSD at the knots.</summary>
internal sealed class KnotLikelihood
{
    private const double ObservedCurvatureShare = 0.85;
    private const double ExpectedCurvatureShare = 0.1;

    private readonly WhittleLikelihood _whittle;
    private readonly KnotGrid _knots;
    private readonly KnotGrid.Interpolation _rows;
    private readonly AlignedBuffer _weights;
    private readonly AlignedBuffer _ratios;

    public KnotLikelihood(double[] series, double taper, KnotGrid knots)
    {
        var n = series.Length;
        _whittle = new WhittleLikelihood(new(n, 0, taper));
        _whittle.Bind(series);
        _knots = knots;
        _rows = knots.At(Enumerable.Range(1, n / 2).Select(j => (double)j / n));
        _weights = new AlignedBuffer(_whittle.WeightedPower.Length);
        _ratios = new AlignedBuffer(_whittle.WeightedPower.Length);

        // The Nyquist frequency, which only an even length has, counts half.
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
        var values = new double[_knots.Stride];
        var reach = 1 + (_rows.Count / _knots.Count);
        for (var i = 0; i < _knots.Count; i++)
        {
            var centre = (int)((long)i * _rows.Count / (_knots.Count - 1)) - 1;
            var from = Math.Max(centre - reach, 0);
            var to = Math.Min(centre + reach + 1, _rows.Count);
            values[i] = Math.Log(_whittle.WeightedPower[from..to].ToArray().Average());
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
        var gradient = new double[_knots.Count];
        var bands = new double[_knots.Count * KnotGrid.Reach];
        for (var row = 0; row < _rows.Count; row++)
        {
            var w = _rows.Weights(row);
            var first = _rows.FirstKnot(row);
            var curvature = (ObservedCurvatureShare * _ratios[row]) + (ExpectedCurvatureShare * _weights[row]);
            for (var a = 0; a < KnotGrid.Reach; a++)
            {
                gradient[first + a] += w[a] * (_ratios[row] - _weights[row]);
                for (var b = a; b < KnotGrid.Reach; b++)
                {
                    bands[((first + a) * KnotGrid.Reach) + b - a] += curvature * w[a] * w[b];
                }
            }
        }

        return new PseudoData(atKnots, logLikelihood, gradient, bands, shift);
    }
}
