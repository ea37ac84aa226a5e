using System.Text.RegularExpressions;

namespace SdeCluster.Formats.Reading.Tables;

/// <summary>The units and formats that are common enough to be told from names.</summary>
internal static partial class Units
{
    private const string Symbol =
        @"([pnu\u00B5\uFFFD\u03BCmcdhkMG]?(m|s|g|V|A|W|Wh|VA|Hz|Pa|N|Nm|J|T|S|l|L|bar|mol|[Oo]hms?|\u03A9|\u2126)"
        + @"|min|h|hr|d|K|C|F|mb|atm|psi|mmHg|inHg|ft|in|mi|nmi|mph|kph|kts?|lbs?|cfs|rpm|bpm|rad|lx|lux|dB[A-Za-z]?|pp[mbt]v?"
        + @"|[kKMGT]B|%|\u2030|[\u00B0\u00BA\uFFFD] ?[CF]?|\u2103|\u2109|[Dd]eg ?[CFT]?)(\^?-?[123]|[\u00B2\u00B3\uFFFD])?";

    /// <summary>Whether a text is the symbol of a unit, such as mV or m/s^2.</summary>
    public static bool IsSymbol(string text) => Symbols().IsMatch(text);

    /// <summary>Whether a cell under a column's name is a unit or a format, or is empty.</summary>
    public static bool IsUnitOrFormat(string cell) => IsSymbol(cell) || Spelled().IsMatch(cell);

    /// <summary>Whether a row gives each column's width and type, as "5s 20d 14n" does in the USGS's RDB files.</summary>
    public static bool AreFieldTypes(Row row) => row.Width > 1 && row.Cells.Take(row.Width).All(FieldType().IsMatch);

    [GeneratedRegex($"^{Symbol}([/*. \u00B7]{Symbol})*$")]
    private static partial Regex Symbols();

    [GeneratedRegex(
        @"^(|-|\(.*\)|\[.*\]|TS|RN|(?i:m?secs?|(milli|micro)?seconds?|minutes|hours|days|years?|yr|mo|dy|mn|UTC|GMT|mag|counts?"
            + @"|units?|unitless|(milli|micro)?volts?|amps?|amperes?|watts?|met(er|re)s?|percent|celsius|kelvin|degrees?(_\w+)?"
            + @"|(yy|yyyy|dd|mm|hh|h)[-/.:](mm|dd|ss).*))$"
    )]
    private static partial Regex Spelled();

    [GeneratedRegex("^[0-9]+[sdnSDN]$")]
    private static partial Regex FieldType();
}
