using SdeCluster.Inference.Numerics;

namespace SdeCluster.Tests;

/// <summary>A few beats of one shape, each a little unlike the last, which lines and poles can both explain.</summary>
internal static class RepeatingWaveform
{
    public static double[] Values(int seed = 1)
    {
        const int Period = 22;
        var random = new RandomStream(seed);
        var values = new List<double>();
        for (var beat = 0; beat < 9; beat++)
        {
            var height = 1 + (0.05 * random.Normal());
            var centre = 9 + (0.2 * random.Normal());
            values.AddRange(
                Enumerable
                    .Range(0, Period)
                    .Select(t => (height * Math.Exp(-0.5 * Math.Pow((t - centre) / 2.5, 2))) + (0.01 * random.Normal()))
            );
        }

        return [.. values];
    }
}
