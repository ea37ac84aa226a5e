using SdeCluster.Formats.Reading.Tables;

namespace SdeCluster.Formats.Reading.Columns;

/// <summary>The numbers and texts that the user has said stand for a missing value.</summary>
internal sealed class MissingCodes(ReadOptions options)
{
    private readonly double[] numbers = [.. options.MissingValues.Select(Cell.Number).Where(double.IsFinite)];

    /// <summary>Whether the user has spoken of numbers, if only to say with NaN that none is a code.</summary>
    public bool SettlesNumbers =>
        numbers.Length > 0 || options.MissingValues.Contains("NaN", StringComparer.OrdinalIgnoreCase);

    public bool Contains(string cell) => options.MissingValues.Contains(cell, StringComparer.OrdinalIgnoreCase);

    /// <summary>Replaces each code with NaN.</summary>
    public void Clear(double[] values)
    {
        foreach (var number in numbers)
        {
            values.AsSpan().Replace(number, double.NaN);
        }
    }
}
