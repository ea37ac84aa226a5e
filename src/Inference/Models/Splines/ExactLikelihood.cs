using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Splines;

/// <summary>
/// The Gaussian likelihood z ~ N(0, Σ + 11′), where Σ is the Toeplitz matrix of the autocovariances of exp(g).
/// </summary>
/// <remarks>
/// For a filter of length L ≤ n, Gohberg and Semencul's formula gives y′Σ⁻¹y as the energy of the filtered series less
/// what spills past its two ends. The energy needs only L lagged products of the data, which are kept. So a segment
/// costs O(nL) once, and O(L²) for each spectrum.
/// </remarks>
internal sealed class ExactLikelihood(ExactLikelihood.Workspace shared) : ISegmentLikelihood
{
    /// <summary>
    /// The standardised series is taken to contain white noise of this variance, which the spectrum must explain. It
    /// keeps a noiseless stretch finite, and the filter's gain within double precision.
    /// </summary>
    public const double NoiseFloor = 1e-11;

    private readonly AlignedBuffer _reversed = new(shared.Span);
    private readonly AlignedBuffer _products = new(shared.Lags + Lanes.Block);

    private AlignedBuffer _centred;
    private int _length;
    private int _lags;
    private double _mean;

    public double SampleMean => _mean;

    /// <summary>The samples less their mean.</summary>
    public ReadOnlySpan<double> Centred => _centred.First(_length);

    public double Information => 0.5 * _length;

    /// <summary>Only n − k pairs of samples lie k apart.</summary>
    public double LossPerLag => 1.0 / _length;

    private ReadOnlySpan<double> Moments =>
        _length <= shared.LongestTransformed ? shared.Score.Moments : shared.LongSegmentScore.Moments;

    [MethodImpl(Lanes.Hot)]
    public void Bind(ReadOnlySpan<double> samples)
    {
        var n = samples.Length;
        _centred = _centred.AtLeast(n + shared.Lags + (2 * Lanes.Block));
        Span<double> centred = _centred;
        centred[n..Math.Max(n, _length)].Clear();

        _length = n;
        _lags = 0;
        samples.CopyTo(centred);
        _mean = Vectors.Sum(centred[..Lanes.Pad(n)]) / n;
        foreach (ref var value in centred[..n])
        {
            value -= _mean;
        }

        var ends = Math.Min(n, _reversed.Length);
        centred[(n - ends)..n].CopyTo(_reversed);
        _reversed.First(ends).Reverse();
        ExtendProducts(1);
    }

    public void Guess(Span<double> coefficients)
    {
        shared.Whittle.Bind(_centred.First(Math.Min(_length, shared.LongestTransformed)));
        shared.Whittle.Guess(coefficients);
    }

    public double LogLikelihood(ReadOnlySpan<double> coefficients) => Evaluate(coefficients).LogMarginal;

    public double LogLikelihood(ReadOnlySpan<double> coefficients, Span<double> gradient)
    {
        var level = Evaluate(coefficients);
        var value = level.LogMarginal;
        if (double.IsFinite(value))
        {
            Differentiate(coefficients, level);
            Moments[..gradient.Length].CopyTo(gradient);
            gradient[0] -= Information;
        }

        return value;
    }

    public void Curvature(Span<double> moments) => Moments.CopyTo(moments);

    /// <summary>The moments about a level's posterior, for the filter that the workspace holds.</summary>
    public ReadOnlySpan<double> MomentsAbout(ReadOnlySpan<double> coefficients, Level level)
    {
        Differentiate(coefficients, level);
        return Moments;
    }

    private void Differentiate(ReadOnlySpan<double> coefficients, Level level)
    {
        if (_length <= shared.LongestTransformed)
        {
            shared.Score.Compute(coefficients, shared.Filter, _centred.First(_length), level.About(_mean));
            return;
        }

        ExtendProducts(shared.Filter.Length + shared.LongSegmentScore.Moments.Length);
        shared.LongSegmentScore.Compute(shared.Filter, _centred.First(_length), _products);
    }

