using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Missing;

/// <summary>ARMA's exact likelihood of the observed samples alone. The stretches between long gaps share one mean.</summary>
internal sealed class GappedArmaLikelihood(GappedArmaLikelihood.Workspace shared) : IArmaLikelihood
{
    private readonly ExactArmaLikelihood _asComplete = new(shared.Exact);
    private AlignedBuffer _filled;

    // Counted from the extent's start.
    private List<Extent> _stretches = [];
    private Extent _extent;

    public int Length => _extent.Length;

    public int Missing { get; private set; }

    /// <summary>Not across a long gap, nor into one.</summary>
    public bool CanComplete => _stretches is [var only] && Math.Max(only.Start, Length - only.End) < Gaps.Long;

    public void Bind(ReadOnlySpan<double> samples) => Bind(samples, new Extent(0, samples.Length));

    public void Bind(ReadOnlySpan<double> samples, Extent extent)
    {
        if (extent != _extent)
        {
            _extent = extent;
            _stretches = shared
                .Gaps.Stretches(extent)
                .ConvertAll(stretch => new Extent(stretch.Start - extent.Start, stretch.End - extent.Start));
            Missing = shared.Gaps.In(extent).Length;
        }

        _filled = _filled.AtLeast(samples.Length);
        samples.CopyTo(_filled);
        _asComplete.Bind(samples);
    }

    [MethodImpl(Lanes.Hot)]
    public ArmaScore Score(ArmaFilter filter)
    {
        if (Missing == 0)
        {
            return _asComplete.Score(filter);
        }

        var whole = ArmaScore.None;
        foreach (var stretch in _stretches)
        {
            var score = Score(filter, stretch);
            if (!score.IsUsable)
            {
                return ArmaScore.None;
            }

            whole = whole.Length == 0 ? score : Join(whole, score);
        }

        return whole with
        {
            Length = Length,
            Missing = Missing,
            LogDeterminantOfGaps =
                filter.Ma.Order > 0
                    ? whole.LogDeterminant - MixedArmaGaps.UsualLogDeterminant(filter)
                    : whole.LogDeterminantOfGaps,
        };
    }

    /// <summary>What the filled samples would score if they were all observed.</summary>
    public ArmaScore ScoreAsComplete(ArmaFilter filter) => _asComplete.Score(filter);

    [MethodImpl(Lanes.Hot)]
    public ArmaScore Expand(
        ArmaFilter filter,
        Span<double> gradient,
        NormalApproximation curvature,
        bool mustBePositive
    )
    {
        if (Missing == 0)
        {
            return _asComplete.Expand(filter, gradient, curvature, mustBePositive);
        }

        var score = Score(filter);
        gradient.Clear();
        curvature.Reset(gradient.Length);
        if (!score.IsUsable || gradient.IsEmpty)
        {
            return score;
        }

        if (filter.Ma.Order > 0)
        {
            var blanked = Blanked(new Extent(0, Length));
            return shared.Mixed.Expand(filter, blanked, _stretches, score, gradient, curvature)
                ? score
                : ArmaScore.None;
        }

        foreach (var stretch in _stretches)
        {
            shared.Autoregression.Expand(
                filter,
                Filled(stretch),
                MissingIn(stretch),
                _extent.Start + stretch.Start,
                score,
                gradient,
                curvature
            );
        }

        return score;
    }

    public bool ProductsGivenZeros(ArmaFilter filter, Span<double> products) =>
        _asComplete.ProductsGivenZeros(filter, products);

    public ExactArmaLikelihood? Complete(ArmaPoint point, double mean, RandomStream random) =>
        Missing == 0
            ? _asComplete
            : shared.Autoregression.Draw(
                point,
                mean,
                _filled.First(Length),
                shared.Gaps.In(_extent),
                _extent.Start,
                random
            );

    // The squares about a shared mean gain the scatter of the two means.
    private static ArmaScore Join(ArmaScore first, ArmaScore second)
    {
        var information = first.MeanInformation + second.MeanInformation;
        var share = second.MeanInformation / information;
        var apart = second.Mean - first.Mean;
        return new ArmaScore(
            first.Length + second.Length,
            first.LogDeterminant + second.LogDeterminant,
            first.SumOfSquares + second.SumOfSquares + (first.MeanInformation * share * apart * apart),
            first.Mean + (share * apart),
            information
        )
        {
            LogDeterminantOfGaps = first.LogDeterminantOfGaps + second.LogDeterminantOfGaps,
        };
    }

    private ArmaScore Score(ArmaFilter filter, Extent stretch)
    {
        var missing = MissingIn(stretch);
        return filter.Ma.Order > 0 && (!missing.IsEmpty || stretch.Length < ArmaKalman.Chunk)
            ? shared.Mixed.Score(filter, Blanked(stretch))
            : shared.Autoregression.Score(filter, Filled(stretch), missing, _extent.Start + stretch.Start);
    }

    private ReadOnlySpan<double> Filled(Extent part) => _filled.Slice(part.Start, part.Length);

    private ReadOnlySpan<int> MissingIn(Extent part) =>
        shared.Gaps.In(new Extent(_extent.Start + part.Start, _extent.Start + part.End));

    private ReadOnlySpan<double> Blanked(Extent part)
    {
        var blanked = shared.Blanked.AsSpan(0, part.Length);
        Filled(part).CopyTo(blanked);
        foreach (var t in MissingIn(part))
        {
            blanked[t - _extent.Start - part.Start] = double.NaN;
        }

        return blanked;
    }

    /// <summary>The scratch space that the likelihoods of one chain share.</summary>
    internal sealed class Workspace(ExactArmaLikelihood.Workspace exact, Gaps gaps)
    {
        public ExactArmaLikelihood.Workspace Exact => exact;

        public Gaps Gaps => gaps;

        public AutoregressionGaps Autoregression { get; } = new(exact);

        public MixedArmaGaps Mixed { get; } = new();

        public double[] Blanked { get; } = new double[exact.Longest];
    }
}
