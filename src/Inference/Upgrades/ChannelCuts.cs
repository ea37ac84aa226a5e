using SdeCluster.Inference.Partitions;

namespace SdeCluster.Inference.Upgrades;

/// <summary>Where a cut lies, as the probability of each of some runs of samples.</summary>
/// <param name="Edges">The first position of each run, and then the one after the last.</param>
/// <param name="Masses">They sum to 1, and each is spread evenly over its run.</param>
internal sealed record BinnedPosition(int[] Edges, double[] Masses)
{
    public CutPosition BySample()
    {
        var probabilities = new double[Edges[^1] - Edges[0]];
        for (var i = 0; i < Masses.Length; i++)
        {
            var width = Edges[i + 1] - Edges[i];
            probabilities.AsSpan(Edges[i] - Edges[0], width).Fill(Masses[i] / width);
        }

        return new CutPosition(Edges[0], probabilities);
    }
}

/// <summary>A shared cut as one channel has it.</summary>
/// <param name="Probability">That it is there, and that this channel changes.</param>
/// <param name="Position">Given that it is there.</param>
/// <param name="Index">Its median, if this channel's spectra are cut there.</param>
internal sealed record ChannelCut(double Probability, BinnedPosition Position, int? Index);

/// <summary>The cuts of a joint sweep's channel, as database format 2 stored them with its series.</summary>
/// <param name="Inference">The method and the reason.</param>
/// <param name="Cuts">Those that it takes are in rising order.</param>
internal sealed record ChannelCuts(Results.ChangeInference Inference, ChannelCut[] Cuts)
{
    public ChangePlan Plan(SweepSettings settings)
    {
        IReadOnlyList<PossibleCut> Possible(bool areTaken) =>
            [
                .. Cuts.Where(cut => cut.Index.HasValue == areTaken)
                    .Select(cut => new PossibleCut(cut.Probability, cut.Position.BySample())),
            ];
        int[] taken = [.. Cuts.Select(cut => cut.Index).OfType<int>()];
        return ChangePlan.Given(
            Inference,
            new SettledPartition(taken, Possible(true), Possible(false), taken),
            settings
        );
    }
}
