using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions;

/// <summary>
/// Moves one cut, or two neighbours. The cuts take a short Metropolis walk on the surrogate, in which the
/// coefficients are integrated out. Each segment then keeps its whitened coefficients and its offset in log τ², and
/// one decision corrects for the surrogate (Liu's surrogate transition method).
/// </summary>
internal sealed class RelocationMove(PartitionState state, CutProposal cutProposal, RandomStream random)
{
    private const int WalkLength = 4;
    private const int JumpsAWalk = 24;
    private const double SpikyBelow = 0.12;

    private readonly int[] _cuts = new int[state.Prior.MaxSegments];
    private readonly Landmarks _landmarks = new(state.Prior.MaxSegments);

    // The share of the walk's steps that burn-in has seen accepted. It is low where the posterior is a few spikes.
    private double _acceptance = 0.25;

    /// <summary>What burn-in has learnt.</summary>
    public double[] Tuning
    {
        get => [_acceptance, .. _landmarks.Saved];
        set => (_acceptance, _landmarks.Saved) = (value[0], value[1..]);
    }

    [MethodImpl(Lanes.Hot)]
    public bool Try(bool adapting)
    {
        var moving = Math.Min(state.Count - 1, 2);
        var first = random.Below(state.Count - moving);
        var cuts = _cuts.AsSpan(0, state.Count - 1);
        state.Cuts.CopyTo(cuts);

        var reached = state.LogSurrogate(cuts, first, moving + 1);
        if (random.Below(8) == 0)
        {
            // A single screened step, which unlike the walk can leave a segment that the surrogate underrates.
            var logRatio =
                Propose(cuts, first + random.Below(moving)) + state.LogSurrogate(cuts, first, moving + 1) - reached;
            return !cuts.SequenceEqual(state.Cuts)
                && Screening.Passes(logRatio, random, out var remainder)
                && TryParameters(cuts, first, moving + 1, remainder);
        }

        // Each step is a jump or not at random, so that the walk as a whole is reversible.
        var jumps = _acceptance < SpikyBelow && _landmarks.AreFor(cuts.Length) ? JumpsAWalk : 0;
        var (last, elsewhere) = (first + moving - 1, adapting ? state.LogSurrogate(cuts, 0, state.Count) - reached : 0);
        for (var step = 0; step < WalkLength + jumps; step++)
        {
            var (was, jumping) = ((cuts[first], cuts[last]), random.Below(WalkLength + jumps) < jumps);
            for (var j = first; jumping && j <= last; j++)
            {
                cuts[j] = _landmarks.Jump(j, cuts[j], random);
            }

            var logProposalRatio = jumping ? 0 : Propose(cuts, first + random.Below(moving));
            var next = state.LogSurrogate(cuts, first, moving + 1);
            for (var j = first; adapting && j <= last; j++)
            {
                _landmarks.Note(cuts.Length, j, cuts[j], elsewhere + next);
            }

            var accepted = random.Accepts(next - reached + logProposalRatio);
            _acceptance = adapting && !jumping ? double.Lerp(_acceptance, accepted ? 1 : 0, 0.003) : _acceptance;
            (reached, (cuts[first], cuts[last])) = accepted ? (next, (cuts[first], cuts[last])) : (reached, was);
        }

        return !cuts.SequenceEqual(state.Cuts) && TryParameters(cuts, first, moving + 1, 0);
    }

    // The paper's step of one and its uniform jump, steps at every scale between, and jumps to where the data change.
    [MethodImpl(Lanes.Hot)]
    private double Propose(Span<int> cuts, int j)
    {
        var lowest = state.Prior.Segment(cuts, j).Start + state.Prior.MinSegment;
        var highest = state.Prior.Segment(cuts, j + 1).End - state.Prior.MinSegment;
        var kind = random.Below(16);
        if (kind == 0)
        {
            var back = cutProposal.Probability(cuts[j], lowest, highest);
            cuts[j] = cutProposal.Draw(lowest, highest, random);
            return Math.Log(back / cutProposal.Probability(cuts[j], lowest, highest));
        }

        var reach = kind switch
        {
            <= 2 => 1,
            <= 13 => Math.Min(4 << random.Below(5), highest - lowest + 1),
            _ => (int)Math.Pow(highest - lowest + 1, 0.5 + (0.5 * random.Uniform())),
        };
        cuts[j] += (1 + random.Below(reach)) * ((2 * random.Below(2)) - 1);
        return 0;
    }

    [MethodImpl(Lanes.Hot)]
    private bool TryParameters(ReadOnlySpan<int> cuts, int first, int count, double logRatio)
    {
        // A segment whose ends both stayed is left as it is.
        if (cuts[first] == state.Cuts[first])
        {
            (first, count) = (first + 1, count - 1);
        }
        else if (cuts[first + count - 2] == state.Cuts[first + count - 2])
        {
            count--;
        }

        for (var i = 0; i < count; i++)
        {
            var current = state[first + i];
            var proposed = state.Proposed(i);
            var approximation = state.Approximate(cuts, first + i);
            proposed.Attach(
                approximation,
                current.TauSquared * approximation.TauSquared / current.Approximation.TauSquared
            );
            proposed.SetWhitened(current.Whitened);
            logRatio +=
                proposed.LogTarget - state.LogSurrogate(proposed) - (current.LogTarget - state.LogSurrogate(current));
        }

        var accepted = random.Accepts(logRatio);
        if (accepted)
        {
            state.Replace(first, count, count);
        }

        return accepted;
    }
}
