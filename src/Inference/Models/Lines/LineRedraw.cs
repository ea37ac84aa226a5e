using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models.Lines;

/// <summary>
/// Takes out one line, or none, and then puts in one or none at the spikes of what the others leave. It is all but a Gibbs
/// draw, so one move serves as birth, death and exchange.
/// </summary>
/// <remarks>
/// The lines that stay, and so the proposal, are the same in both directions. A state is visited at a rate of its own,
/// so with excess = rate / proposal, the proposal's factor in the ratio is excess(new) / excess(old). The proposal gives
/// no line a weight equal to its rate, which makes that excess 1.
/// </remarks>
internal sealed class LineRedraw(LinedSamples samples, LineTrial trial)
{
    // A sweep tries as many slots as there are, at random. Each line has one, and these few are for births.
    private const int BirthSlots = 5;
    private const int Slots = LinePrior.MostLines + BirthSlots;

    // Births a sweep: a few where the catalogue is full, and rare ones where it is empty.
    private const double LeastBirthRate = 0.1;
    private const double BirthRateACandidate = 0.2;

    private SpikeProposal? _spikes;
    private bool _knowsNoise;

    /// <summary>True if any line changed.</summary>
    [MethodImpl(Lanes.Hot)]
    public bool Sweep(SegmentState segment, RandomStream random, MoveTally moves)
    {
        var catalogue = samples.Catalogue(segment.Extent);
        var birthRate = LeastBirthRate + (BirthRateACandidate * catalogue.Count);
        var changed = false;
        _knowsNoise = false;
        for (var i = 0; i < Slots; i++)
        {
            var slot = random.Below(Slots);
            var isLine = slot < segment.Lines.Count;
            var isVisited = isLine
                ? random.Uniform() < VisitRate(segment.Lines.All[slot], segment)
                : slot >= LinePrior.MostLines && random.Uniform() < birthRate / BirthSlots;
            if (isVisited && Try(segment, isLine ? slot : null, birthRate, random) is { } accepted)
            {
                changed |= moves.Record(Move.LineAtSpike, accepted);
            }
        }

        return changed;
    }

    private static double VisitRate(Sinusoid line, SegmentState segment) =>
        SpikeProposal.VisitRate(line.Strength(segment.Extent.Length, segment.Noise.LogPsd(line.Frequency)));

    // Null if no line was taken out and none was drawn.
    [MethodImpl(Lanes.Hot)]
    private bool? Try(SegmentState segment, int? leaving, double birthRate, RandomStream random)
    {
        trial.Lines.CopyFrom(segment.Lines.All);
        var residual = trial.StartResidual();
        if (leaving is not null)
        {
            segment.Lines.All[leaving.Value].AddTo(residual, 1);
            trial.Lines.RemoveAt(leaving.Value);
        }
        else if (trial.Lines.Count == samples.Prior.MostFor(residual.Length))
        {
            return null;
        }

        var spikes = SpikesOf(segment);
        spikes.Find(trial.Weigh(residual), trial.Lines.All);
        var frequency = spikes.Draw(Math.Log(birthRate), random);
        if (leaving is null && frequency is null)
        {
            return null;
        }

        double logProposalRatio = 0;
        if (leaving is not null)
        {
            var old = segment.Lines.All[leaving.Value];
            logProposalRatio -= LogExcess(old, AmplitudesAt(old.Frequency), segment);
        }

        if (frequency is not null)
        {
            var amplitudes = AmplitudesAt(frequency.Value);
            var line = amplitudes.Draw(random) with { Frequency = frequency.Value };
            logProposalRatio += LogExcess(line, amplitudes, segment);
            trial.Lines.TryAdd(line);
            line.AddTo(residual, -1);
        }

        return double.IsFinite(logProposalRatio) && trial.IsAllowed && trial.Decide(logProposalRatio, random);
    }

    private SpikeProposal SpikesOf(SegmentState segment)
    {
        _spikes ??= new SpikeProposal(samples.Prior, samples.Longest);
        if (!_knowsNoise)
        {
            _spikes.TurnTo(segment.Noise, trial.Whitening, segment.Extent.Length);
            _knowsNoise = true;
        }

        return _spikes;
    }

    // About the cosine and sine that best fit the residual, which has no line at this frequency.
    private LineNormal AmplitudesAt(double frequency) => trial.Aim(new Sinusoid(frequency, 0, 0), share: 1);

    private double LogExcess(Sinusoid line, LineNormal amplitudes, SegmentState segment) =>
        Math.Log(VisitRate(line, segment))
        - _spikes!.LogWeight(line.Frequency)
        - amplitudes.LogDensityOfAmplitudes(line);
}
