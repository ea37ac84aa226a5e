namespace SdeCluster.Inference.Partitions.Search;

/// <summary>A cut that may or may not be there, given the others.</summary>
/// <param name="LogOdds">That it is.</param>
/// <param name="Position">Given that it is.</param>
/// <param name="Changes">The probability that each channel changes there, given that it is.</param>
internal sealed record WeighedCut(double LogOdds, CutPosition Position, double[] Changes)
{
    public double Probability => 1 / (1 + Math.Exp(-LogOdds));
}

/// <summary>The cuts that a search found, in order, and one more that each stretch between them might hold.</summary>
internal sealed record SearchPosterior(IReadOnlyList<WeighedCut> Found, IReadOnlyList<WeighedCut> Further)
{
    public static SearchPosterior None { get; } = new([], []);
}
