using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Missing;

/// <summary>
/// The spline's exact likelihood of the observed samples alone. Each stretch between long gaps has the likelihood of its
/// filled samples, corrected by <see cref="GapRegression"/>. The stretches share one mean.
/// </summary>
internal sealed class GappedSplineLikelihood(GappedSplineLikelihood.Workspace shared) : ISegmentLikelihood
{
    // Pairs of observed samples are counted up to this lag.
    private const int NearLags = 16;

    private readonly List<ExactLikelihood> _filled = [];
    private List<Extent> _stretches = [];
    private int _observed;
    private Extent _extent;
    private double? _share;

    public double Information => 0.5 * _observed;

    public double LossPerLag => _stretches.Count / (double)Spanned;

    /// <summary>The share of the observed samples' near neighbours that are observed too.</summary>
    public double ShareOfInformation => _share ??= ShareOfPairs();

    private int Spanned => _stretches.Sum(stretch => stretch.Length);

    public void Bind(ReadOnlySpan<double> samples) => Bind(samples, new Extent(0, samples.Length));

    [MethodImpl(Lanes.Hot)]
    public void Bind(ReadOnlySpan<double> samples, Extent extent)
    {
        if (extent != _extent)
        {
            _extent = extent;
            _stretches = shared.Gaps.Stretches(extent);
            _observed = shared.Gaps.Observed(extent);
            _share = null;
        }

        for (var i = 0; i < _stretches.Count; i++)
        {
            var stretch = _stretches[i];
            if (i == _filled.Count)
            {
                _filled.Add(new ExactLikelihood(shared.Exact));
            }

            _filled[i].Bind(samples.Slice(stretch.Start - extent.Start, stretch.Length));
        }
    }

    public void Guess(Span<double> coefficients)
    {
        var longest = _stretches.IndexOf(_stretches.MaxBy(stretch => stretch.Length));
        coefficients.Clear();
        if (_stretches[longest].Length >= NearLags)
        {
            _filled[longest].Guess(coefficients);
        }
    }

    public double LogLikelihood(ReadOnlySpan<double> coefficients) => Evaluate(coefficients).LogMarginal;

    /// <remarks>The gradient is that of the samples completed by their conditional means, plus that of the gaps' determinant.</remarks>
    [MethodImpl(Lanes.Hot)]
    public double LogLikelihood(ReadOnlySpan<double> coefficients, Span<double> gradient)
    {
        var whole = Evaluate(coefficients);
        if (!double.IsFinite(whole.LogMarginal))
        {
            return double.NegativeInfinity;
        }

        Array.Clear(shared.Moments);
        Array.Clear(shared.Unseen);
        for (var i = 0; i < _stretches.Count; i++)
        {
            // The last stretch's regression is still at hand if it is the only one.
            if (_stretches.Count > 1)
            {
                Evaluate(i, coefficients);
            }

            AddMoments(i, coefficients, whole);
        }

        for (var k = 0; k < gradient.Length; k++)
        {
            gradient[k] = shared.Moments[k] + (0.5 * shared.Unseen[k]);
        }

        gradient[0] -= 0.5 * Spanned;
        return whole.LogMarginal;
    }

    /// <remarks>
    /// Let ρ(ν) be the share of the power at ν that the observed samples explain. The information is then ρ² of a complete
    /// series' if the gaps are scattered, and ρ if they are blocks. The completed samples have ρ in their moments already,
    /// so those are multiplied, frequency by frequency, by 1 − scatter × (1 − ρ).
    /// </remarks>
    [MethodImpl(Lanes.Hot)]
    public void Curvature(Span<double> moments)
    {
        var spanned = Spanned;
        var completed = shared.Moments;
        completed.CopyTo(moments);
        if (spanned == _observed)
        {
            return;
        }

        var scatter = Math.Min(1, (1 - ShareOfInformation) * spanned / (spanned - _observed));
        var lags = shared.Unseen.Length;
        for (var lag = 1 - lags; lag < lags; lag++)
        {
            // Fejér's weights keep the factor positive.
            var weight = scatter * (1 - (Math.Abs(lag) / (double)lags)) * shared.Unseen[Math.Abs(lag)] / spanned;
            for (var k = 0; k < Math.Min(completed.Length, completed.Length - lag); k++)
            {
                moments[k] -= weight * completed[Math.Abs(k + lag)];
            }
        }
    }

