using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Columns;

/// <summary>The numbers and texts that the user has said stand for a missing value.</summary>
internal sealed class MissingCodes(ReadOptions options)
{
    private const int LongestCode = 60;

    private readonly double[] numbers = [.. options.MissingValues.Select(Cell.Number).Where(double.IsFinite)];

    /// <summary>Whether the user has spoken of numbers, if only to say with NaN that none is a code.</summary>
    public bool SettlesNumbers => numbers.Length > 0 || options.KeepsCodes;

    public bool Contains(string cell) =>
        options.MissingValues.Count > 0 && options.MissingValues.Contains(cell, StringComparer.OrdinalIgnoreCase);

    /// <summary>The setting that declares a code.</summary>
    public static string Option(string code) =>
        code.Length > LongestCode || code.Any(char.IsControl)
            ? $"{Setting.MissingValue} {Wording.Quote(code)}"
            : Setting.MissingValue.Is(code);

    /// <summary>Replaces with NaN each code that the file itself declares, unless the user says that no number is one.</summary>
    public void ClearStated(double[] values, Statements stated, List<string> notes)
    {
        foreach (var (code, line) in options.KeepsCodes ? [] : stated.MissingCodes())
        {
            if (values.AsSpan().Count(code) is > 0 and var count)
            {
                values.AsSpan().Replace(code, double.NaN);
                notes.Add(
                    $"Line {line} says that {Wording.Number(code)} means missing, which goes for {Wording.Count(count, "value")}. {Setting.MissingValue.Is("NaN")} keeps such values as data."
                );
            }
        }
    }

    /// <summary>Replaces each code with NaN.</summary>
    public void Clear(double[] values)
    {
        foreach (var number in numbers)
        {
            values.AsSpan().Replace(number, double.NaN);
        }
    }
}
