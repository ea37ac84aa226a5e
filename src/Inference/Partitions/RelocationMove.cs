using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions;

/// <summary>
/// Moves one cut, or two neighbours. The cuts take a short Metropolis walk on the surrogate, in which the parameters
/// are integrated out. Each segment then transports its parameters to its new extent, and one decision corrects for the
/// surrogate (Liu's surrogate transition method).
/// </summary>
/// <remarks>
/// The walk is reversible with respect to prior(cuts) × Π surrogate(segment), so the decision's ratio is
/// <code>
///   Π (target / surrogate)(new segment) / Π (target / surrogate)(old segment)
/// </code>
/// </remarks>
internal sealed class RelocationMove(PartitionState state, CutProposal cutProposal, RandomStream random)
{
    private const int WalkLength = 4;
    private const int JumpsAWalk = 24;
    private const int SingleStepOneIn = 8;

    // Below this share of accepted steps the posterior is a few spikes, and the walk also jumps between landmarks.
    private const double SpikyBelow = 0.12;
    private const double LearningRate = 0.003;

    // The kinds of step, and how many in 16 are of each. The rest reach a random power of the whole range.
    private const int StepKinds = 16;
    private const int InformedJumps = 1;
    private const int UnitSteps = 2;
    private const int ShortSteps = 11;

    // Short steps reach 4, 8, 16, 32 or 64 samples.
    private const int ShortestReach = 4;
    private const int ShortReaches = 5;

    private readonly int[] _cuts = new int[state.Prior.MaxSegments];
    private readonly Landmarks _landmarks = new(state.Prior.MaxSegments);

    // The share of the walk's steps that burn-in has seen accepted.
    private double _acceptance = 0.25;

    /// <summary>What burn-in has learnt.</summary>
    public double[] Tuning
    {
        get => [_acceptance, .. _landmarks.Saved];
        set
        {
            _acceptance = value[0];
            _landmarks.Saved = value[1..];
        }
    }

    [MethodImpl(Lanes.Hot)]
    public bool Try(bool adapting)
    {
        var moving = Math.Min(state.Count - 1, 2);
        var first = random.Below(state.Count - moving);
        var cuts = _cuts.AsSpan(0, state.Count - 1);
        state.Cuts.CopyTo(cuts);
        if (random.Below(SingleStepOneIn) == 0)
        {
            return TrySingleStep(cuts, first, moving);
        }

        Walk(cuts, first, moving, adapting);
        return !cuts.SequenceEqual(state.Cuts) && TryParameters(cuts, first, moving + 1, remainder: 0);
    }

    // Unlike the walk, one screened step can leave a segment that the surrogate underrates.
    [MethodImpl(Lanes.Hot)]
    private bool TrySingleStep(Span<int> cuts, int first, int moving)
    {
        var before = state.LogSurrogate(cuts, first, moving + 1);
        var logProposalRatio = Step(cuts, first + random.Below(moving));
        var logRatio = logProposalRatio + state.LogSurrogate(cuts, first, moving + 1) - before;
        if (cuts.SequenceEqual(state.Cuts) || !DelayedAcceptance.Passes(logRatio, random, out var remainder))
        {
            return false;
        }

        return TryParameters(cuts, first, moving + 1, remainder);
    }

    [MethodImpl(Lanes.Hot)]
    private void Walk(Span<int> cuts, int first, int moving, bool adapting)
    {
        var last = first + moving - 1;
        var reached = state.LogSurrogate(cuts, first, moving + 1);
        var elsewhere = adapting ? state.LogSurrogate(cuts, 0, state.Count) - reached : 0;
        var jumps = _acceptance < SpikyBelow && _landmarks.AreFor(cuts.Length) ? JumpsAWalk : 0;
        for (var step = 0; step < WalkLength + jumps; step++)
        {
            var was = (cuts[first], cuts[last]);

            // Each step is a jump or not at random, so that the walk as a whole is reversible.
            var jumping = random.Below(WalkLength + jumps) < jumps;
            double logProposalRatio = 0;
            if (jumping)
            {
                JumpBetweenLandmarks(cuts, first, last);
            }
            else
            {
                logProposalRatio = Step(cuts, first + random.Below(moving));
            }

            var next = state.LogSurrogate(cuts, first, moving + 1);
            if (adapting)
            {
                NoteLandmarks(cuts, first, last, elsewhere + next);
            }

            var accepted = random.Accepts(next - reached + logProposalRatio);
            if (adapting && !jumping)
            {
                _acceptance = double.Lerp(_acceptance, accepted ? 1 : 0, LearningRate);
            }

            if (accepted)
            {
                reached = next;
            }
            else
            {
                (cuts[first], cuts[last]) = was;
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private void JumpBetweenLandmarks(Span<int> cuts, int first, int last)
    {
        for (var j = first; j <= last; j++)
        {
            cuts[j] = _landmarks.Jump(j, cuts[j], random);
        }
    }

    [MethodImpl(Lanes.Inline)]
    private void NoteLandmarks(ReadOnlySpan<int> cuts, int first, int last, double score)
    {
        for (var j = first; j <= last; j++)
        {
            _landmarks.Note(cuts.Length, j, cuts[j], score);
        }
    }

    /// <summary>
    /// Moves cut j by the paper's step of one or its uniform jump, by a step of any scale between, or to where the data
    /// seem to change. Returns log(proposal(back) / proposal(forth)).
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    private double Step(Span<int> cuts, int j)
    {
        var lowest = state.Prior.Segment(cuts, j).Start + state.Prior.MinSegment;
        var highest = state.Prior.Segment(cuts, j + 1).End - state.Prior.MinSegment;
        var kind = random.Below(StepKinds);
        if (kind < InformedJumps)
        {
            var back = cutProposal.Probability(cuts[j], lowest, highest);
            cuts[j] = cutProposal.Draw(lowest, highest, random);
            return Math.Log(back / cutProposal.Probability(cuts[j], lowest, highest));
        }

        var range = highest - lowest + 1;
        var reach = kind switch
        {
            < InformedJumps + UnitSteps => 1,
            < InformedJumps + UnitSteps + ShortSteps => Math.Min(ShortestReach << random.Below(ShortReaches), range),
            _ => (int)Math.Pow(range, 0.5 + (0.5 * random.Uniform())),
        };
        var distance = 1 + random.Below(reach);
        var direction = (2 * random.Below(2)) - 1;
        cuts[j] += distance * direction;
        return 0;
    }

    [MethodImpl(Lanes.Hot)]
    private bool TryParameters(ReadOnlySpan<int> cuts, int first, int count, double remainder)
    {
        // A segment whose ends both stayed is left as it is.
        if (cuts[first] == state.Cuts[first])
        {
            first++;
            count--;
        }
        else if (cuts[first + count - 2] == state.Cuts[first + count - 2])
        {
            count--;
        }

        var logRatio = remainder;
        for (var i = 0; i < count; i++)
        {
            var current = state[first + i];
            var proposed = state.Proposed(i);
            proposed.Transport(current, state.Prior.Segment(cuts, first + i), random);
            var newExcess = proposed.LogTarget - state.LogSurrogate(proposed);
            var oldExcess = current.LogTarget - state.LogSurrogate(current);
            logRatio += newExcess - oldExcess;
        }

        var accepted = random.Accepts(logRatio);
        if (accepted)
        {
            state.Replace(first, count, count);
        }

        return accepted;
    }
}
