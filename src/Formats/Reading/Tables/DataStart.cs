using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Tables;

/// <summary>Finds the first row of data. A row that may hold data is kept or asked about.</summary>
internal static class DataStart
{
    /// <summary>This many rows like the data are too many to be an instrument's settings.</summary>
    private const int FewestSamples = 3;

    private const int LongestHeading = 100;
    private const int FewestCounted = 20;

    /// <summary>The first row of data, from 0.</summary>
    public static int Find(List<Row> rows, RowShape shape, List<string> notes)
    {
        var first = rows.FindIndex(shape.IsData);
        if (first < 0)
        {
            throw NoNumbers();
        }

        first = PastSettings(rows, first, shape);
        var dashes =
            rows[first].Width > 1
            && rows[first].Cells.All(cell => cell is "--" or "---" || Units.IsUnitOrFormat(cell))
            && !HasValue(rows[first]);
        if ((first > 0 && first + 1 < rows.Count && dashes) || HasNumberedHeader(rows, first))
        {
            return first + 1;
        }

        while (first > 0 && HoldsData(rows, first - 1, shape, notes))
        {
            first--;
        }

        RefuseUntimedRows(rows, first, shape);
        return first;
    }

    /// <summary>The first row of data under a header that the user has placed: only units and formats are passed over.</summary>
    public static int Under(List<Row> rows, int start, RowShape shape)
    {
        bool Annotates(Row row) =>
            Units.AreFieldTypes(row)
            || (row.Width > 0 && row.Cells.All(Units.IsUnitOrFormat) && !HasValue(row) && row.Cells is not ["-"])
            || (
                shape.Filled > 1
                && shape.ValueColumns.Length > 1
                && !shape.IsData(row)
                && !shape.HasOddLabel(row)
                && !shape.Numbers(row).Any()
            );
        var first = rows.FindIndex(start, row => !Annotates(row));
        return first < 0 || shape.ValueColumns.Length == 0 ? throw NoNumbers() : first;
    }

    /// <summary>Whether the first row only counts the rows under it, as some recorders write, and is unlike their values.</summary>
    public static bool IsCount(List<Row> body) =>
        body.Count > FewestCounted
        && body[0].Width > 0
        && body[0].Cells.Take(body[0].Width).All(cell => cell == $"{body.Count - 1}")
        && 2 * body.Take(FewestCounted).Count(row => row[0].Contains('.')) > FewestCounted
        && body.Skip(1).All(row => !(Cell.Number(row[0]) >= (body.Count - 1) / 2.0));

    /// <summary>Between a header and the data, more rows of numbers than a header has lines are not its settings.</summary>
    private static void RefuseUntimedRows(List<Row> rows, int first, RowShape shape)
    {
        var names = first == 0 ? -1 : rows.FindLastIndex(first - 1, row => !shape.Numbers(row).Any());
        if (
            shape.Key is { } key
            && names >= 0
            && first - names > Header.MostLines
            && TimeNames.IsTime(rows[names][key])
            && shape.IsWords(rows[names])
        )
        {
            throw new InvalidInputException(
                $"lines {rows[names + 1].Line} to {rows[first - 1].Line} have numbers, but words such as {Wording.Quote(rows[names + 1][key])} for times. "
                    + $"If the data start below them, add {Setting.HeaderLine.Is(rows[first - 1].Line)}. If they are data, add {Setting.HeaderLine.Is(rows[names].Line)} {Setting.IgnoreTimes}."
            );
        }
    }

    private static InvalidInputException NoNumbers() =>
        new("the file has no numbers. Give a CSV file with a column of numbers, or one with a number on each line.");

    private static bool HasValue(Row row) => row.Cells.Any(Cell.LooksLikeValue);

