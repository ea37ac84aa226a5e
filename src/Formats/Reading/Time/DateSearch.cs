using System.Globalization;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>Finds the column that starts a table's dates, and joins the finer parts to it.</summary>
/// <param name="columns">The columns to search.</param>
/// <param name="chosen">Whether the user named them, from the coarsest part to the finest.</param>
/// <param name="options">The order of day and month, if given.</param>
/// <param name="notes">Is told of each guess.</param>
internal sealed class DateSearch(IReadOnlyList<Column> columns, bool chosen, ReadOptions options, List<string> notes)
{
    private const int RowsCompared = 5000;

    public DateColumns? Find()
    {
        var starts = chosen ? [columns[0]] : columns;
        var spelled = starts.Where(column => column.Mostly(IsDate)).ToList();
        var compact = starts.Where(column => MayStart(column) && CompactDates.Read(column, []) is not null);

        // Of several dates, such as that of a download, the times are the one that changes most often.
        var candidates = spelled.Union(compact).OrderBy(column => column.Number).ToList();
        var best = candidates.Count > 1 ? candidates.MaxBy(Changes) : candidates.FirstOrDefault();
        var split =
            best is null || !ChangesMostly(best)
                ? starts.Select(FromYears).FirstOrDefault(dates => dates is not null)
                : null;
        if (best is null || (split is not null && Changes(split.Dates) > Changes(best)))
        {
            return split is null ? null : WithCenturies(split);
        }

        if (candidates.Find(other => other != best && !other.Cells.SequenceEqual(best.Cells)) is { } rival)
        {
            notes.Add($"The times are taken from {best}, and not from {rival}. {Setting.Time} chooses the column.");
        }

        var dates = spelled.Contains(best)
            ? DateSpelling.Standardise(best, options, notes)
            : CompactDates.Read(best, notes)!;
        return Refine(new DateColumns([best], dates), FinenessOf(dates)) with
        {
            Rivals = candidates.FindAll(other => other != best && TimeNames.MentionsTime(other.Name)),
        };
    }

    private static bool IsDate(string cell) => IsoTime.HasShape(cell) || DateSpelling.IsDate(cell);

    private static int Changes(string[] cells) =>
        Enumerable
            .Range(1, Math.Max(Math.Min(cells.Length, RowsCompared) - 1, 0))
            .Count(row => cells[row] != cells[row - 1]);

    private static bool Repeats(string[] dates) =>
        dates.Take(RowsCompared).Distinct().Count() < Math.Min(dates.Length, RowsCompared);

    private static Fineness FinenessOf(string[] dates)
    {
        var label = dates.Where(IsoTime.HasShape).Select(IsoTime.Label).FirstOrDefault() ?? "";
        return label.Length switch
        {
            7 => Fineness.Month,
            10 => Fineness.Day,
            16 => Fineness.Minute,
            19 when !IsoTime.HasOffset(label) => Fineness.Second,
            _ => Fineness.Fraction,
        };
    }

    private bool ChangesMostly(Column column) => 2 * Changes(column) > Math.Min(column.Cells.Length, RowsCompared);

    private int Changes(Column column) =>
        Math.Max(
            Changes(column.Cells),
            ClockAfter(column) is { } clock && !column.Cells[0].Contains(':') ? Changes(clock.Cells) : 0
        );

    private Column? After(Column column) => columns.SkipWhile(other => other != column).ElementAtOrDefault(1);

    private Column? ClockAfter(Column column) => After(column) is { } next && next.Mostly(Clocks.Is) ? next : null;

    private bool MayStart(Column column) =>
        chosen
        || (
            columns.Count > 1
            && (TimeNames.MentionsTime(column.Name) || (column.Number == 1 && column.Name is null) || IsStamped(column))
        );

    /// <summary>Whether a column's numbers are so long, and so even, that they are dates whatever its name.</summary>
    private bool IsStamped(Column column) =>
        column != columns[^1] && column.Cells is [{ Length: >= 8 }, ..] && Spacing.IsMostlyEven(column.Numbers);

    private DateColumns? FromYears(Column column)
    {
        var isNamed = DatePart.IsYear(column.Name);
        if (!(chosen || isNamed || (column.Name is null && column.Number == 1)) || columns.Count == 1)
        {
            return null;
        }

        bool IsYear(double year) =>
            double.IsInteger(year) && (year is >= 1000 and < 3000 || (year is >= 0 and < 100 && (isNamed || chosen)));
        if (!column.Numbers.All(IsYear))
        {
            return null;
        }

        var years = Array.ConvertAll(column.Numbers, year => year.ToString("0000", CultureInfo.InvariantCulture));
        var dates = Refine(new DateColumns([column], years), Fineness.Year);
        return dates.Columns.Count > 1 ? dates : null;
    }

