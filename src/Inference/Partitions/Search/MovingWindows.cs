namespace SdeCluster.Inference.Partitions.Search;

/// <summary>
/// Seeds for a search, from windows at every scale that are each tried at their middle. Splitting a whole series in two is blind
/// to many changes that alternate, but each of them is alone in some window. This is Cho and Kirch's multiscale moving sum.
/// </summary>
internal static class MovingWindows
{
    /// <summary>The middles at which a cut beats its neighbours and the cost of the search, with the highest gain first.</summary>
    /// <param name="length">Of the series.</param>
    /// <param name="shortest">Half the shortest window.</param>
    /// <param name="gain">The log Bayes factor of a window's start, middle and end.</param>
    public static List<int> Seeds(int length, int shortest, Func<int, int, int, double> gain)
    {
        var seeds = new List<(int Position, double Gain)>();
        var isSeed = new bool[length + 1];
        for (var half = shortest; 2 * half <= length; half *= 2)
        {
            var stride = Math.Max(1, half / 2);
            var gains = new double[((length - (2 * half)) / stride) + 1];
            for (var i = 0; i < gains.Length; i++)
            {
                gains[i] = gain(i * stride, (i * stride) + half, (i * stride) + (2 * half));
            }

            var cost = Math.Log((double)length / half);
            for (var i = 0; i < gains.Length; i++)
            {
                // A window that holds a seed of a finer scale owes its gain to that one.
                var isHighest =
                    gains[i] >= gains[Math.Max(i - 1, 0)] && gains[i] >= gains[Math.Min(i + 1, gains.Length - 1)];
                if (gains[i] > cost && isHighest && !isSeed.AsSpan((i * stride) + 1, (2 * half) - 1).Contains(true))
                {
                    isSeed[(i * stride) + half] = true;
                    seeds.Add(((i * stride) + half, gains[i]));
                }
            }
        }

        return [.. seeds.OrderByDescending(seed => seed.Gain).Select(seed => seed.Position)];
    }
}
