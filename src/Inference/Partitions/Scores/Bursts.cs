namespace SdeCluster.Inference.Partitions.Scores;

/// <summary>GARCH(1, 1), in which a large error raises the variance of the next few.</summary>
internal static class Bursts
{
    // How much of the last squared error enters the variance, and how much of a burst is left a sample later.
    private static readonly double[] s_reactions = [0.05, 0.1, 0.2];
    private static readonly double[] s_persistences = [0.8, 0.9, 0.95, 0.98];

    /// <summary>Each error's variance given those before it, under each of a grid of equally likely models.</summary>
    public static IEnumerable<double[]> Variances(double[] squares)
    {
        var usual = squares.Average() + 1e-30;
        return s_reactions.SelectMany(
            _ => s_persistences,
            (reaction, persistence) =>
            {
                var (variances, variance) = (new double[squares.Length], usual);
                for (var t = 0; t < squares.Length; t++)
                {
                    variances[t] = variance;
                    variance =
                        ((1 - persistence) * usual) + (reaction * squares[t]) + ((persistence - reaction) * variance);
                }

                return variances;
            }
        );
    }
}
