using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>
/// The lagged products of w, the samples filtered by 1/C, which are an autoregression. Filtering from rest adds a transient
/// that lasts long under a zero near the unit circle. Whatever A is, that lies in the span of the delayed responses of
/// 1/C, so those and a constant are projected out.
/// </summary>
internal sealed class LatentProducts(int longest)
{
    private const int Most = ArmaFilter.HighestMixedOrder;
    private const int Lags = Most + 1;

    // Keeps the projection solvable when a response dies away before the first row, or the responses are nearly alike.
    private const double Ridge = 1e-15;

    private readonly double[] _latent = new double[longest];
    private readonly double[] _response = new double[longest];
    private readonly double[] _products = new double[Lags * Lags];
    private readonly NormalApproximation _nuisance = new(Lags);

    // Row l holds the products of lag l of w with the constant, and then with each response.
    private readonly double[] _withNuisance = new double[Lags * Lags];

    /// <summary>Over the samples from the eighth on. False if the responses cannot be told apart.</summary>
    [MethodImpl(Lanes.Hot)]
    public bool Compute(ArmaFilter filter, ReadOnlySpan<double> samples, Span<double> products)
    {
        var n = samples.Length;
        var w = _latent.AsSpan(0, n);
        samples.CopyTo(w);
        var responseLength = filter.Ma.Order > 0 ? filter.DivideByMa(w, _response) : 0;
        Blas.LaggedProducts(w, Most, w, Most, (Most, n), products, Lags);

        _nuisance.Reset(1 + filter.Ma.Order);
        AddConstant(w);
        if (filter.Ma.Order > 0)
        {
            AddResponses(filter.Ma.Order, w, _response.AsSpan(0, responseLength));
        }

        if (!_nuisance.Factorise())
        {
            return false;
        }

        for (var l = 0; l < Lags; l++)
        {
            _nuisance.SolveLower(WithNuisance(l));
            for (var m = 0; m <= l; m++)
            {
                products[(l * Lags) + m] -= Blas.Dot(WithNuisance(l), WithNuisance(m));
                products[(m * Lags) + l] = products[(l * Lags) + m];
            }

            products[(l * Lags) + l] += n * ExactLikelihood.NoiseFloor;
        }

        return true;
    }

    private Span<double> WithNuisance(int lag) => _withNuisance.AsSpan(lag * Lags, _nuisance.Dimension);

    private void AddConstant(ReadOnlySpan<double> w)
    {
        _nuisance.Row(0)[0] = w.Length - Most;
        WithNuisance(0)[0] = Blas.Sum(w[Most..]);
        for (var l = 1; l < Lags; l++)
        {
            WithNuisance(l)[0] = WithNuisance(l - 1)[0] + w[Most - l] - w[^l];
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void AddResponses(int q, ReadOnlySpan<double> w, ReadOnlySpan<double> response)
    {
        var length = response.Length;
        Blas.LaggedProducts(response, q - 1, response, q - 1, (Most, length), _products, Lags);
        for (var j = 0; j < q; j++)
        {
            var row = _nuisance.Row(1 + j);
            row[0] = Blas.Sum(response[(Most - j)..(length - j)]);
            _products.AsSpan(j * Lags, j + 1).CopyTo(row[1..]);
            row[^1] += Ridge * (1 + row[^1]);
        }

        Blas.LaggedProducts(w, Most, response, q - 1, (Most, length), _products, Lags);
        for (var l = 0; l < Lags; l++)
        {
            _products.AsSpan(l * Lags, q).CopyTo(WithNuisance(l)[1..]);
        }
    }
}