    /// <summary>The likelihood as a function of the level. The workspace is left with the filter.</summary>
    [MethodImpl(Lanes.Hot)]
    public Level Evaluate(ReadOnlySpan<double> coefficients)
    {
        var filter = shared.Filter;
        var n = _length;
        var usable = filter.Build(coefficients, _products[0] + (n * NoiseFloor));
        while (usable && filter.Length > n)
        {
            usable = filter.Shorten();
        }

        if (!usable)
        {
            return Level.None;
        }

        int length = filter.Length;
        int padded = Lanes.Pad(length);
        ReadOnlySpan<double> terms = filter.Terms;
        ReadOnlySpan<double> head = _centred;
        ReadOnlySpan<double> tail = _reversed;
        Span<double> own = shared.Own.First(Lanes.PadToBlock(length));
        Span<double> before = shared.Before;
        Span<double> after = shared.After;
        ExtendProducts(padded);
        Correlation.OfFilter(terms, length, head, tail, own, before, after);
        own[0] = 0.5 * own[0];
        before[0] = 0;
        after[0] = 0;
        var energy =
            (2 * Vectors.Dot(own[..padded], _products))
            - Vectors.Dot(before[..padded], before)
            - Vectors.Dot(after[..padded], after);

        // Σ⁻¹1 is A(A − T_{t+1} − T_{n−t})/σ², where T_j sums the terms from j on and A is T_0.
        double rest = 0;
        double rests = 0;
        double cross = 0;
        for (var j = length - 1; j > 0; j--)
        {
            rest += terms[j];
            rests += rest;
            cross += rest * (head[j - 1] + tail[j - 1]);
        }

        var gain = (1 + rest) / filter.Variance;
        var squares = (energy / filter.Variance) + (n * NoiseFloor * filter.MeanPrecision);
        var logDeterminant = (n * Math.Log(2 * Math.PI * filter.Variance)) + filter.LogDeterminantExcess;
        var level = new Level(
            _mean,
            LogLikelihood: -0.5 * (logDeterminant + squares),
            Score: -gain * cross,
            Information: gain * ((n * (1 + rest)) - (2 * rests))
        );
        return squares + level.AddedSquares > 0 ? level : Level.None;
    }

    // Lags come in whole blocks from the start, so a product never depends on when it was asked for.
    [MethodImpl(Lanes.Inline)]
    private void ExtendProducts(int lags)
    {
        if (lags > _lags)
        {
            var more = Lanes.PadToBlock(lags - _lags);
            Correlation.Of(_centred.First(_length), _centred.Span[_lags..], more, _products.Span[_lags..]);
            _lags += more;
        }
    }

    /// <summary>The scratch space that the likelihoods of one chain share.</summary>
    internal sealed class Workspace
    {
        /// <param name="longest">The most samples of a segment.</param>
        /// <param name="bases">M.</param>
        /// <param name="whittle">For the first guess. A segment that is too long for it takes its gradient from <see cref="LongSegmentScore"/>.</param>
        public Workspace(int longest, int bases, WhittleLikelihood.Workspace whittle)
        {
            Longest = longest;
            LongestTransformed = whittle.Longest;
            Filter = new WhiteningFilter(bases);
            Whittle = new WhittleLikelihood(whittle);
            Span = Lanes.PadToBlock(Math.Min(longest, Filter.Capacity));
            Own = new AlignedBuffer(Span);
            Before = new AlignedBuffer(Span);
            After = new AlignedBuffer(Span);
            Lags = Span + Lanes.PadToBlock((2 * bases) + 1);
            Score = new ExactScore(LongestTransformed, Span, Filter.Capacity, bases);
            LongSegmentScore = new LongSegmentScore(bases);
        }

        public int Longest { get; }

        public int LongestTransformed { get; }

        /// <summary>The most lagged products that a segment can need.</summary>
        public int Lags { get; }

        public LongSegmentScore LongSegmentScore { get; }

        public WhiteningFilter Filter { get; }

        public WhittleLikelihood Whittle { get; }

        /// <summary>The longest filter that a segment can use, in whole blocks.</summary>
        public int Span { get; }

        public AlignedBuffer Own { get; }

        public AlignedBuffer Before { get; }

        public AlignedBuffer After { get; }

        public ExactScore Score { get; }
    }
}