    private DateColumns WithCenturies(DateColumns dates)
    {
        var parts = dates.Dates.Select(date =>
            date.Length > 5 ? (int.Parse(date[..4], CultureInfo.InvariantCulture), date[5..]) : ((int, string)?)null
        );
        var full = dates.Columns[0].Numbers[0] < 100 ? Centuries.Write([.. parts], dates.Dates, notes) : dates.Dates;
        return dates with { Dates = EpidemicWeeks.Resolve(full, notes) };
    }

    /// <summary>Adds finer and finer parts, as long as there are columns for them.</summary>
    private DateColumns Refine(DateColumns dates, Fineness fineness)
    {
        var next = After(dates.Columns[^1]);
        var others = chosen
            ? [.. new[] { next }.OfType<Column>()]
            : columns.Except(dates.Columns).OrderBy(column => column != next).ToList();
        bool Belongs(Column column, bool isClear) => chosen || (isClear && column == next) || Repeats(dates.Dates);
        if (
            fineness == Fineness.Day
            && others.Find(column => column.Mostly(Clocks.Is) && Belongs(column, isClear: true)) is { } clock
        )
        {
            var timed = WithClock(dates, clock);
            return Refine(timed, FinenessOf(timed.Dates));
        }

        var parts = DatePart.All.Where(part => part.Follows == fineness).ToList();
        var named = parts.SelectMany(part => others.Where(part.IsNamed), (part, column) => (column, part));

        // A column without a name is taken for a part only where the dates repeat without it, since it may be data.
        var unnamed = parts
            .Take(chosen || fineness == Fineness.Year ? 2 : 1)
            .Where(_ => next is not null && (chosen || next.Name is null))
            .Select(part => (column: next!, part));
        foreach (var (column, part) in named.Concat(unnamed))
        {
            // Short names such as "min" are those of data too, and the only column left must be the series.
            var isClear = column.Name is { Length: > 1 } and not ("min" or "Min" or "MIN" or "ms" or "us");
            var leavesData = chosen || columns.Count > dates.Columns.Count + 1;
            if (leavesData && Belongs(column, isClear) && part.Values(column) is { } values)
            {
                string[] joined =
                [
                    .. dates.Dates.Select(
                        (date, row) => double.IsNaN(values[row]) ? "" : date + part.Write(values[row])
                    ),
                ];
                if (column.Name is not null || chosen || (fineness < Fineness.Day && part.Most <= 31) || Runs(joined))
                {
                    return Refine(new DateColumns([.. dates.Columns, column], joined), part.Makes);
                }
            }
        }

        if (fineness == Fineness.Hour)
        {
            dates = dates with { Dates = Array.ConvertAll(dates.Dates, date => date + ":00") };
        }

        // Some agencies give the zone a column of its own.
        return
            fineness >= Fineness.Hour
            && next is not null
            && next.Mostly(ZoneNames.IsAbbreviation)
            && !IsoTime.HasOffset(dates.Dates[0])
            ? new DateColumns(
                [.. dates.Columns, next],
                [.. dates.Dates.Zip(next.Cells, (date, zone) => $"{date} {zone}".TrimEnd())]
            )
            : dates;
    }

    /// <summary>Whether dates never go back, as they would if a column of data were taken for their hours.</summary>
    private static bool Runs(string[] dates) =>
        dates.Zip(dates.Skip(1)).All(pair => string.CompareOrdinal(pair.First, pair.Second) <= 0);

    /// <summary>A date that is written only where it changes holds for the rows below it.</summary>
    private static DateColumns WithClock(DateColumns dates, Column clock)
    {
        var joined = new string[dates.Dates.Length];
        var date = "";
        for (var row = 0; row < joined.Length; row++)
        {
            date = dates.Dates[row] is "" ? date : dates.Dates[row];
            var cell = clock.Cells[row];
            var stamp = IsoTime.IsClock(cell) ? new Stamp("", cell.Replace(',', '.'), "") : Stamp.Of(cell);
            joined[row] = stamp.Clock is "" ? "" : $"{date} {stamp.Clock} {stamp.Zone}".TrimEnd();
        }

        return new DateColumns([.. dates.Columns, clock], joined);
    }
}
