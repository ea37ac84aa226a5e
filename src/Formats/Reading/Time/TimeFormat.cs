using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>A pattern of <see cref="Setting.TimeFormat"/>, in the codes of strftime or in letters such as yyyy-MM-dd.</summary>
internal sealed partial class TimeFormat
{
    private const string Zone =
        "(?:(?:UTC|GMT)?(?<sign>[-+])(?<hours>[0-9]{2}):?(?<minutes>[0-9]{2})?|(?<name>[A-Za-z/_]+))";

    private const int LeapYear = 2000;
    private const int CommonYear = 2001;
    private const int MostCodes = 100;

    private readonly Regex shape;

    /// <exception cref="InvalidInputException">The pattern has an unknown code, or none.</exception>
    public TimeFormat(string format)
    {
        var codes = format.Contains('%') ? format : ToCodes(format);
        codes = codes.Replace("%F", "%Y-%m-%d").Replace("%T", "%H:%M:%S").Replace("%R", "%H:%M");
        var pattern = Code().Replace(codes, code => Expression(code, codes));

        // Without backtracking, no pattern that a user gives can take long to match.
        shape = new Regex(
            format.Length <= MostCodes ? $"^{pattern}$" : "^$",
            RegexOptions.CultureInvariant | RegexOptions.NonBacktracking
        );
        if (!HasDate && !Has("hour") && !Has("minute") && !Has("second"))
        {
            throw Unknown(format);
        }
    }

    public bool HasDate => Has("year") || Has("month") || Has("monthName") || Has("ordinal");

    public bool HasHours => Has("hour");

    public bool Matches(string cell) => shape.IsMatch(cell);

    /// <summary>The seconds that a pattern without a date gives, or NaN.</summary>
    public double Seconds(string cell)
    {
        if (shape.Match(cell) is not { Success: true, Groups: var parts })
        {
            return double.NaN;
        }

        var clock = Stamp.ClockOf(parts);
        return (TimeUnits.Day * Number(parts, "day", 0)) + Clocks.Seconds(clock) ?? double.NaN;
    }

    /// <summary>The cells as text for <see cref="IsoTime.Parse"/>. One that does not fit becomes empty.</summary>
    public string[] Dates(string[] cells, List<string> notes)
    {
        var dates = Array.ConvertAll(cells, Split);
        if (!Has("year"))
        {
            SupplyYears(dates, notes);
        }

        return Centuries.Write(dates, Array.ConvertAll(cells, _ => ""), notes);
    }

    private static void SupplyYears((int Year, string AfterYear)?[] dates, List<string> notes)
    {
        // The year turns where January follows December, and a 29th of February makes its year a leap year.
        var turns = 0;
        var first = CommonYear;
        var previous = "";
        for (var i = 0; i < dates.Length; i++)
        {
            if (dates[i] is var (_, rest))
            {
                turns += previous is ['1', '2', '-', ..] && rest is ['0', '1', '-', ..] ? 1 : 0;
                first = rest.StartsWith("02-29", StringComparison.Ordinal) ? LeapYear - turns : first;
                dates[i] = (turns, rest);
                previous = rest;
            }
        }

        for (var i = 0; i < dates.Length; i++)
        {
            dates[i] = dates[i] is var (turn, rest) ? (first + turn, rest) : null;
        }

        notes.Add($"The times have no year, so their labels start in {first}, which only stands in for it.");
    }

    private static int Number(GroupCollection parts, string name, int otherwise) =>
        parts[name].Success ? int.Parse(parts[name].ValueSpan, CultureInfo.InvariantCulture) : otherwise;

    private bool Has(string part) => shape.GroupNumberFromName(part) >= 0;

    private (int Year, string AfterYear)? Split(string cell)
    {
        if (shape.Match(cell) is not { Success: true, Groups: var parts })
        {
            return null;
        }

        var month = Has("monthName")
            ? DateSpelling.Month(parts["monthName"].Value)
            : Number(parts, "month", (3 * Number(parts, "quarter", 1)) - 2);
        var date =
            Has("ordinal") ? $"{Number(parts, "ordinal", 1):000}"
            : Has("week") ? $"W{Number(parts, "week", 1):00}-{Number(parts, "weekday", 1)}"
            : Has("day") || Has("hour") ? $"{month:00}-{Number(parts, "day", 1):00}"
            : $"{month:00}";
        var clock = Has("hour") ? $" {Stamp.ClockOf(parts)} {Stamp.ZoneOf(parts)}".TrimEnd() : "";
        return (Number(parts, "year", 0), date + clock);
    }

