using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Trends;

namespace SdeCluster.Inference.Drift;

/// <summary>
/// The likelihood of an ARMA process whose parameters are held for a short block at a time. Curve 0 is the log scale of its innovations,
/// and the others are the arcsines of A's reflections and then of C's. So it is stable at every time, and a sample tells about as much
/// of each curve wherever that lies. Each run of samples between gaps starts afresh, with the predictors of the lower orders.
/// </summary>
/// <param name="Samples">NaN where missing.</param>
/// <param name="Edges">Of the blocks, from 0 to the length.</param>
/// <param name="Orders">Of A and C.</param>
/// <param name="Freedom">Of the innovations' Student distribution. Infinite if they are Gaussian.</param>
internal sealed record MovingArma(double[] Samples, int[] Edges, Orders Orders, double Freedom) : ICurveLikelihood
{
    /// <summary>What the samples are worth, as a share of their number.</summary>
    public double Share { get; init; } = 1;

    public Expansion Expand(double[][] curves)
    {
        var expansion = new Expansion(curves);
        var pass = new Pass(this, expansion);
        pass.Run(curves);
        expansion.LogLikelihood = pass.LogLikelihood;
        expansion.Temper(Share);
        return expansion;
    }

    /// <summary>Each sample's innovation over its scale, and the log of that scale. Both are 0 where it is missing.</summary>
    public (double[] Scores, double[] LogScales) Innovations(double[][] curves)
    {
        var pass = new Pass(this, null) { LogScales = new double[Samples.Length] };
        pass.Run(curves);
        return (pass.Scores, pass.LogScales);
    }

    /// <summary>Of each sample given those before it, up to a constant.</summary>
    public double[] LogDensities(double[][] curves)
    {
        var (scores, logScales) = Innovations(curves);
        double Of(double square) =>
            double.IsFinite(Freedom) ? -0.5 * (Freedom + 1) * Math.Log(1 + (square / Freedom)) : -0.5 * square;
        return [.. scores.Zip(logScales, (score, logScale) => Share * (Of(score * score) - logScale))];
    }

    private sealed class Pass(MovingArma model, Expansion? expansion)
    {
        // The arrays that lags are read from start with this many zeros.
        private const int Lead = 32;

        private readonly int _p = model.Orders.Ar;
        private readonly int _q = model.Orders.Ma;
        private readonly Reflected _ar = new(model.Orders.Ar);
        private readonly Reflected _ma = new(model.Orders.Ma);

        // The innovations, and the samples and the innovations divided by C.
        private readonly double[] _errors = new double[model.Orders.Ma > 0 ? Lead + model.Samples.Length : 0];
        private readonly double[] _ofErrors = new double[model.Orders.Ma > 0 ? Lead + model.Samples.Length : 0];
        private readonly double[] _ofSamples = new double[Lead + model.Samples.Length];

        // Of a block's samples: how many observed ones lie just before each, up to A's order, or -1 if it is missing.
        private readonly int[] _known = new int[Longest(model)];
        private readonly double[] _pulls = new double[Longest(model)];
        private readonly double[][] _slopes =
        [
            .. Enumerable.Range(0, model.Orders.Total).Select(_ => new double[Longest(model)]),
        ];
        private readonly double _constant = double.IsFinite(model.Freedom) ? Tails.LogConstant(model.Freedom) : 0;
        private int _run;

        public double LogLikelihood { get; private set; }

        public double[] Scores { get; } = new double[model.Samples.Length];

        public double[] LogScales { get; init; } = [];

        public void Run(double[][] curves)
        {
            for (var b = 0; b + 1 < model.Edges.Length; b++)
            {
                _ar.Set(curves.AsSpan(1, _p), b, expansion is not null);
                _ma.Set(curves.AsSpan(1 + _p, _q), b, expansion is not null);
                var (start, length) = (model.Edges[b], model.Edges[b + 1] - model.Edges[b]);
                Filter(start, length, curves[0][b]);
                if (expansion is not null)
                {
                    Weigh(b, start, length, curves[0][b]);
                    Differentiate(b, start, length, Math.Exp(-curves[0][b]));
                }
            }
        }

        private static int Longest(MovingArma model) =>
            model.Edges.Zip(model.Edges.Skip(1), (from, to) => to - from).Max();

