using System.Globalization;

namespace SdeCluster.Formats.Writing;

/// <summary>Writes an estimate and its interval to the decimal place at which the interval's width has two digits.</summary>
internal sealed class Digits
{
    private const int MostSignificant = 15;
    private const int SmallestPlainExponent = -5;
    private const int LargestPlainExponent = 8;

    private readonly double _value;
    private readonly double _lower;
    private readonly double _upper;
    private readonly int _exponent;

    // The power of ten of the last digit. Null if the interval is too narrow for a double to show.
    private readonly int? _place;

    public Digits(double value, double lower, double upper)
    {
        _value = value;
        _lower = lower;
        _upper = upper;
        var width = upper - lower;
        if (width > 0 && double.IsFinite(width))
        {
            // A skewed interval's short side sets the digits, or 3.5 (2.1 to 48) would become 4 (2 to 48).
            var shortSide = Math.Min(value - lower, upper - value);
            var place = Exponent(Math.Max(2 * shortSide, width / 10)) - 1;
            _exponent = Exponent(Math.Max(Math.Abs(lower), Math.Abs(upper)));
            _place = _exponent - place < MostSignificant ? place : null;
        }
    }

    public string Value => _place is { } place ? Write(_value, place) : Exact(_value);

    /// <summary>Such as "10.7 years (10.2 to 11.3)". An interval without width is left out.</summary>
    public string WithInterval(string unit = "")
    {
        var estimate = unit == "" ? Value : $"{Value} {unit}";
        return _place is { } place ? $"{estimate} ({Write(_lower, place)} to {Write(_upper, place)})" : estimate;
    }

    /// <summary>Two digits, for a figure that comes without an interval.</summary>
    public static string Rough(double value) =>
        Findings.Number(double.Parse(value.ToString("G2", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture));

    private static int Exponent(double value) => (int)Math.Floor(Math.Log10(value));

    private static string Exact(double value) => value.ToString($"G{MostSignificant}", CultureInfo.InvariantCulture);

    private string Write(double number, int place)
    {
        var isPlain = _exponent is >= SmallestPlainExponent and <= LargestPlainExponent;
        var shift = isPlain ? 0 : _exponent;
        var decimals = Math.Max(shift - place, 0);
        var digits = (number / Math.Pow(10, shift)).ToString($"F{decimals}", CultureInfo.InvariantCulture);
        if (digits.All(symbol => symbol is '-' or '0' or '.'))
        {
            digits = digits.TrimStart('-');
        }

        return isPlain ? digits : $"{digits}e{shift}";
    }
}
