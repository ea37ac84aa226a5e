using SdeCluster.Inference.Models.Terms;

namespace SdeCluster.Inference.Models.Lines;

/// <summary>How a kept draw holds a segment's lines: after all its other parameters, and followed by their number.</summary>
internal static class LineDraws
{
    /// <summary>The floats that so many lines take.</summary>
    public static int Width(int lines) => 1 + (lines * Sinusoid.Dimension * FloatPairs.FloatsAValue);

    public static void Write(ReadOnlySpan<Sinusoid> lines, List<float> parameters)
    {
        foreach (var line in lines)
        {
            FloatPairs.Write([line.Frequency, line.Cosine, line.Sine], parameters);
        }

        parameters.Add(lines.Length);
    }

    /// <summary>In order of frequency.</summary>
    public static Sinusoid[] Read(ReadOnlySpan<float> parameters)
    {
        var count = (int)parameters[^1];
        var lines = count == 0 ? [] : new Sinusoid[count];
        Span<double> values = stackalloc double[Sinusoid.Dimension];
        for (var i = 0; i < count; i++)
        {
            FloatPairs.ReadLast(parameters[..^Width(count - 1 - i)], values);
            lines[i] = Sinusoid.From(values);
        }

        return lines;
    }
}
