using System.Text.RegularExpressions;
using SdeCluster.Formats.Reading.Tables;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>What a column's name says about time.</summary>
internal static partial class TimeNames
{
    private static readonly string[] Dates = ["date", "datetime", "datum", "fecha"];

    private static readonly string[] Times =
    [
        .. Dates,
        .. "time times timestamp timestamps elapsed zeit zeitstempel uhrzeit temps tiempo jd mjd bjd hjd".Split(' '),
    ];

    /// <summary>Words that may stand beside a word or a unit of time without changing what the name means.</summary>
    private static readonly string[] Beside = ["t", "decimal", "unix", "utc", "in"];

    /// <summary>Whether a name is one of time, such as "year", "time (s)" or "decimal date", and not "sunshine hours".</summary>
    public static bool IsTime(string? name) =>
        Words(name) is [_, ..] words
        && words.All(word => Times.Contains(word) || Beside.Contains(word) || TimeUnits.OfWord(word) is not null)
        && words is not ["t" or "s" or "h" or "d" or "min" or "ms" or "us" or "ns" or "ky"];

    /// <summary>Whether a name may be one of time, such as "MESS_DATUM" or "reaction time". Its cells must decide.</summary>
    public static bool MentionsTime(string? name) =>
        IsTime(name)
        || Words(name) is ["ts" or "ds" or "epoch"] or ["years" or "days" or "hours" or "minutes" or "seconds", ..]
        || SplitWords(name).Any(word => Times.Contains(word) || word is "year" or "yyyymmdd" or "yyyymm");

    public static bool MentionsDate(string? name) => SplitWords(name).Any(Dates.Contains);

    public static bool IsIndex(string? name) =>
        Words(name) is ["index" or "idx" or "sample" or "row" or "obs" or "id" or "unnamed"] || IsCounter(name);

    /// <summary>Whether a name is that of an instrument's count of its samples, which may wrap round.</summary>
    public static bool IsCounter(string? name) =>
        SplitWords(name)
            is ["counter" or "record" or "seq" or "sequence" or "cadenceno"]
                or ["sample" or "packet" or "frame", "index" or "counter" or "number" or "no"];

    public static bool IsAge(Column column) => SplitWords(column.Name).Contains("age") || CountsBack(column);

    public static bool IsDepth(Column column) =>
        SplitWords(column.Name).Any(word => word is "depth" or "dept" or "tiefe" or "mbsf" or "mcd");

    /// <summary>Whether a column counts back from the present, as "Age (ka)" and "cal yr BP" do.</summary>
    public static bool CountsBack(Column column) => BeforePresent().IsMatch($"{column.Name} {column.Unit}");

    /// <summary>The unit that a name states, in the singular.</summary>
    public static string? Unit(string? name)
    {
        // The last unit is the one in brackets: "Time of day (s)".
        var units = Words(name).Select(TimeUnits.OfWord).Concat(SplitWords(name).Select(TimeUnits.OfWord));
        return Clock().IsMatch(name ?? "") ? null : units.LastOrDefault(unit => unit is not null);
    }

    /// <summary>The unit that a column's name or its line of units states.</summary>
    public static string? Unit(Column column)
    {
        var header = $"{column.Name} {column.Unit}";
        if (IsAge(column) && Geological().Match(header) is { Success: true } match)
        {
            return match.Value[0] is 'k' or 'K' ? "kyr" : "Myr";
        }

        return Unit(column.Unit) ?? Unit(column.Name) ?? (CountsBack(column) ? "year" : null);
    }

    /// <summary>The runs of letters in a name, in lower case.</summary>
    public static string[] Words(string? name) =>
        [.. Word().Matches(name?.ToLowerInvariant() ?? "").Select(word => word.Value)];

    /// <summary>The same, with "sampleTime" as two words.</summary>
    private static string[] SplitWords(string? name) => Words(Hump().Replace(name ?? "", " "));

    [GeneratedRegex(@"(\uFFFD?\p{L}+)+")]
    private static partial Regex Word();

    [GeneratedRegex(@"(?<=\p{Ll}{3})(?=\p{Lu})")]
    private static partial Regex Hump();

    [GeneratedRegex("[hm]:[ms]", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Clock();

    // BP alone is blood pressure, and mA and kA are currents.
    [GeneratedRegex(
        @"(?i:(age|cal|yrs?|years?|ka|ky)[^a-z]*(b\.?p|b2k|bce?|ago|before)(?![a-z]))"
            + @"|(?i:(?<![a-z])age[^a-z]*(cal)?[^a-z]*(ka|ma|[km]yrs?|ky)(?![a-z]))"
            + @"|^(?i:time)?[^A-Za-z]*(ka|Ma)[^A-Za-z]*$"
    )]
    private static partial Regex BeforePresent();

    [GeneratedRegex(
        "(?<=^|[^a-z]|cal|age)(ka|ma|[km]yrs?|ky)(?=$|[^a-z]|bp)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Geological();
}
