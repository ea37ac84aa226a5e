namespace SdeCluster.Inference.Preparing;

/// <summary>Fits an autoregression by Burg's method, with the order that has the least AIC.</summary>
internal static class Burg
{
    /// <summary>The whitening filter a, with a_0 = 1: the innovations are Σ_k a_k x_{t−k}.</summary>
    public static double[] Filter(double[] values, int highestOrder)
    {
        double[] forward = [.. values];
        double[] backward = [.. values];
        double[] filter = [1];
        double[] best = filter;
        double criterion = 0;
        double least = 0;
        for (var order = 1; order <= highestOrder; order++)
        {
            double cross = 0;
            double power = 0;
            for (var t = order; t < values.Length; t++)
            {
                cross += forward[t] * backward[t - 1];
                power += (forward[t] * forward[t]) + (backward[t - 1] * backward[t - 1]);
            }

            var reflection = -2 * cross / power;
            if (!(Math.Abs(reflection) < 1 - 1e-12))
            {
                break;
            }

            for (var t = values.Length - 1; t >= order; t--)
            {
                (forward[t], backward[t]) = (
                    forward[t] + (reflection * backward[t - 1]),
                    backward[t - 1] + (reflection * forward[t])
                );
            }

            double[] padded = [.. filter, 0];
            filter = [.. padded.Select((a, k) => a + (reflection * padded[^(k + 1)]))];
            criterion += (values.Length * Math.Log(1 - (reflection * reflection))) + 2;
            if (criterion < least)
            {
                least = criterion;
                best = filter;
            }
        }

        return best;
    }
}
