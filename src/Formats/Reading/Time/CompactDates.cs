using System.Text.RegularExpressions;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>Dates written as one number, such as 19810131 or 2022030123.</summary>
internal static partial class CompactDates
{
    /// <summary>The column's dates as text for <see cref="IsoTime.Parse"/>, if every one of its numbers is a date.</summary>
    public static string[]? Read(Column column, List<string> notes)
    {
        var cells = column.Cells;
        var first = Array.Find(cells, cell => !Cell.IsMissing(cell)) ?? "";
        bool AllAre(Func<string, string> expand) =>
            Array.TrueForAll(cells, cell =>
                Cell.IsMissing(cell) || (cell.Length == first.Length && IsoTime.Parse(expand(cell)) is not null)
            );
        // In 2000.01 to 2000.12 the decimals are months, and a spreadsheet writes October as 2000.1.
        static string Month(string cell) =>
            cell is [_, _, _, _, '.', _, ..] ? cell.PadRight(7, '0').Replace('.', '-') : "";
        if (
            first is [_, _, _, _, '.', _, ..]
            && Array.TrueForAll(cells, cell => Month(cell) is { Length: 7 } month && IsoTime.Parse(month) is not null)
            && cells[0][..4] != cells[^1][..4]
        )
        {
            notes.Add(
                $"Times like {first} were read as a year and a month. {Setting.TimeFormat.Is("number")} reads them as numbers."
            );
            return Array.ConvertAll(cells, Month);
        }

        if (first.Length < 6 || !first.All(char.IsAsciiDigit))
        {
            return null;
        }

        // Seven digits are a Julian day or a count as often as a year and its day, so the name must say date.
        var saysDate = TimeNames.MentionsDate(column.Name);
        if ((first.Length != 7 || saysDate) && AllAre(Expand))
        {
            if (first.Length is 7 or 10)
            {
                notes.Add(
                    $"Times like {first} were read as {IsoTime.Label(Expand(first))}. {Setting.TimeFormat} sets another reading."
                );
            }

            return Array.ConvertAll(cells, Expand);
        }

        if (first.Length == 6 && saysDate && AllAre(cell => Expand("20" + cell)))
        {
            notes.Add($"Dates like {first} were read as year, month and day. {Setting.TimeFormat} sets another order.");
            return new TimeFormat("yyMMdd").Dates(cells, notes);
        }

        return null;
    }

    /// <summary>Writes 19810131 as 1981-01-31, and so on, and leaves other cells alone.</summary>
    private static string Expand(string cell) =>
        !Compact().IsMatch(cell)
            ? cell
            : cell.Length switch
            {
                6 or 7 => cell.Insert(4, "-"),
                8 => cell.Insert(6, "-").Insert(4, "-"),
                10 => $"{Expand(cell[..8])} {cell[8..]}:00",
                12 => $"{Expand(cell[..8])} {cell[8..10]}:{cell[10..]}",
                14 => $"{Expand(cell[..12])}:{cell[12..]}",
                17 => $"{Expand(cell[..14])}.{cell[14..]}",
                _ => cell,
            };

    [GeneratedRegex("^(1[5-9]|2[01])[0-9]{4,15}$")]
    private static partial Regex Compact();
}
