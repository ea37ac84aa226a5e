using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>
/// Gibbs draws of an autoregression's order and of each reflection in turn, under the exact likelihood. They hold the mean
/// and any missing samples, which are drawn for the purpose, and the ratio of σ² to the sum of squares.
/// </summary>
/// <remarks>
/// The order is drawn as Carlin and Chib draw a model. The reflections beyond it are filled in from their proposals, and
/// each order is then weighed by its posterior over the proposals of the reflections that it uses.
/// </remarks>
internal sealed class LatticeMoves(ArmaPrior prior)
{
    private readonly LatticeForm _form = new(prior.Bases);
    private readonly double[] _reflections = new double[prior.Bases];
    private readonly double[] _squares = new double[prior.Bases + 1];
    private readonly double[] _logWeights = new double[prior.Bases + 1];

    // The terms of each order in turn, so those of order m start at m(m + 1)/2.
    private readonly double[] _terms = new double[(prior.Bases + 1) * (prior.Bases + 2) / 2];
    private ArmaPoint _proposed = new(prior);
    private double _logRatioOfVariance;
    private int _length;

    /// <param name="segment">An autoregression.</param>
    /// <param name="highest">Of the orders to draw among. It must not depend on the segment's filter.</param>
    /// <param name="random">The chain's.</param>
    /// <param name="moves">Likewise.</param>
    [MethodImpl(Lanes.Hot)]
    public void Update(ArmaNoise segment, int highest, RandomStream random, MoveTally moves)
    {
        var current = segment.Point;
        var order = current.Filter.Ar.Order;
        var mean = current.Score.DrawMean(current.LogVariance, random);
        _length = segment.Extent.Length;
        if (segment.Likelihood.Complete(current, mean, random) is not { } likelihood)
        {
            return;
        }

        var score = current.Score.Missing == 0 ? current.Score : likelihood.Score(current.Filter);
        if (!score.IsUsable)
        {
            return;
        }

        likelihood.ProductsAbout(mean, Math.Max(order, highest), _form.Entries, _form.Stride);

        var offset = mean - score.Mean;
        var squares = score.SumOfSquares + (score.MeanInformation * offset * offset);
        _logRatioOfVariance = current.LogVariance - Math.Log(squares);
        current.Filter.Ar.Reflections.CopyTo(_reflections);
        if (order <= highest && DrawOrder(order, highest, random) is { } drawn)
        {
            moves.Record(Move.OrderGibbs, drawn != order);
            order = drawn;
            squares = _squares[drawn];
        }

        if (order > ArmaFilter.HighestMixedOrder)
        {
            squares = DrawReflections(order, squares, random, moves);
        }

        _proposed.Filter.SetReflections(new Orders(order, 0), _reflections);
        _proposed.Complete(segment.Likelihood.Score(_proposed.Filter), _logRatioOfVariance + Math.Log(squares));
        if (_proposed.Score.IsUsable)
        {
            (segment.Point, _proposed) = (_proposed, segment.Point);
        }
    }

    // Null if the present order is out of reach by rounding.
    [MethodImpl(Lanes.Hot)]
    private int? DrawOrder(int order, int highest, RandomStream random)
    {
        _terms[0] = 1;
        _squares[0] = _form.Entries[0];
        _logWeights[0] = LogOfOrder(0);
        double logOfReflections = 0;
        var reached = 0;
        for (var lag = 1; lag <= highest; lag++)
        {
            var parabola = _form.Raising(Terms(lag - 1), (0, _squares[lag - 1]));
            var posterior = new ReflectionPosterior(prior, lag, _length, parabola);
            var k = lag <= order ? _reflections[lag - 1] : posterior.Draw(random);
            if (!posterior.IsUsable || !Polynomial.IsReflection(k))
            {
                break;
            }

            _reflections[lag - 1] = k;
            Raise(lag);
            _squares[lag] = parabola.At(k);
            logOfReflections += LogOfReflection(lag, k) - posterior.LogProposal(k);
            _logWeights[lag] = LogOfOrder(lag) + logOfReflections;
            reached = lag;
        }

        var logWeights = _logWeights.AsSpan(0, reached + 1);
        if (reached < order || !double.IsFinite(logWeights[order]))
        {
            return null;
        }

        Blas.Shift(logWeights, -LogSpace.Sum(logWeights), logWeights);
        return LogSpace.Choose(logWeights, random);
    }

    // From the last reflection down. Returns the sum of squares that they leave.
    [MethodImpl(Lanes.Hot)]
    private double DrawReflections(int order, double squares, RandomStream random, MoveTally moves)
    {
        _terms[0] = 1;
        for (var lag = 1; lag < order; lag++)
        {
            Raise(lag);
        }

        for (var lag = order; lag > 0; lag--)
        {
            var old = _reflections[lag - 1];
            var parabola = _form.Raising(Terms(lag - 1), (old, squares));
            var posterior = new ReflectionPosterior(prior, lag, _length, parabola);
            double LogWeight(double k) =>
                LogOfSquares(parabola.At(k)) + LogOfReflection(lag, k) - posterior.LogProposal(k);

            var proposed = posterior.Draw(random);
            var isAllowed = posterior.IsUsable && Polynomial.IsReflection(proposed);
            if (moves.Record(Move.ReflectionGibbs, isAllowed && random.Accepts(LogWeight(proposed) - LogWeight(old))))
            {
                _reflections[lag - 1] = proposed;
                squares = parabola.At(proposed);
            }

            _form.Hold(lag, _reflections[lag - 1]);
        }

        return squares;
    }

    private double LogOfOrder(int order) =>
        prior.LogProbability(new Orders(order, 0), _length) + LogOfSquares(_squares[order]);

    private double LogOfSquares(double squares)
    {
        var log = Math.Log(squares);
        return prior.LogDensityOfLevel(_logRatioOfVariance + log) - (0.5 * _length * log);
    }

    // Its prior, and its part in the covariance's determinant.
    private double LogOfReflection(int lag, double k) =>
        Math.Log(prior.Density(lag, k)) + (0.5 * lag * Math.Log((1 - k) * (1 + k)));

    private void Raise(int lag)
    {
        Terms(lag - 1).CopyTo(Terms(lag));
        Polynomial.StepUp(Terms(lag), lag, _reflections[lag - 1]);
    }

    private Span<double> Terms(int order) => _terms.AsSpan(order * (order + 1) / 2, order + 1);
}