    /// <summary>Passes over an instrument's settings that start with a number: they are unlike the data, and text follows them.</summary>
    private static int PastSettings(List<Row> rows, int first, RowShape shape)
    {
        var complete = rows.FindIndex(first, shape.IsComplete);
        if (complete <= first)
        {
            return first;
        }

        var text = rows.FindLastIndex(complete - 1, row => IsText(row, shape));
        if (text < first || rows[first..text].Count(shape.IsSample) >= FewestSamples)
        {
            return first;
        }

        return rows.FindIndex(text + 1, shape.IsData);
    }

    private static bool IsText(Row row, RowShape shape)
    {
        if (!shape.IsData(row))
        {
            return row.Width >= shape.Filled && !shape.HasOddLabel(row) && !shape.IsMostlyNumbers(row);
        }

        // Some settings put their numbers first, as "4000 0.01 NPTS, DT" does.
        var words = row.Cells.Count(cell => cell.Count(char.IsLetter) > 1 && !Cell.IsMissing(cell));
        return shape.Key is null && row.Cells.Length != shape.Width && words > 1;
    }

    /// <summary>Whether the first row is pandas' header for unnamed columns, ",0,1,2".</summary>
    private static bool HasNumberedHeader(List<Row> rows, int first) =>
        first == 0
        && rows is [{ Cells: ["", _, ..] and [_, .. var names] }, { Cells: [not "", ..] }, ..]
        && names.Index().All(name => Cell.Number(name.Item) == name.Index);

    /// <summary>Whether the row just above the data is data too, though it starts with a word.</summary>
    private static bool HoldsData(List<Row> rows, int index, RowShape shape, List<string> notes)
    {
        var row = rows[index];
        if (shape.HasOddLabel(row))
        {
            return true;
        }

        if (shape.Key is { } key)
        {
            // Settings have a different word on each line.
            var repeated = (index > 0 && rows[index - 1][key] == row[key]) || rows[index + 1][key] == row[key];
            return repeated && row[key] != "" && shape.Numbers(row).Any();
        }

        // Under a header, a label with nothing beside it is a missing sample.
        bool IsEmpty(Row other) => other.Cells.Length == shape.Width && shape.ValueColumns.All(i => other[i] == "");
        if (IsEmpty(row))
        {
            return IsEmpty(rows[index + 1])
                || (
                    rows.FindLastIndex(index, other => !IsEmpty(other)) is >= 0 and var names
                    && shape.IsWords(rows[names])
                );
        }

        // Codes come again, and names do not. The first line is left to be a header that the data repeat.
        var words = shape.Words(row);
        bool Recurs() =>
            words.Count > 0
            && words.TrueForAll(i =>
                (index > 1 && rows[index - 1][i] == row[i]) || rows.Skip(index + 1).Any(other => other[i] == row[i])
            );
        if (!shape.IsMostlyNumbers(row))
        {
            var mayBeSample = shape.ValueColumns.Length == 1 || (shape.Numbers(row).Any() && !RowShape.IsSetting(row));
            return mayBeSample && index > 0 && rows[index - 1].Width >= shape.Filled && Recurs();
        }

        // Far down the file, one such row that was found to be data vouches for those above it.
        if ((index > LongestHeading && !shape.IsData(rows[index + 1])) || Recurs())
        {
            return true;
        }

        var above = rows.FindLastIndex(index, other => !shape.IsMostlyNumbers(other));
        if (above >= 0 && shape.IsWords(rows[above]))
        {
            return true;
        }

        var line = Wording.Quote(string.Join(' ', row.Cells));
        var asData = Setting.HeaderLine.Is(above < 0 ? 0 : rows[above].Line);
        if (shape.Numbers(row).All(cell => cell.All(char.IsAsciiDigit)))
        {
            notes.Add($"Line {row.Line}, {line}, has numbers but was not read as data. If it is data, add {asData}.");
            return false;
        }

        throw new InvalidInputException(
            $"line {row.Line}, {line}, has both words and numbers. If the data start below it, add {Setting.HeaderLine.Is(row.Line)}. If it is data, add {asData}."
        );
    }
}
