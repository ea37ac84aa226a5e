namespace SdeCluster.Inference.Numerics;

/// <summary>Sums and choices of weights that are held as logarithms.</summary>
internal static class LogSpace
{
    /// <summary>log Σ exp(value).</summary>
    public static double Sum(params ReadOnlySpan<double> values)
    {
        var highest = double.NegativeInfinity;
        foreach (var value in values)
        {
            highest = double.MaxNumber(highest, value);
        }

        if (!double.IsFinite(highest))
        {
            return highest;
        }

        double total = 0;
        foreach (var value in values)
        {
            total += double.IsNaN(value) ? 0 : Math.Exp(value - highest);
        }

        return highest + Math.Log(total);
    }

    /// <summary>The logs of probabilities in proportion to these weights.</summary>
    public static double[] Normalise(IEnumerable<double> logWeights)
    {
        double[] all = [.. logWeights];
        var total = Sum(all);
        return Array.ConvertAll(all, value => value - total);
    }

    /// <summary>An index drawn with these probabilities.</summary>
    public static int Choose(ReadOnlySpan<double> logProbabilities, RandomStream random)
    {
        var remaining = random.Uniform();
        for (var i = 0; i < logProbabilities.Length - 1; i++)
        {
            remaining -= Math.Exp(logProbabilities[i]);
            if (remaining < 0)
            {
                return i;
            }
        }

        return logProbabilities.Length - 1;
    }
}
