using System.Text.RegularExpressions;
using SdeCluster.Formats.Reading.Time;

namespace SdeCluster.Formats.Reading.Tables;

/// <summary>The lines that head a table's columns.</summary>
/// <param name="Names">The line of names.</param>
/// <param name="Below">The lines between it and the data: units, formats, or a second level of names.</param>
/// <param name="Above">The line before it, if that may be a first level of names.</param>
internal sealed partial record Header(Row Names, List<Row> Below, Row? Above)
{
    public const int MostLines = 6;

    /// <summary>The header among the rows above the data, or null.</summary>
    public static Header? Find(List<Row> above, RowShape shape)
    {
        var rows = above.FindAll(row => row.Width > 0);
        var top = rows.Count - 1;
        while (top > 0 && rows.Count - top < MostLines && SpansColumns(rows[top - 1], rows[^1], shape))
        {
            top--;
        }

        if (top < 0)
        {
            return null;
        }

        var names = rows.Count - 1;
        while (names > top && Annotates(rows[names], rows[names - 1], shape))
        {
            names--;
        }

        // Units that are not well known pass if they follow a line that names the time, and do not name it themselves.
        if (!NamesTime(rows[names]))
        {
            var timed = rows.FindLastIndex(names, names - top + 1, row =>
                NamesTime(row) && row.Width >= shape.Filled && !row.Cells.Any(Cell.LooksLikeValue)
            );
            names =
                timed >= 0 && shape.Width > 1 && HasSomeUnits(rows[timed + 1]) && !NamesIndex(rows[names])
                    ? timed
                    : names;
        }

        // A lone cell over many columns is a title. Over two it may be R's header, which leaves out the row names.
        if (
            (rows[names].Cells.Length == 1 && shape.Width > 2)
            || RowShape.IsSetting(rows[names])
            || rows[names][1] == "="
            || rows[names][0].Contains("  = ", StringComparison.Ordinal)
        )
        {
            return null;
        }

        return new Header(rows[names], rows[(names + 1)..], names > top ? rows[names - 1] : null);
    }

    /// <summary>Whether a row is the line of names or one of those under it.</summary>
    public bool Has(Row row) =>
        ReferenceEquals(row, Names) || (Below is [var top, ..] && row.Line >= top.Line && row.Line <= Below[^1].Line);

    /// <summary>Whether a row only draws a line.</summary>
    public static bool IsRule(Row row) => row.Cells.All(cell => cell.All("-=_+:*#| ".Contains));

    /// <summary>Settings beside the names, each with its number under it, as oscilloscopes write "Increment".</summary>
    public IEnumerable<Remark> Settings(int width) =>
        Below is [var values, ..]
            ? Enumerable
                .Range(0, Names.Width)
                .Where(i => i >= width && Cell.IsNumber(values[i]))
                .Select(i => new Remark(values.Line, $"{Names[i]} = {values[i]}") { BesideNames = true })
            : [];

    /// <summary>The unit or format of each column, without brackets, if a line gives them.</summary>
    public string[] ColumnUnits(RowShape shape)
    {
        var lines = Below.FindAll(row => !IsRule(row) && !Units.AreFieldTypes(row) && !NamesOnlyIndex(row, shape));
        var units = lines.Find(IsUnits) ?? lines.Find(row => !IsLevel(row));
        return units is null
            ? []
            : Array.ConvertAll(units.Cells, cell =>
                cell is ['(', .. var inner, ')'] ? inner.Trim() : cell.Trim('[', ']', ' ')
            );
    }

