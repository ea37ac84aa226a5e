using System.Globalization;

namespace SdeCluster.Formats.Reading.Arrays;

/// <summary>The texts and numbers that describe a variable, by their names in any case.</summary>
internal sealed class Attributes
{
    /// <summary>No attribute that bears on a series has more numbers than this.</summary>
    public const int LongestList = 64;

    private readonly Dictionary<string, string> texts = new(StringComparer.OrdinalIgnoreCase);

    private readonly Dictionary<string, (double[] Values, NumberType Type)> numbers = new(
        StringComparer.OrdinalIgnoreCase
    );

    public IEnumerable<string> Names => numbers.Keys.Union(texts.Keys);

    public string? Unit => Text(Calibration.Units) ?? Text("unit");

    public Attributes Set(string name, string text)
    {
        texts[name] = text.Trim('\0', ' ');
        return this;
    }

    public Attributes Set(string name, double[] values, NumberType type)
    {
        numbers[name] = (values, type);
        return this;
    }

    public Attributes Set(string name, double value) => Set(name, [value], NumberType.Double);

    public string? Text(string name) => texts.GetValueOrDefault(name);

    /// <summary>The numbers as they are stored. Some writers store a number as text.</summary>
    public double[] Numbers(string name)
    {
        if (numbers.TryGetValue(name, out var found))
        {
            return found.Values;
        }

        return double.TryParse(Text(name), NumberStyles.Float, CultureInfo.InvariantCulture, out var parsed)
            ? [parsed]
            : [];
    }

    /// <summary>A single finite number as its writer meant it: 0.01 and not the nearest single-precision value.</summary>
    public double? Number(string name) =>
        Numbers(name) is [var only] && double.IsFinite(only) ? AsMeant(only, TypeOf(name)) : null;

    public NumberType TypeOf(string name) => numbers.TryGetValue(name, out var found) ? found.Type : NumberType.Double;

    public static double AsMeant(double value, NumberType type) =>
        type.IsSingle
            ? double.Parse(((float)value).ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            : value;
}
