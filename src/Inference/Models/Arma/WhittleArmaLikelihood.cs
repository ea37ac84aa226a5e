using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>The likelihood of <see cref="WhittleLikelihood"/>, with the same weights and constants, for an ARMA spectrum.</summary>
internal sealed class WhittleArmaLikelihood(WhittleArmaLikelihood.Workspace shared) : IArmaLikelihood
{
    // 2 w_j I_j and cos ω_j at index j − 1.
    private AlignedBuffer _power;
    private AlignedBuffer _cosines;
    private double _mean;

    public int Length { get; private set; }

    private int Count => Length / 2;

    private ReadOnlySpan<double> Cosines => _cosines.First(Lanes.PadToBlock(Count));

    private ReadOnlySpan<double> Power => _power.First(Cosines.Length);

    [MethodImpl(Lanes.Hot)]
    public void Bind(ReadOnlySpan<double> samples)
    {
        Length = samples.Length;
        _power = _power.AtLeast(Lanes.PadToBlock(Count));
        _cosines = _cosines.AtLeast(_power.Length);
        _mean = shared.Periodogram.Compute(samples, _power, _cosines);
        foreach (ref var power in _power.First(Count))
        {
            power = 2 * (power + WhittleLikelihood.PowerFloor);
        }

        _power[Count - 1] *= Length % 2 == 0 ? 0.5 : 1;
    }

    [MethodImpl(Lanes.Hot)]
    public ArmaScore Score(ArmaFilter filter)
    {
        // |A|²/|C|², which is σ² over the spectrum.
        var whitening = shared.Whitening.First(Cosines.Length);
        PowerResponse.Evaluate(filter.Ar.Terms, Cosines, whitening);
        if (filter.Ma.Order > 0)
        {
            PowerResponse.Evaluate(filter.Ma.Terms, Cosines, shared.MaResponse);
            Vectors.Divide(whitening, shared.MaResponse, whitening);
        }

        whitening[Count..].Fill(1);
        var logDeterminant = Math.Log(Length) - (2 * Vectors.SumOfLogs(whitening));
        if (Length % 2 == 0)
        {
            logDeterminant += Math.Log(whitening[Count - 1]);
        }

        return new ArmaScore(Length, logDeterminant, Vectors.Dot(Power, whitening), _mean, double.PositiveInfinity);
    }

    // The sum of squares is Σ 2wI |A|²/|C|², so every product of its derivatives is a sum of cosine moments.
    [MethodImpl(Lanes.Hot)]
    public ArmaScore Expand(
        ArmaFilter filter,
        Span<double> gradient,
        NormalApproximation curvature,
        bool mustBePositive
    )
    {
        var score = Score(filter);
        var (p, q) = filter.Orders;
        var weights = shared.Weights.First(Cosines.Length);
        curvature.Reset(p + q);

        Power.CopyTo(weights);
        if (q > 0)
        {
            shared.MaResponse.Span[Count..Cosines.Length].Fill(1);
            Vectors.Divide(weights, shared.MaResponse, weights);
        }

        SetBlock(filter.Ar.Terms, Moments(weights, p), sign: 1, first: 0, gradient, curvature);
        if (q > 0)
        {
            var whitened = shared.Whitening.First(Cosines.Length);
            Vectors.Multiply(weights, whitened, whitened);
            SetBlock(filter.Ma.Terms, Moments(whitened, q), sign: -1, first: p, gradient, curvature);

            Vectors.Divide(weights, shared.MaResponse, weights);
            SetCrossBlock(filter, Moments(weights, p + q), curvature);
        }

        return score;
    }

    [MethodImpl(Lanes.Hot)]
    public bool ProductsGivenZeros(ArmaFilter filter, Span<double> products)
    {
        const int Lags = ArmaFilter.HighestMixedOrder + 1;
        var weights = shared.Weights.First(Cosines.Length);
        PowerResponse.Evaluate(filter.Ma.Terms, Cosines, weights);
        weights[Count..].Fill(1);
        Vectors.Divide(Power, weights, weights);
        var moments = Moments(weights, Lags - 1);
        for (var entry = 0; entry < Lags * Lags; entry++)
        {
            products[entry] = moments[Math.Abs((entry / Lags) - (entry % Lags))];
        }

        return true;
    }

    private static void SetBlock(
        ReadOnlySpan<double> terms,
        ReadOnlySpan<double> moments,
        int sign,
        int first,
        Span<double> gradient,
        NormalApproximation curvature
    )
    {
        for (var l = 1; l < terms.Length; l++)
        {
            double slope = 0;
            for (var m = 0; m < terms.Length; m++)
            {
                slope += terms[m] * moments[Math.Abs(l - m)];
            }

            gradient[first + l - 1] = sign * slope;
            var row = curvature.Row(first + l - 1)[first..];
            moments[..l].CopyTo(row);
            row.Reverse();
        }
    }

    private static void SetCrossBlock(ArmaFilter filter, ReadOnlySpan<double> moments, NormalApproximation curvature)
    {
        var (p, q) = filter.Orders;
        var a = filter.Ar.Terms;
        var c = filter.Ma.Terms;
        for (var m = 1; m <= q; m++)
        {
            for (var l = 1; l <= p; l++)
            {
                double total = 0;
                for (var i = 0; i <= p; i++)
                {
                    for (var j = 0; j <= q; j++)
                    {
                        total -= a[i] * c[j] * moments[Math.Abs(l - m + j - i)];
                    }
                }

                curvature.Row(p + m - 1)[l - 1] = total;
            }
        }
    }

    private ReadOnlySpan<double> Moments(ReadOnlySpan<double> weights, int lastLag)
    {
        var moments = shared.Moments.First(Math.Max(lastLag, 1) + 1);
        CosineSeries.Moments(weights, Cosines, moments, shared.Scratch);
        return moments;
    }

    /// <summary>The scratch space that the likelihoods of one chain share.</summary>
    internal sealed class Workspace(int longest, int highestOrder, double taper)
    {
        public Periodogram Periodogram { get; } = new(longest, taper);

        public AlignedBuffer Whitening { get; } = new(Lanes.PadToBlock(longest / 2));

        public AlignedBuffer MaResponse { get; } = new(Lanes.PadToBlock(longest / 2));

        public AlignedBuffer Weights { get; } = new(Lanes.PadToBlock(longest / 2));

        public AlignedBuffer Moments { get; } = new(highestOrder + ArmaFilter.HighestMixedOrder + 1);

        public AlignedBuffer Scratch { get; } =
            new(CosineSeries.ScratchLength(highestOrder + ArmaFilter.HighestMixedOrder + 1));
    }
}