    [MethodImpl(Lanes.Hot)]
    private Level Evaluate(ReadOnlySpan<double> coefficients)
    {
        var whole = default(Level);
        for (var i = 0; i < _stretches.Count && double.IsFinite(whole.LogLikelihood); i++)
        {
            whole = Evaluate(i, coefficients).Times(whole);
        }

        return whole;
    }

    [MethodImpl(Lanes.Hot)]
    private Level Evaluate(int i, ReadOnlySpan<double> coefficients)
    {
        var filled = _filled[i];
        var complete = filled.Evaluate(coefficients);
        var missing = shared.Gaps.In(_stretches[i]);
        if (missing.IsEmpty || !double.IsFinite(complete.LogLikelihood))
        {
            return complete;
        }

        var filter = shared.Exact.Filter;
        var gaps = shared.Regression;
        if (
            !gaps.Fit(
                filter.Terms[..filter.Length],
                filter.Variance,
                filled.Centred,
                mean: 0,
                missing,
                _stretches[i].Start
            )
        )
        {
            return Level.None;
        }

        var constant = 0.5 * (gaps.Squares - gaps.LogDeterminant + (missing.Length * Math.Log(2 * Math.PI)));
        return complete.Times(new Level(filled.SampleMean, constant, -gaps.Cross, -gaps.Information));
    }

    [MethodImpl(Lanes.Hot)]
    private void AddMoments(int i, ReadOnlySpan<double> coefficients, Level whole)
    {
        var completed = _filled[i];
        if (!shared.Gaps.In(_stretches[i]).IsEmpty)
        {
            AddUnseen();
            var samples = shared.Samples.AsSpan(0, _stretches[i].Length);
            Blas.Shift(completed.Centred, completed.SampleMean, samples);
            shared.Regression.Complete(samples, whole.About(completed.SampleMean).Offset);
            completed = shared.Completed;
            completed.Bind(samples);
        }

        // The filter that the stretch was just evaluated with is still at hand.
        Blas.AddMultiple(completed.MomentsAbout(coefficients, whole), 1, shared.Moments);
    }

    // ∂a_l/∂c_k is −a_{l−k}/2.
    [MethodImpl(Lanes.Hot)]
    private void AddUnseen()
    {
        var filter = shared.Exact.Filter;
        var terms = filter.Terms[..filter.Length];
        shared.Regression.SlopeOfLogDeterminant(shared.Slopes, filter.Length + shared.Unseen.Length - 1);
        for (var k = 0; k < shared.Unseen.Length; k++)
        {
            shared.Unseen[k] += Blas.Dot(terms, shared.Slopes.AsSpan(k));
        }
    }

    // Each missing sample breaks the pairs that it would make with the observed samples near it.
    private double ShareOfPairs()
    {
        long broken = 0;
        foreach (var stretch in _stretches)
        {
            var missing = shared.Gaps.In(stretch);
            var end = 0;
            for (var i = 0; i < missing.Length; i++)
            {
                while (end < missing.Length && missing[end] - missing[i] <= NearLags)
                {
                    end++;
                }

                broken += Math.Min(NearLags, stretch.End - 1 - missing[i]) - (end - i - 1);
            }
        }

        const double Least = 0.1;
        return Math.Max(1 - (broken / (double)NearLags / _observed), Least);
    }

    /// <summary>The scratch space that the likelihoods of one chain share.</summary>
    internal sealed class Workspace(ExactLikelihood.Workspace exact, int bases, Gaps gaps)
    {
        public ExactLikelihood.Workspace Exact => exact;

        public Gaps Gaps => gaps;

        public GapRegression Regression { get; } = new();

        public ExactLikelihood Completed { get; } = new(exact);

        public double[] Samples { get; } = new double[exact.Longest];

        public double[] Slopes { get; } = new double[exact.Filter.Capacity + bases + 1];

        /// <summary>Those of the completed samples, at the latest gradient.</summary>
        public double[] Moments { get; } = new double[(2 * bases) + 1];

        /// <summary>n times the mean of (1 − ρ(ν)) cos(2πkν), at the latest gradient.</summary>
        public double[] Unseen { get; } = new double[bases + 1];
    }
}
