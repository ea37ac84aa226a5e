using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>
/// Turns an ARMA process into a linear regression with independent errors. The samples are x = μ + C(B)w, where w is
/// the autoregression A(B)w = e. Given μ and the q values of w before the first sample, x and w determine each other
/// with Jacobian 1, and Levinson's predictors whiten w exactly. So the innovations of the n + q values of w are
/// <code>
///   Data[i] + Σ_j s_j Start(i, j) − μ Gain(i)
/// </code>
/// with variance σ², and the likelihood is their density integrated over s and μ. Nothing is truncated or inverted, so
/// roots near the unit circle do no harm, unless several zeros crowd at one point of it.
/// </summary>
internal sealed class ArmaInnovations(int longest, int highestOrder)
{
    /// <summary>Zeros before each sequence, so that its lags need no special case.</summary>
    public const int Lead = ArmaFilter.HighestMixedOrder;

    private const int Most = ArmaFilter.HighestMixedOrder;
    private const int Room = Lead + Most + (3 * Lanes.Block);

    private readonly AlignedBuffer _latent = new(longest + Room);
    private readonly AlignedBuffer _data = new(longest + Room);
    private readonly AlignedBuffer _response = new(longest + Room);
    private readonly AlignedBuffer _whitenedResponse = new(longest + Room);
    private readonly double[] _headStarts = new double[Most * Most];
    private readonly double[] _headGains = new double[highestOrder];
    private readonly double[] _predictor = new double[highestOrder + 1];
    private readonly double[] _scales = new double[highestOrder + 1];

    /// <summary>n + q.</summary>
    public int Rows { get; private set; }

    /// <summary>The first p rows, which have shorter predictors than the rest.</summary>
    public int Head { get; private set; }

    /// <summary>From this row on, every <see cref="Start"/> is zero.</summary>
    public int Settled { get; private set; }

    /// <summary>Of the covariance of w when σ² = 1.</summary>
    public double LogDeterminant { get; private set; }

    /// <summary>The gain of every row after the head.</summary>
    public double SteadyGain { get; private set; }

    /// <summary>w when s and μ are zero, after <see cref="Lead"/> zeros.</summary>
    public Span<double> Latent => _latent;

    /// <summary>The response of 1/C to an impulse, after <see cref="Lead"/> zeros. Start j adds it to w, j rows late.</summary>
    public ReadOnlySpan<double> Response => _response;

    /// <summary>That response filtered by A, after <see cref="Lead"/> zeros. After the head, it is <see cref="Start"/>.</summary>
    public ReadOnlySpan<double> WhitenedResponse => _whitenedResponse;

    public ReadOnlySpan<double> Data => _data.First(Rows);

    [MethodImpl(Lanes.Inline)]
    public double Start(int row, int j) =>
        row < Head ? _headStarts[(row * Most) + j] : _whitenedResponse[Lead + row - j];

    [MethodImpl(Lanes.Inline)]
    public double Gain(int row) => row < Head ? _headGains[row] : SteadyGain;

    [MethodImpl(Lanes.Hot)]
    public void Compute(ArmaFilter filter, ReadOnlySpan<double> samples)
    {
        var (p, q) = filter.Orders;
        Rows = samples.Length + q;
        Head = Math.Min(p, Rows);
        Settled = 0;

        var latent = _latent.Slice(Lead, Rows + (2 * Lanes.Block));
        latent[..q].Clear();
        samples.CopyTo(latent[q..]);
        latent[Rows..].Clear();
        if (q > 0)
        {
            Respond(filter, filter.DivideByMa(latent[..Rows], _response.Span[Lead..]));
        }

        MultiplyByAr(filter, latent, Rows - Head, _data.Span[Head..]);
        WhitenHead(filter, latent);
    }

    /// <summary>result[t] = Σ_k a_k x[t + p − k], for t below the count.</summary>
    [MethodImpl(Lanes.Hot)]
    public void MultiplyByAr(ArmaFilter filter, ReadOnlySpan<double> x, int count, Span<double> result)
    {
        if (count > 0)
        {
            var mirrored = _predictor.AsSpan(0, filter.Ar.Order + 1);
            filter.Ar.Terms.CopyTo(mirrored);
            mirrored.Reverse();
            Correlation.Of(mirrored, x, count, result);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void Respond(ArmaFilter filter, int length)
    {
        var response = _response.Span[Lead..];

        Settled = Math.Min(length + filter.Orders.Total, Rows);
        response[length..(Settled + (2 * Lanes.Block))].Clear();
        MultiplyByAr(filter, _response.Span[(Lead - filter.Ar.Order)..], Settled, _whitenedResponse.Span[Lead..]);
    }

    // Row i is predicted from the i before it, with an error that the later reflections would each have shrunk.
    [MethodImpl(Lanes.Hot)]
    private void WhitenHead(ArmaFilter filter, ReadOnlySpan<double> latent)
    {
        var (p, q) = filter.Orders;
        var reflections = filter.Ar.Reflections;
        _scales[p] = 1;
        for (var i = p - 1; i >= 0; i--)
        {
            _scales[i] = _scales[i + 1] * Math.Sqrt((1 - reflections[i]) * (1 + reflections[i]));
        }

        // A constant x = 1 comes from the constant w = 1/C(1).
        var steadyLatent = 1 / Blas.Sum(filter.Ma.Terms);
        SteadyGain = steadyLatent * Blas.Sum(filter.Ar.Terms);
        var scales = new LogProduct();
        _predictor[0] = 1;
        for (var i = 0; i < Head; i++)
        {
            var predictor = _predictor.AsSpan(0, i + 1);
            _data[i] = _scales[i] * Convolve(predictor, latent, i);
            _headGains[i] = _scales[i] * steadyLatent * Blas.Sum(predictor);
            for (var j = 0; j < q; j++)
            {
                _headStarts[(i * Most) + j] = _scales[i] * Convolve(predictor, _response, Lead + i - j);
            }

            scales.Multiply(_scales[i]);
            Polynomial.StepUp(_predictor, i + 1, reflections[i]);
        }

        LogDeterminant = -2 * scales.Value;
    }

    [MethodImpl(Lanes.Inline)]
    private static double Convolve(ReadOnlySpan<double> predictor, ReadOnlySpan<double> x, int at)
    {
        double total = 0;
        for (var k = 0; k < predictor.Length; k++)
        {
            total += predictor[k] * x[at - k];
        }

        return total;
    }
}
