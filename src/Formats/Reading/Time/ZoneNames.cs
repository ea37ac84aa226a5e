using System.Globalization;
using System.Text.RegularExpressions;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>The names of zones that follow the clock in a cell, such as EST or Europe/Berlin.</summary>
internal static partial class ZoneNames
{
    /// <summary>Abbreviations with their hours east of UTC. Where one has several meanings, this is the commonest.</summary>
    private static readonly (double Hours, string Names)[] Abbreviations =
    [
        (-10, "HST"),
        (-9, "AKST"),
        (-8, "PST AKDT"),
        (-7, "MST PDT"),
        (-6, "CST MDT"),
        (-5, "EST CDT"),
        (-4, "AST EDT"),
        (-3, "ADT"),
        (0, "Z UT UTC GMT WET"),
        (1, "CET MEZ BST WEST"),
        (2, "CEST MESZ EET SAST"),
        (3, "EEST MSK"),
        (8, "AWST HKT SGT"),
        (9, "JST KST"),
        (9.5, "ACST"),
        (10, "AEST"),
        (10.5, "ACDT"),
        (11, "AEDT"),
        (12, "NZST"),
        (13, "NZDT"),
    ];

    public static bool IsAbbreviation(string name) => Hours(name) is not null;

    /// <summary>The fixed offset that an option such as +01:00 or UTC-5 gives.</summary>
    public static TimeSpan? Offset(string text)
    {
        if (Fixed().Match(text.Trim()) is not { Success: true, Groups: var parts })
        {
            // CET, EET and WET also name zones that keep summer time, which is what a user means by them.
            return text is "CET" or "EET" or "WET" || Hours(text) is not { } hours ? null : TimeSpan.FromHours(hours);
        }

        return TimeSpan.Parse(Stamp.ZoneOf(parts).TrimStart('+'), CultureInfo.InvariantCulture);
    }

    /// <summary>The dates with offsets for the names in them, and the zone of those that are left without one.</summary>
    public static (string[] Dates, string? Zone) Resolve(string[] dates, string? given, List<string> notes)
    {
        List<string> names = [.. dates.Select(NameIn).OfType<string>().Distinct()];
        if (names.Count == 0)
        {
            return (dates, given);
        }

        var universal = names.TrueForAll(name => name is "Z" or "UT" or "UTC" or "GMT");
        if (universal || (given is null && names.TrueForAll(IsAbbreviation)))
        {
            var offsets = names.ToDictionary(name => name, OffsetText);
            if (!universal)
            {
                var meanings = string.Join(" and ", names.Select(name => $"{name} as UTC{offsets[name]}"));
                notes.Add($"Took the zone {meanings}. {Setting.TimeZone} sets another.");
            }

            return (Rename(dates, name => offsets[name]), given);
        }

        if (given is null && names.Count > 1)
        {
            throw new InvalidInputException(
                $"the times name the zones {Wording.Quote(string.Join(", ", names))}, which are not all known. Give their place with {Setting.TimeZone}, such as Europe/Dublin."
            );
        }

        var zone = given ?? (names[0].Contains('/') ? names[0] : null);
        if (zone is null)
        {
            notes.Add(
                $"The zone {names[0]} is not known, so the times are taken as written. {Setting.TimeZone} sets it."
            );
        }

        return (Rename(dates, _ => ""), zone);
    }

    private static string? NameIn(string date) =>
        date is [.., >= 'A'] && date.LastIndexOf(' ') is > 0 and var space && date.AsSpan(0, space).Contains(':')
            ? date[(space + 1)..]
            : null;

    private static string[] Rename(string[] dates, Func<string, string> offset) =>
        Array.ConvertAll(dates, date => NameIn(date) is { } name ? date[..^(name.Length + 1)] + offset(name) : date);

    private static double? Hours(string name) =>
        Array.Find(Abbreviations, zone => zone.Names.Split(' ').Contains(name)) is { Names: not null } found
            ? found.Hours
            : null;

    private static string OffsetText(string name)
    {
        var offset = TimeSpan.FromHours(Hours(name) ?? 0);
        return name is "UTC" or "Z" ? "Z" : $"{(offset < TimeSpan.Zero ? '-' : '+')}{offset:hh\\:mm}";
    }

    [GeneratedRegex("^(UTC|GMT)?(?<sign>[-+])(?<hours>0?[0-9]|1[0-3])(:?(?<minutes>[0-5][0-9]))?$")]
    private static partial Regex Fixed();
}
