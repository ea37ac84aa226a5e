using System.Globalization;
using System.Text.RegularExpressions;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>A cell taken apart into its date, still as written, and its clock and zone.</summary>
/// <param name="Date">What is left without the clock and the zone. Empty if the cell is only a clock.</param>
/// <param name="Clock">The clock on 24 hours, such as 14:30:05.5, or empty.</param>
/// <param name="Zone">An offset such as +01:00, a zone's name, or empty.</param>
internal readonly partial record struct Stamp(string Date, string Clock, string Zone)
{
    private const string Half = @"\s?(?<half>[AaPp])\.?\s?[Mm]\b\.?";
    private const string ZonePart =
        @"(\s?((UTC|GMT)?(?<sign>[-+])(?<hours>[0-9]{1,2}):?(?<minutes>[0-9]{2})?(?![0-9/.-])(\s?[(\[].*[)\]]| [A-Z]{3,5})?"
        + @"|[(\[]?(?<name>[A-Z][a-z]+(/[A-Za-z_-]+)+|[A-Z]{2,5}\b|Z\b)[)\]]?))?";

    /// <summary>An interval stands for its start.</summary>
    public static Stamp Of(string cell)
    {
        var text = cell.Trim('\'', ' ');
        text = text is ['[', .. var inside, ']'] ? inside : text;
        text = Interval().Match(text) is { Success: true } interval ? interval.Groups["start"].Value : text;
        var clock = WithColons().Match(text);
        clock = clock.Success ? clock : WithoutColons().Match(text);
        if (!clock.Success)
        {
            return new Stamp(text, "", "");
        }

        var before = text[..clock.Index].TrimEnd(' ', ',', 'T', '_', ':', '-', '@');
        var after = text[(clock.Index + clock.Length)..].TrimStart(' ', ',');
        return new Stamp($"{before} {after}".Trim(), ClockOf(clock.Groups), ZoneOf(clock.Groups));
    }

    public static bool IsInterval(string cell) => Interval().IsMatch(cell);

    /// <summary>The clock that the groups hour, minute, second, fraction and half (A or P) of a match give.</summary>
    public static string ClockOf(GroupCollection parts)
    {
        string Digits(string name) => parts[name].Value.PadLeft(2, '0');
        var hour = int.Parse(Digits("hour"), CultureInfo.InvariantCulture);
        if (parts["half"].Success)
        {
            hour = (hour % 12) + (parts["half"].Value is "P" or "p" ? 12 : 0);
        }

        var second = parts["second"].Success ? ":" + Digits("second") : "";
        var fraction = parts["fraction"].Success ? "." + parts["fraction"].Value : "";
        return $"{hour:00}:{Digits("minute")}{second}{fraction}";
    }

    /// <summary>The zone that the groups sign, hours and minutes, or the group name, of a match give.</summary>
    public static string ZoneOf(GroupCollection parts) =>
        parts["sign"].Success
            ? $"{parts["sign"].Value}{parts["hours"].Value.PadLeft(2, '0')}:{parts["minutes"].Value.PadLeft(2, '0')}"
            : parts["name"].Value;

    [GeneratedRegex(
        @"^((?<start>.{5,}?[0-9].*?)(\s+([-\u2013]|to|bis)\s+(?=.*[0-9][-/.: ]+\w+[-/.:, ]+[0-9])|/(?=[0-9]{4}-[0-9]{2})).+"
            + @"|(?<start>(.* )?[0-9]{1,2}:[0-9]{2})\s[-\u2013]\s[0-9]{1,2}:[0-9]{2}"
            + @"|(?<start>[0-9]{1,2}:[0-9]{2})[-\u2013][0-9]{1,2}:[0-9]{2})$(?<!^[^ ]+ - [0-9:.]+)"
            + @"|^(?<start>[0-9]{1,2}:[0-9:]{2,5}) [-\u2013] [0-9]{1,2}:[0-9:]{2,5}$"
    )]
    private static partial Regex Interval();

    [GeneratedRegex(
        @"(?<![0-9])(?<![0-9]{8}T[0-9]*[-+])(?<hour>[0-9]{1,2}):(?<minute>[0-9]{2})(:(?<second>[0-9]{2})([.,:](?<fraction>[0-9]+))?)?(?![0-9])("
            + Half
            + ")?"
            + ZonePart
    )]
    private static partial Regex WithColons();

    /// <summary>Clocks such as T14, 2 PM, 14h30, 14.30.05, 14-30-05 and 143005, which count only after a date.</summary>
    [GeneratedRegex(
        @"((?<=[0-9],? )(?<hour>[0-9]{1,2})"
            + Half
            + @"|(?<=^[0-9]{8}[-T_: ]|[0-9][-/.][0-9]{2,4}[T_ ])(?<hour>[0-9]{2})"
            + @"([-.h]?(?<minute>[0-9]{2})([-.]?(?<second>[0-9]{2})([.,](?<fraction>[0-9]+))?)?)?)"
            + ZonePart
            + "$"
    )]
    private static partial Regex WithoutColons();
}
