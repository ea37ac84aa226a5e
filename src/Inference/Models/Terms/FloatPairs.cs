namespace SdeCluster.Inference.Models.Terms;

/// <summary>A kept draw holds each number of a term as two floats, since a long, clean line fixes its frequency to more digits than one has.</summary>
internal static class FloatPairs
{
    public const int FloatsAValue = 2;

    public static void Write(ReadOnlySpan<double> values, List<float> parameters)
    {
        foreach (var value in values)
        {
            var rounded = (float)value;
            parameters.Add(rounded);
            parameters.Add((float)(value - rounded));
        }
    }

    /// <summary>Fills the values from the end of the parameters, and returns how many floats that took.</summary>
    public static int ReadLast(ReadOnlySpan<float> parameters, Span<double> values)
    {
        var pairs = parameters[^(FloatsAValue * values.Length)..];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = (double)pairs[FloatsAValue * i] + pairs[(FloatsAValue * i) + 1];
        }

        return pairs.Length;
    }
}
