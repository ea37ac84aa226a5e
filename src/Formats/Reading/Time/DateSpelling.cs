using System.Globalization;
using System.Text.RegularExpressions;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>Rewrites columns of dates such as 31/01/2020, Jan 31, 2020 or 2020Q1 with the year first.</summary>
internal static partial class DateSpelling
{
    private const int LatestShortYear = 2039;
    private const string Clock = @"(,?[T ]+(?<clock>[0-9]{1,2}:[0-9]{2}.*))?$";

    private static readonly string[] MonthNames =
    [
        "january januar janvier enero",
        "february februar f\u00E9vrier febrero",
        "march m\u00E4rz mrz mars marzo",
        "april avril abril",
        "may mai mayo",
        "june juni juin junio",
        "july juli juillet julio",
        "august ao\u00FBt agosto",
        "september septembre septiembre",
        "october oktober octobre octubre",
        "november novembre noviembre",
        "december dezember d\u00E9cembre diciembre",
    ];

    /// <summary>The month from 1 that a name or its abbreviation stands for, or 0.</summary>
    public static int Month(string name) =>
        name.TrimEnd('.') is { Length: >= 3 } stem
            ? 1
                + Array.FindIndex(MonthNames, names =>
                    names.Split(' ').Any(full => full.StartsWith(stem, StringComparison.OrdinalIgnoreCase))
                )
            : 0;

    public static bool IsDate(string cell) => Split(cell, dayFirst: true) is not null;

    public static Table Standardise(Table table, ReadOptions options, List<string> notes) =>
        options.IgnoreTimes
            ? table
            : table with
            {
                Columns =
                [
                    .. table.Columns.Select(column =>
                        column.Mostly(cell => IsDate(cell) && IsoTime.Parse(cell) is null)
                            ? column.With(Rewrite(column, DayFirst(column, options.DateOrder, notes), notes))
                        : column.Mostly(TwelveHours().IsMatch)
                            ? column.With(Array.ConvertAll(column.Cells, TwentyFourHours))
                        : HoldsSerials(column) && table.Columns.Count > 1 ? column.With(FromSerials(column, notes))
                        : column
                    ),
                ],
            };

    /// <summary>Whether a column could be a spreadsheet's day numbers, from 1954 to 2036.</summary>
    public static bool MayBeSerials(Column column) => column.Numbers.All(day => day is >= 20_000 and < 50_000);

    private static bool HoldsSerials(Column column) =>
        column.Name?.ToUpperInvariant() is "DATE" or "DATETIME" && MayBeSerials(column);

    private static string[] FromSerials(Column column, List<string> notes)
    {
        var format = column.Numbers.All(double.IsInteger) ? "yyyy-MM-dd" : "yyyy-MM-ddTHH:mm:ss.FFF";
        var dates = Array.ConvertAll(column.Numbers, day =>
            DateTime.FromOADate(day).ToString(format, CultureInfo.InvariantCulture)
        );
        notes.Add($"Dates are a spreadsheet's day numbers: {column.Cells[0]} was read as {dates[0]}.");
        return dates;
    }

    private static bool DayFirst(Column column, string? order, List<string> notes)
    {
        var row = Array.FindIndex(column.Cells, YearLast().IsMatch);
        if (row < 0 || order is not null)
        {
            return order != "mdy";
        }

        DateTimeOffset[] Moments(bool dayFirst) =>
            [.. Rewrite(column, dayFirst, []).Select(IsoTime.Parse).OfType<DateTimeOffset>()];
        var (days, months) = (Moments(true), Moments(false));
        if (days.Length != months.Length || days.Length == 0 || days.SequenceEqual(months))
        {
            return days.Length >= months.Length;
        }

        static bool Even(DateTimeOffset[] moments) => Spacing.FirstUneven(CalendarScale.Of(moments).Positions) < 0;
        if (Even(days) == Even(months))
        {
            throw new InvalidInputException(
                $"{column.Locate(row)}: dates like {Wording.Quote(column.Cells[row])} may have the day or the month first. Add --date-order dmy or --date-order mdy."
            );
        }

        notes.Add(
            $"Dates like {Wording.Quote(column.Cells[row])} were read with the {(Even(days) ? "day" : "month")} first, the only order that spaces them evenly. --date-order sets it."
        );
        return Even(days);
    }