    private static string Expression(Match code, string format)
    {
        // A number may lose its leading zeros only where a mark shows its end, or where it starts the cell.
        var end = code.Index + code.Length;
        var touches = format.AsSpan(end).StartsWith("%") || (code.Index > 1 && format[code.Index - 2] == '%');
        string Digits(string name, int width, int most) =>
            touches ? $"(?<{name}>[0-9]{{{(code.Index == 0 ? 1 : width)},{width}}})" : $"(?<{name}>[0-9]{{1,{most}}})";
        return code.Groups["code"].Value switch
        {
            "" => code.Value is " " ? @"\s+" : Regex.Escape(code.Value),
            "Y" or "G" => "(?<year>[0-9]{4})",
            "y" => Digits("year", 2, 2),
            "m" => Digits("month", 2, 2),
            "d" or "e" => Digits("day", 2, 2),
            "j" => Digits("ordinal", 3, 3),
            "V" => Digits("week", 2, 2),
            "u" => "(?<weekday>[1-7])",
            "q" => "(?<quarter>[1-4])",
            "H" or "I" or "k" or "l" => Digits("hour", 2, 5),
            "M" => Digits("minute", 2, 2),
            "S" => Digits("second", 2, 2),
            "f" => "(?<fraction>[0-9]+)",
            "p" => @"(?<half>[AaPp])\.?[Mm]?\.?",
            "b" or "B" or "h" => @"(?<monthName>\p{L}+)\.?",
            "a" or "A" => @"\p{L}+\.?",
            "z" or "Z" => Zone,
            "%" => "%",
            _ => throw Unknown(code.Value),
        };
    }

    private static string ToCodes(string format)
    {
        var codes = new StringBuilder();
        var previous = "";
        foreach (Match run in Run().Matches(format))
        {
            // People write both months and minutes as mm or MM, so the neighbours tell which is meant.
            var isMinute = previous is "%H" || BeforeSeconds().IsMatch(format.AsSpan(run.Index + run.Length));
            var code = (run.Value[0], run.Length) switch
            {
                ('\'', _) => run.Value.Trim('\''),
                ('y' or 'Y', var length) => length == 2 ? "%y" : "%Y",
                ('f' or 'F', _) => "%f",
                ('s' or 'S' or 'm', _) when previous is "%S" => "%f",
                ('M' or 'm', >= 3) => "%b",
                ('M' or 'm', _) => isMinute ? "%M" : "%m",
                ('D', 3) => "%j",
                ('d', >= 3) or ('E', _) => "%a",
                ('d' or 'D', _) => "%d",
                ('w', _) => "%V",
                ('H' or 'h', _) => "%H",
                ('s' or 'S', _) => "%S",
                ('t', 2) or ('a', 1) => "%p",
                ('z' or 'Z' or 'X' or 'K', _) => "%z",
                ('T' or 'W', 1) => run.Value,
                (var letter, _) => char.IsAsciiLetter(letter) ? throw Unknown(format) : run.Value,
            };
            previous = code.StartsWith('%') ? code : previous;
            codes.Append(code);
        }

        return codes.ToString();
    }

    private static InvalidInputException Unknown(string format) =>
        new(
            $"{Setting.TimeFormat} does not know {Wording.Quote(format)}. Give a pattern such as %d.%m.%Y %H:%M, yyyyMMddHH or mm:ss, or one of {Epoch.Words}, age and number."
        );

    [GeneratedRegex("%[-#]?(?<code>.)|.")]
    private static partial Regex Code();

    [GeneratedRegex(@"'[^']*'|(.)\1*")]
    private static partial Regex Run();

    [GeneratedRegex("^[^A-Za-z]?[sS]")]
    private static partial Regex BeforeSeconds();
}
