using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Splines;

/// <summary>
/// The exact log likelihood of every prefix of a stretch under one spectrum, in one pass over its innovations.
/// Σ is symmetric in time, so the same pass over the reversed stretch gives every suffix.
/// </summary>
internal sealed class PrefixLikelihoods(WhiteningFilter filter, int capacity)
{
    private const double LogTwoPi = 1.8378770664093453;

    private readonly AlignedBuffer _samples = new(capacity + (2 * Lanes.Block));
    private readonly AlignedBuffer _window = new(capacity + (2 * Lanes.Block));
    private readonly AlignedBuffer _innovations = new(capacity + (2 * Lanes.Block));
    private readonly AlignedBuffer _gains = new(capacity);
    private readonly AlignedBuffer _variances = new(capacity);

    /// <summary>Entry t becomes the log likelihood of the first t + 1 samples, or with <paramref name="backwards"/> the last. False if the spectrum is beyond reach.</summary>
    [MethodImpl(Lanes.Hot)]
    public bool Compute(
        ReadOnlySpan<double> coefficients,
        ReadOnlySpan<double> stretch,
        bool backwards,
        Span<double> result
    )
    {
        var n = stretch.Length;
        Span<double> samples = _samples.First(n);
        Span<double> innovations = _innovations;
        Span<double> gains = _gains.First(Lanes.Pad(n));
        Span<double> variances = _variances.First(Lanes.Pad(n));
        stretch.CopyTo(samples);
        if (backwards)
        {
            samples.Reverse();
        }

        // The first sample is a centre that every prefix is near.
        double centre = samples[0];
        double squares = 0;
        foreach (ref var value in samples)
        {
            value -= centre;
            squares += value * value;
        }

        if (!filter.Build(coefficients, squares + (n * ExactLikelihood.NoiseFloor)) || !Innovate(samples))
        {
            return false;
        }

        double quadratic = 0;
        double cross = 0;
        double information = 0;
        double floor = ExactLikelihood.NoiseFloor * filter.MeanPrecision;
        for (var t = 0; t < n; t++)
        {
            double weight = 1 / variances[t];
            double innovation = innovations[t];
            double gain = gains[t];
            quadratic += (weight * innovation * innovation) + floor;
            cross += weight * innovation * gain;
            information += weight * gain * gain;
            var level = new Level(centre, 0, cross, information);
            gains[t] = level.Precision;
            result[t] = quadratic + level.AddedSquares;
        }

        Vectors.Log(gains, gains);
        Vectors.Log(variances, variances);
        double logDeterminant = 0;
        for (var t = 0; t < n; t++)
        {
            logDeterminant += variances[t] + LogTwoPi;
            result[t] = -0.5 * (result[t] + logDeterminant + gains[t]);
        }

        return true;
    }

    // The whole filter gives the innovations once it fits; shorter predictors give the first ones. A gain is the innovation of a constant 1.
    [MethodImpl(Lanes.Hot)]
    private bool Innovate(ReadOnlySpan<double> samples)
    {
        var n = samples.Length;
        while (filter.Length > n)
        {
            if (!filter.Shorten())
            {
                return false;
            }
        }

        var length = filter.Length;
        var window = _window.First(length);
        filter.Terms[..length].CopyTo(window);
        window.Reverse();
        Correlation.Of(window, _samples, n - length + 1, _innovations.Span[(length - 1)..]);
        _gains.Span[(length - 1)..Lanes.Pad(n)].Fill(Vectors.Sum(filter.Terms[..Lanes.Pad(length)]));
        _variances.Span[(length - 1)..Lanes.Pad(n)].Fill(filter.Variance);

        samples[..length].CopyTo(window);
        window.Reverse();
        _window.Slice(length, Lanes.Block).Clear();
        for (var t = length - 2; t >= 0; t--)
        {
            if (!filter.Shorten())
            {
                return false;
            }

            var terms = filter.Terms[..Lanes.Pad(t + 1)];
            _innovations[t] = Vectors.Dot(terms, _window.Span[(length - 1 - t)..]);
            _gains[t] = Vectors.Sum(terms);
            _variances[t] = filter.Variance;
        }

        return true;
    }
}
