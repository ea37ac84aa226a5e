using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions;

/// <summary>Draws one cut from its full conditional over every position, given the spectra on its two sides. Needs the exact likelihood.</summary>
internal sealed class CutGibbsMove(PartitionState state, ExactLikelihood.Workspace exact, RandomStream random)
{
    private readonly PrefixLikelihoods _prefixes = new(exact.Filter, exact.Series.Length);
    private readonly AlignedBuffer _left = new(exact.Series.Length);
    private readonly AlignedBuffer _right = new(exact.Series.Length);
    private readonly AlignedBuffer _weights = new(exact.Series.Length);
    private readonly int[] _cuts = new int[state.Prior.MaxSegments];

    /// <summary>True if the cut moved.</summary>
    [MethodImpl(Lanes.Hot)]
    public bool Try()
    {
        var j = random.Below(state.Count - 1);
        var (left, right, shortest, order) = (state[j], state[j + 1], state.Prior.MinSegment, state.Spline.Order);
        var stretch = exact.Series.AsSpan(left.Approximation.Start..right.Approximation.End);
        if (
            !_prefixes.Compute(left.Coefficients.First(order), stretch[..^shortest], backwards: false, _left)
            || !_prefixes.Compute(right.Coefficients.First(order), stretch[shortest..], backwards: true, _right)
        )
        {
            return false;
        }

        var cuts = _cuts.AsSpan(0, state.Count - 1);
        state.Cuts.CopyTo(cuts);
        cuts[j] = left.Approximation.Start + shortest + Choose(stretch.Length, j, left.Approximation.Start);
        if (cuts[j] == state.Cuts[j])
        {
            return false;
        }

        for (var i = 0; i < 2; i++)
        {
            state.Proposed(i).Attach(state.Approximate(cuts, j + i), state[j + i].TauSquared);
            state.Proposed(i).SetCoefficients(state[j + i].Coefficients);
        }

        var reachable = double.IsFinite(state.Proposed(0).LogTarget + state.Proposed(1).LogTarget);
        if (reachable)
        {
            state.Replace(j, 2, 2);
        }

        return reachable;
    }

    [MethodImpl(Lanes.Hot)]
    private int Choose(int length, int j, int start)
    {
        int shortest = state.Prior.MinSegment,
            count = length - (2 * shortest) + 1;
        Span<double> weights = _weights.First(Lanes.Pad(count)),
            left = _left,
            right = _right;
        var highest = double.NegativeInfinity;
        for (var i = 0; i < count; i++)
        {
            var value = weights[i] = left[shortest - 1 + i] + right[length - shortest - 1 - i];
            highest = value > highest ? value : highest;
        }

        foreach (ref var weight in weights)
        {
            weight = weight - highest > -600 ? weight - highest : -600;
        }

        // The prior of the next cut, if there is one, depends on where this one is.
        Vectors.Exp(weights, weights);
        double total = 0;
        var followed = j + 2 < state.Count;
        for (var i = 0; i < count; i++)
        {
            weights[i] = total += followed
                ? weights[i] / state.Prior.Choices(start + shortest + i, state.Count - 2 - j)
                : weights[i];
        }

        var found = weights[..count].BinarySearch(total * random.Uniform());
        return Math.Min(found >= 0 ? found : ~found, count - 1);
    }
}
