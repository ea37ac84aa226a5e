using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions;

/// <summary>Draws one cut over every position, given the parameters of the segments on its two sides.</summary>
/// <remarks>
/// A position is drawn in proportion to prior(cuts) × likelihood(left) × likelihood(right). If a segment's prior does
/// not depend on its length, that is the full conditional. Otherwise the draw is accepted with the ratio
/// <code>
///   prior(new left) × prior(new right) / (prior(old left) × prior(old right))
/// </code>
/// With gaps, the positions are weighed by how well each observed sample is predicted from the filled ones. The ratio then
/// also has the true likelihood over that one.
/// </remarks>
internal sealed class CutGibbsMove(PartitionState state, RandomStream random)
{
    // A log weight this far below the highest is as good as nothing, and its exponential is still a normal number.
    private const double LowestLogWeight = -600;

    // Predictions from filled samples are rough, so their weights are flattened by one of these, chosen at random.
    private static readonly double[] s_tempers = [1, 0.6, 0.3];

    private readonly AlignedBuffer _left = new(state.Prior.Length);
    private readonly AlignedBuffer _right = new(state.Prior.Length);
    private readonly AlignedBuffer _weights = new(state.Prior.Length);
    private readonly int[] _cuts = new int[state.Prior.MaxSegments];

    /// <summary>True if the cut moved.</summary>
    [MethodImpl(Lanes.Hot)]
    public bool Try()
    {
        var j = random.Below(state.Count - 1);
        var both = new Extent(state[j].Extent.Start, state[j + 1].Extent.End);
        var shortest = state.Prior.MinSegment;
        var longestLeft = new Extent(both.Start, both.End - shortest);
        var longestRight = new Extent(both.Start + shortest, both.End);
        if (
            !state[j].Scan(longestLeft, backwards: false, _left)
            || !state[j + 1].Scan(longestRight, backwards: true, _right)
        )
        {
            return false;
        }

        if (state.Prior.HasGaps)
        {
            var temper = s_tempers[random.Below(s_tempers.Length)];
            LeaveOutMissing(_left.First(longestLeft.Length), both.Start, step: 1, temper);
            LeaveOutMissing(_right.First(longestRight.Length), both.End - 1, step: -1, temper);
        }

        var cuts = _cuts.AsSpan(0, state.Count - 1);
        state.Cuts.CopyTo(cuts);
        cuts[j] = DrawPosition(both, j);
        if (cuts[j] == state.Cuts[j] || !double.IsFinite(state.Prior.LogProbability(cuts)))
        {
            return false;
        }

        double logLikelihood = 0;
        double logPriorRatio = 0;
        for (var i = 0; i < 2; i++)
        {
            var proposed = state.Proposed(i);
            proposed.Keep(state[j + i], state.Prior.Segment(cuts, j + i));
            logLikelihood += proposed.LogLikelihood;
            logPriorRatio += proposed.LogPrior - state[j + i].LogPrior;
        }

        double logCorrection = 0;
        if (state.Prior.HasGaps)
        {
            var trueChange = logLikelihood - state[j].LogLikelihood - state[j + 1].LogLikelihood;
            logCorrection = trueChange - Scanned(both, cuts[j]) + Scanned(both, state.Cuts[j]);
        }

        var accepted = double.IsFinite(logLikelihood) && random.Accepts(logPriorRatio + logCorrection);
        if (accepted)
        {
            state.Replace(j, 2, 2);
        }

        return accepted;
    }

    // Entry t gains what the sample t steps from the first adds, unless that one is missing.
    private void LeaveOutMissing(Span<double> totals, int first, int step, double temper)
    {
        var start = state.Prior.MinSegment - 1;
        var before = totals[start];
        totals[start] = 0;
        for (var t = start + 1; t < totals.Length; t++)
        {
            var added = state.Prior.Gaps.Contains(first + (step * t)) ? 0 : totals[t] - before;
            before = totals[t];
            totals[t] = totals[t - 1] + (temper * added);
        }
    }

    private double Scanned(Extent both, int cut) => _left[cut - both.Start - 1] + _right[both.End - cut - 1];

    [MethodImpl(Lanes.Hot)]
    private int DrawPosition(Extent both, int j)
    {
        var shortest = state.Prior.MinSegment;
        var lowest = both.Start + shortest;
        var count = both.Length - (2 * shortest) + 1;
        var weights = _weights.First(Lanes.Pad(count));
        WeighByLikelihood(both.Length, count, weights);

        // The prior of the next cut, if there is one, depends on where this one is.
        var cutsAfter = state.Count - 2 - j;
        double total = 0;
        for (var i = 0; i < count; i++)
        {
            total += cutsAfter > 0 ? weights[i] / state.Prior.Choices(lowest + i, cutsAfter) : weights[i];
            weights[i] = total;
        }

        var found = weights[..count].BinarySearch(total * random.Uniform());
        return lowest + Math.Min(found >= 0 ? found : ~found, count - 1);
    }

    [MethodImpl(Lanes.Hot)]
    private void WeighByLikelihood(int length, int count, Span<double> weights)
    {
        var shortest = state.Prior.MinSegment;
        Span<double> left = _left;
        Span<double> right = _right;
        var highest = double.NegativeInfinity;
        for (var i = 0; i < count; i++)
        {
            var logWeight = left[shortest - 1 + i] + right[length - shortest - 1 - i];
            weights[i] = logWeight;
            highest = logWeight > highest ? logWeight : highest;
        }

        foreach (ref var weight in weights)
        {
            weight = weight - highest > LowestLogWeight ? weight - highest : LowestLogWeight;
        }

        Vectors.Exp(weights, weights);
    }
}
