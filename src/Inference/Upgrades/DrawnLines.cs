using SdeCluster.Inference.Cycles;

namespace SdeCluster.Inference.Upgrades;

/// <summary>In database format 2 the chains sampled the lines. A draw has them after a segment's other parameters, and then their number.</summary>
internal static class DrawnLines
{
    // A frequency, a cosine and a sine, each as two floats to be added.
    private const int Width = 6;

    public static Sinusoid[] Read(ReadOnlySpan<float> parameters) =>
        [
            .. parameters[^(1 + (Width * (int)parameters[^1]))..^1]
                .ToArray()
                .Chunk(Width)
                .Select(line => new Sinusoid(
                    (double)line[0] + line[1],
                    (double)line[2] + line[3],
                    (double)line[4] + line[5]
                )),
        ];
}
