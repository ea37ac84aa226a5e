namespace SdeCluster.Inference.Partitions.Joint;

/// <summary>Where a cut lies, as the probability of each of some runs of samples. It is small enough to store.</summary>
/// <param name="Edges">The first position of each run, and then the one after the last.</param>
/// <param name="Masses">They sum to 1, and each is spread evenly over its run.</param>
internal sealed record BinnedPosition(int[] Edges, double[] Masses)
{
    private const double NegligibleMass = 1e-9;

    /// <summary>Without the runs at either end that hold nothing.</summary>
    public BinnedPosition Trimmed()
    {
        var first = Array.FindIndex(Masses, mass => mass > NegligibleMass);
        var end = Array.FindLastIndex(Masses, mass => mass > NegligibleMass) + 1;
        return new BinnedPosition(Edges[first..(end + 1)], Masses[first..end]);
    }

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

/// <summary>A shared cut that may or may not be there.</summary>
/// <param name="Probability">That it is.</param>
/// <param name="Position">Given that it is.</param>
/// <param name="Changes">The probability that each channel changes there, given that it is.</param>
internal sealed record SharedCut(double Probability, BinnedPosition Position, double[] Changes);

/// <summary>A shared cut as one channel has it.</summary>
/// <param name="Probability">That it is there, and that this channel changes.</param>
/// <param name="Position">Given that it is there.</param>
/// <param name="Index">Its median, if this channel's spectra are cut there.</param>
internal sealed record ChannelCut(double Probability, BinnedPosition Position, int? Index);

/// <summary>What the joint inference settled for one channel. It is stored with that channel's series.</summary>
/// <param name="Inference">The method and the reason.</param>
/// <param name="Cuts">Those that it takes are in rising order.</param>
internal sealed record ChannelCuts(Results.ChangeInference Inference, ChannelCut[] Cuts)
{
    public SettledPartition Settle()
    {
        IReadOnlyList<PossibleCut> Possible(bool areTaken) =>
            [
                .. Cuts.Where(cut => cut.Index.HasValue == areTaken)
                    .Select(cut => new PossibleCut(cut.Probability, cut.Position.BySample())),
            ];

        return new SettledPartition([.. Cuts.Select(cut => cut.Index).OfType<int>()], Possible(true), Possible(false));
    }
}
