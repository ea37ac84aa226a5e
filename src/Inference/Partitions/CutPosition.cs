using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions;

/// <summary>The probability of each position of one cut, given that it is there.</summary>
/// <param name="First">The first position.</param>
/// <param name="Probabilities">They sum to 1.</param>
internal sealed record CutPosition(int First, double[] Probabilities)
{
    public static CutPosition From(int first, double[] logDensity) =>
        new(first, Array.ConvertAll(LogSpace.Normalise(logDensity), Math.Exp));

    public int Quantile(double probability)
    {
        var at = 0;
        var reached = Probabilities[0];
        while (reached < probability && at + 1 < Probabilities.Length)
        {
            at++;
            reached += Probabilities[at];
        }

        return First + at;
    }

    public double At(int position) =>
        position >= First && position - First < Probabilities.Length ? Probabilities[position - First] : 0;

    public bool Overlaps(CutPosition other) =>
        First < other.First + other.Probabilities.Length && other.First < First + Probabilities.Length;

    /// <summary>The probability from one position to another, both included.</summary>
    public double Between(int from, int to) =>
        Probabilities.Take(Math.Max(0, from - First)..Math.Max(0, to - First + 1)).Sum();
}