    /// <summary>Names for the columns: those of the line of names, completed from its neighbours where they are absent or shared.</summary>
    public string[] Complete(string[] names, RowShape shape)
    {
        string[] completed = [.. names];
        var level = Below.Find(row =>
            !IsRule(row) && !IsUnits(row) && !Units.AreFieldTypes(row) && !NamesOnlyIndex(row, shape)
        );
        var shared = names.CountBy(name => name).Where(name => name.Value > 1).Select(name => name.Key).ToHashSet();
        for (var i = 0; i < Math.Min(names.Length, shape.Width); i++)
        {
            if (names[i] == "")
            {
                completed[i] = level?[i]
                    ?? (Above is { Width: > 1 } && Above.Width >= shape.Filled - 1 ? Above[i] : "");
            }
            else if (shared.Contains(names[i]) && level is not null)
            {
                completed[i] = $"{names[i]} {level[i]}".Trim();
            }
            else if (shared.Contains(names[i]) && Above is { Width: > 1 })
            {
                // A merged cell has its text in the first of its columns.
                completed[i] = $"{Above.Cells.Take(i + 1).LastOrDefault(cell => cell != "")} {names[i]}".Trim();
            }
        }

        // Under several levels of names, pandas gives the index's name a line of its own.
        if (Below.Find(row => NamesOnlyIndex(row, shape)) is { } index && completed.Length > 0 && !NamesTime(Names))
        {
            completed[0] = index[0];
        }

        return completed;
    }

    private static bool SpansColumns(Row row, Row last, RowShape shape) =>
        !RowShape.IsSetting(row)
        && (row.Width > 1 || shape.Width == 1)
        && (
            row.Cells.Length == last.Cells.Length
            || row.Width == last.Width
            || (row.Width >= shape.Filled && row.Width <= shape.Width)
        );

    private static bool Annotates(Row row, Row above, RowShape shape)
    {
        if (
            IsRule(row)
            || Units.AreFieldTypes(row)
            || (NamesOnlyIndex(row, shape) && (shape.Filled > 2 || !Cell.LooksLikeValue(above[1])))
        )
        {
            return true;
        }

        // "Gain,10" over "h,m" is a setting over names, but "x-axis,1" over "second,Volt" is names over units.
        if (shape.Numbers(above).Any())
        {
            return row.Cells.All(Units.IsUnitOrFormat) && row.Cells.Any(cell => cell.Length > 1);
        }

        var hasSettings = row.Width > shape.Filled && Cell.IsNumber(row[row.Width - 1]) && above.Width == row.Width;
        return hasSettings || IsLevel(row) || (IsUnits(row) && !NamesTime(row)) || IsProcessing(row, above);
    }

    private static bool HasSomeUnits(Row row) =>
        Units.IsUnitOrFormat(row[0])
        || UnitsLabel().IsMatch(row[0])
        || row.Cells.Any(cell => cell.Length > 1 && Units.IsUnitOrFormat(cell));

    private static bool IsUnits(Row row)
    {
        var cells = Array.FindAll(row.Cells, cell => cell != "");
        var known = Array.FindAll(cells, Units.IsUnitOrFormat);
        return UnitsLabel().IsMatch(row[0])
            || known.Length == cells.Length
            || (2 * known.Length > cells.Length && known.Any(cell => cell.Length > 1));
    }

    // "Min" and "Max" are as good names as any, unless units stand over them.
    private static bool IsProcessing(Row row, Row above) =>
        row.Cells.All(Processing().IsMatch) && (IsUnits(above) || NamesTime(above) || above[0] == "TS");

    // The second level of the names in a download of several prices.
    private static bool IsLevel(Row row) => row.Width > 1 && row[0] == "Ticker" && row.Cells.Skip(1).All(IsSymbol);

    private static bool IsSymbol(string cell) => !cell.Any(char.IsLower);

    private static bool NamesOnlyIndex(Row row, RowShape shape) =>
        row.Width == 1 && row.Cells.Length > 1 && shape.Filled > 1 && shape.Key == 0 && !IsUnits(row);

    private static bool NamesTime(Row row) =>
        row.Cells.Any(cell => TimeNames.IsTime(cell) && !Units.IsUnitOrFormat(cell))
        || row[0].Equals("year", StringComparison.OrdinalIgnoreCase);

    private static bool NamesIndex(Row row) => row[0] is "t" or "n" or "x" or "X" || TimeNames.IsIndex(row[0]);

    [GeneratedRegex("^units?:?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex UnitsLabel();

    // How a data logger made each value, or the type that a database gives it.
    [GeneratedRegex(@"^(|Smp|Avg|Tot|Min|Max|Std|WVc|TM[nx]|SM[nx]|(float|int)[0-9]*|double|string|%[0-9.]*[dfegs])$")]
    private static partial Regex Processing();
}