    private static string[] Rewrite(Column column, bool dayFirst, List<string> notes)
    {
        var dates = Array.ConvertAll(column.Cells, cell => Split(cell, dayFirst));

        // Each year of two digits lies nearest to the one before it.
        var (years, previous) = (new int[dates.Length], (int?)null);
        for (var i = 0; i < dates.Length; i++)
        {
            if (dates[i] is { Year: < 100 and var year })
            {
                previous = years[i] = year + (100 * (int)Math.Round(((previous ?? year) - year) / 100.0));
            }
        }

        var century =
            100
            * (int)
                Math.Floor(
                    (LatestShortYear - years.Where((_, i) => dates[i] is { Year: < 100 }).DefaultIfEmpty().Max())
                        / 100.0
                );
        if (previous is not null)
        {
            notes.Add($"Years have two digits, and the last row's was taken as {previous + century}.");
        }

        return
        [
            .. dates.Select(
                (date, i) =>
                    date is var (year, rest) ? $"{(year < 100 ? years[i] + century : year)}-{rest}" : column.Cells[i]
            ),
        ];
    }

    private static (int Year, string AfterYear)? Split(string cell, bool dayFirst)
    {
        if (
            cell.Length is < 5 or > 60
            || Array.Find([YearLast(), Unambiguous()], shape => shape.IsMatch(cell))?.Match(cell).Groups
                is not { } parts
        )
        {
            return null;
        }

        int Number(string name) => parts[name].Success ? int.Parse(parts[name].Value, CultureInfo.InvariantCulture) : 0;
        var (month, day) =
            parts["first"].Success ? (Number(dayFirst ? "second" : "first"), Number(dayFirst ? "first" : "second"))
            : parts["quarter"].Success ? ((3 * Number("quarter")) - 2, 0)
            : (parts["name"].Success ? Month(parts["name"].Value) : Number("month"), Number("day"));
        var clock = parts["clock"].Success ? " " + TwentyFourHours(parts["clock"].Value) : "";
        return month == 0
            ? null
            : (Number("year"), day > 0 || parts["first"].Success ? $"{month}-{day}{clock}" : $"{month}");
    }

    private static string TwentyFourHours(string clock) =>
        TwelveHours().Match(clock) is { Success: true, Groups: var parts }
            ? $"{(int.Parse(parts[1].Value, CultureInfo.InvariantCulture) % 12) + (parts[3].Value is "P" or "p" ? 12 : 0)}{parts[2].Value}"
            : clock.Replace(',', '.');

    [GeneratedRegex(@"^([0-9]{1,2})(:[0-9:.]+)\s?([APap])[Mm]$")]
    private static partial Regex TwelveHours();

    [GeneratedRegex(@"^(?<first>[0-9]{1,2})[-/.](?<second>[0-9]{1,2})[-/.](?<year>[0-9]{4}|[0-9]{2})" + Clock)]
    private static partial Regex YearLast();

    [GeneratedRegex(
        @"^(\p{L}{3,9},? )??((?<year>[0-9]{4})[-/.](?<month>[0-9]{1,2})[-/.](?<day>[0-9]{1,2})"
            + @"|(?<year>[0-9]{4})[- /](?<name>\p{L}{3,10})([- /](?<day>[0-9]{1,2}))?"
            + @"|(?<day>[0-9]{1,2})(st|nd|rd|th|\.)?[- /]?(?<name>\p{L}{3,10})\.?,?[- /]?(?<year>[0-9]{4}|[0-9]{2})"
            + @"|(?<name>\p{L}{3,10})\.?[- /]((?<day>[0-9]{1,2})(st|nd|rd|th)?,?[- /])?(?<year>[0-9]{4}|[0-9]{2})"
            + @"|(?<month>[0-9]{1,2})[-/](?<year>[0-9]{4})|(?<year>[0-9]{4})[- ]?(M(?<month>[0-9]{1,2})|Q(?<quarter>[1-4]))|Q(?<quarter>[1-4])[- /]?(?<year>[0-9]{4}))"
            + Clock
    )]
    private static partial Regex Unambiguous();
}