        [MethodImpl(Lanes.Hot)]
        private void Filter(int start, int length, double logScale)
        {
            var (x, c, precision) = (model.Samples, _ma.Terms[_q], Math.Exp(-logScale));
            for (var t = start; t < start + length; t++)
            {
                var order = _known[t - start] = double.IsNaN(x[t]) ? -1 : Math.Min(_run, _p);
                _run = order < 0 ? 0 : _run + 1;
                if (order < 0)
                {
                    continue;
                }

                var (a, error, ofSample, ofError) = (_ar.Terms[order], x[t], x[t], 0.0);
                for (var i = 1; i <= order; i++)
                {
                    error += a[i] * x[t - i];
                }

                if (_q > 0)
                {
                    for (var i = 1; i <= _q && order == _p; i++)
                    {
                        error -= c[i] * _errors[Lead + t - i];
                        ofSample -= c[i] * _ofSamples[Lead + t - i];
                        ofError -= c[i] * _ofErrors[Lead + t - i];
                    }

                    (_errors[Lead + t], _ofErrors[Lead + t]) = order == _p ? (error, ofError + error) : (0, 0);
                }

                _ofSamples[Lead + t] = ofSample;
                Scores[t] = error * precision * _ar.Shrinking[order];
                if (LogScales.Length > 0)
                {
                    LogScales[t] = logScale - (order < _p ? Math.Log(_ar.Shrinking[order]) : 0);
                }
            }
        }

        // The log likelihood, and its derivatives by way of each sample's scale.
        [MethodImpl(Lanes.Hot)]
        private void Weigh(int b, int start, int length, double logScale)
        {
            var (freedom, isHeavy) = (model.Freedom, double.IsFinite(model.Freedom));
            var ofScale = isHeavy ? 2 * freedom / (freedom + 3) : 2;
            Span<double> counts = stackalloc double[_p + 1];
            Span<double> excesses = stackalloc double[_p + 1];
            var (product, squares) = (new LogProduct(), 0.0);
            for (var i = 0; i < length; i++)
            {
                var score = _pulls[i] = Scores[start + i];
                if (_known[i] < 0)
                {
                    continue;
                }

                if (isHeavy)
                {
                    var spread = 1 + (score * score / freedom);
                    product.Multiply(spread);
                    _pulls[i] *= (freedom + 1) / (freedom * spread);
                }

                squares += score * score;
                counts[_known[i]]++;
                excesses[_known[i]] += (_pulls[i] * score) - 1;
            }

            var observed = Blas.Sum(counts);
            LogLikelihood +=
                (isHeavy ? (observed * _constant) - (0.5 * (freedom + 1) * product.Value) : -0.5 * squares)
                - (observed * logScale);
            expansion!.Gradient[0][b] = Blas.Sum(excesses);
            expansion.Information(0, 0)[b] = ofScale * observed;
            for (var order = 0; order < _p; order++)
            {
                LogLikelihood += counts[order] > 0 ? counts[order] * Math.Log(_ar.Shrinking[order]) : 0;
                for (var j = order; j < _p && counts[order] > 0; j++)
                {
                    expansion.Gradient[1 + j][b] += excesses[order] * _ar.Tangents[j];
                    expansion.Information(0, 1 + j)[b] += ofScale * counts[order] * _ar.Tangents[j];
                    for (var i = order; i <= j; i++)
                    {
                        expansion.Information(1 + i, 1 + j)[b] +=
                            ofScale * counts[order] * _ar.Tangents[i] * _ar.Tangents[j];
                    }
                }
            }
        }

        // The derivatives by way of each sample's error.
        [MethodImpl(Lanes.Hot)]
        private void Differentiate(int b, int start, int length, double precision)
        {
            for (var j = 0; j < _p + _q; j++)
            {
                var slope = _slopes[j].AsSpan(0, length);
                var (terms, lagged, sign) =
                    j < _p ? (_ar.Slopes(_p, j), _ofSamples, 1) : (_ma.Slopes(_q, j - _p), _ofErrors, -1);
                slope.Clear();
                for (var i = 1; i < terms.Length; i++)
                {
                    Blas.AddMultiple(lagged.AsSpan(Lead + start - i, length), sign * precision * terms[i], slope);
                }
            }

            for (var t = 0; t < length; t++)
            {
                for (var (j, order) = (0, _known[t]); order < _p && j < _p + _q; j++)
                {
                    double total = 0;
                    for (var i = 1; i <= order && j < order; i++)
                    {
                        total += _ar.Slopes(order, j)[i] * model.Samples[start + t - i];
                    }

                    _slopes[j][t] = j < order ? total * precision * _ar.Shrinking[order] : 0;
                }
            }

            var efficiency = double.IsFinite(model.Freedom) ? (model.Freedom + 1) / (model.Freedom + 3) : 1;
            for (var j = 0; j < _p + _q; j++)
            {
                var slope = _slopes[j].AsSpan(0, length);
                expansion!.Gradient[1 + j][b] -= Blas.Dot(slope, _pulls);
                for (var i = 0; i <= j; i++)
                {
                    expansion.Information(1 + i, 1 + j)[b] += efficiency * Blas.Dot(slope, _slopes[i]);
                }
            }
        }
    }
}
