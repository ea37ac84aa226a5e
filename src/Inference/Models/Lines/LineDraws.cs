namespace SdeCluster.Inference.Models.Lines;

/// <summary>
/// How a kept draw holds a segment's lines: after the background's parameters, and followed by their number. Each
/// number takes two floats, since a long, clean line fixes its frequency to more digits than one has.
/// </summary>
internal static class LineDraws
{
    private const int FloatsALine = 2 * Sinusoid.Dimension;

    public static void Write(ReadOnlySpan<Sinusoid> lines, List<float> parameters)
    {
        foreach (var line in lines)
        {
            foreach (var value in (ReadOnlySpan<double>)[line.Frequency, line.Cosine, line.Sine])
            {
                var rounded = (float)value;
                parameters.Add(rounded);
                parameters.Add((float)(value - rounded));
            }
        }

        parameters.Add(lines.Length);
    }

    /// <summary>In order of frequency.</summary>
    public static Sinusoid[] Read(ReadOnlySpan<float> parameters)
    {
        var count = (int)parameters[^1];
        var lines = count == 0 ? [] : new Sinusoid[count];
        var rest = parameters[^(1 + (count * FloatsALine))..];
        for (var i = 0; i < count; i++)
        {
            lines[i] = new Sinusoid((double)rest[0] + rest[1], (double)rest[2] + rest[3], (double)rest[4] + rest[5]);
            rest = rest[FloatsALine..];
        }

        return lines;
    }
}
