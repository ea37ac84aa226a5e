using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Columns;

/// <summary>Reads the chosen column strictly: every cell is a finite number or is missing.</summary>
internal static class ColumnValues
{
    /// <summary>Text further down than this is a fault of the data, and no part of a heading.</summary>
    private const int LongestHeading = 30;

    /// <summary>A value for each row, with NaN for the missing ones.</summary>
    public static double[] Parse(Table table, Column column, ReadOptions options, List<string> notes)
    {
        column = WithDashes(WithUnitColumn(table, column), notes);
        var codes = new MissingCodes(options);
        var values = new double[column.Cells.Length];
        Quantity?[]? quantities = null;
        for (var row = 0; row < values.Length; row++)
        {
            var cell = column.Cells[row];
            values[row] = column.Numbers[row];
            if (Cell.IsMissing(cell) || IsQueried(cell) || codes.Contains(cell))
            {
                values[row] = double.NaN;
            }
            else if (!double.IsFinite(values[row]))
            {
                quantities ??= new Quantity?[values.Length];
                var quantity = quantities[row] = Quantity.Parse(cell) ?? throw Unreadable(column, row);
                values[row] = Cell.Number(quantity.Digits);
                if (!double.IsFinite(values[row]))
                {
                    throw Unreadable(column, row);
                }
            }
        }

        NoteQueried(column, notes);
        var digits = quantities is null
            ? column
            : column.With([.. column.Cells.Select((cell, row) => quantities[row]?.Digits ?? cell)]);
        DecimalMark.Apply(table, digits, values, options.DecimalMark, notes);
        codes.Clear(values);
        if (quantities is not null)
        {
            CheckSigns(column, quantities, values, notes);
            ColumnUnits.Apply(column, quantities, values, notes);
            CheckCurrency(column, quantities, values, notes);
        }

        return values;
    }

    /// <summary>A character that was not UTF-8 is a currency if it stands before every number, and otherwise a dash for a minus.</summary>
    private static Column WithDashes(Column column, List<string> notes)
    {
        static bool IsMarked(string cell) => cell is ['\uFFFD', .. var rest] && Cell.IsNumber(rest);
        if (Array.Find(column.Cells, IsMarked) is not { } first || !column.Numbers.Any(number => number > 0))
        {
            return column;
        }

        notes.Add(
            $"The file is not UTF-8, and the character before some numbers, as in {Wording.Quote(first)}, was read as a minus sign."
        );
        return column.With(Array.ConvertAll(column.Cells, cell => IsMarked(cell) ? $"-{cell[1..]}" : cell));
    }

    /// <summary>A meter that changes its range writes the unit in the next column, and the numbers mean nothing without it.</summary>
    private static Column WithUnitColumn(Table table, Column column)
    {
        if (
            table.Columns.ElementAtOrDefault(column.Number) is not { } next
            || !(next.Name is null || next.Name.StartsWith("unit", StringComparison.OrdinalIgnoreCase))
            || !next.Cells.All(cell => cell == "" || Units.IsSymbol(cell))
        )
        {
            return column;
        }

        // Single letters in a column without a name are more likely labels.
        var units = next.Cells.Where(cell => cell != "").Distinct().ToList();
        return units.Count > 1 && (next.Name is not null || units.Exists(unit => unit.Length > 1))
            ? column.With([
                .. column.Cells.Zip(next.Cells, (cell, unit) => Cell.IsNumber(cell) ? $"{cell} {unit}".Trim() : cell),
            ])
            : column;
    }

    private static InvalidInputException Unreadable(Column column, int row)
    {
        var cell = column.Cells[row];
        var missing = $"If it stands for a missing value, add {MissingCodes.Option(cell)}.";
        if (Cell.IsNumber(cell))
        {
            return new InvalidInputException(
                $"{column.Locate(row)}: {Wording.Quote(cell)} is infinite. {missing} Otherwise replace it with a finite value."
            );
        }

        var mayBeName =
            row < LongestHeading && column.Name is null && !Cell.IsError(cell) && !Cell.LooksLikeValue(cell);
        var header = mayBeName ? $" If it names the column, add {Setting.HeaderLine.Is(column.Line(row))}." : "";
        return new InvalidInputException(
            $"{column.Locate(row)}: {Wording.Quote(cell)} is not a number. {missing}{header} Otherwise write it like -1234.5, or choose another column with {Setting.Column}."
        );
    }

    private static void CheckSigns(Column column, Quantity?[] quantities, double[] values, List<string> notes)
    {
        string Reading(int row) => $"{Wording.Quote(column.Cells[row])} was read as {Wording.Number(values[row])}";
        var rows = Enumerable.Range(0, values.Length).Where(row => !double.IsNaN(values[row])).ToList();
        if (rows.FindAll(row => quantities[row] is { LooseSign: true }) is [var loose, ..])
        {
            notes.Add($"Signs stand apart from their numbers: {Reading(loose)}.");
        }

        if (rows.FindAll(row => quantities[row] is { IsDash: true }) is [var dash, ..])
        {
            notes.Add(
                $"{Reading(dash)}, as in accounts. If it means missing, add {MissingCodes.Option(column.Cells[dash])}."
            );
        }

        if (rows.FindAll(row => quantities[row] is { Bracketed: true }) is not [var bracketed, ..])
        {
            return;
        }

        // Tables of observations put brackets round doubtful values.
        if (rows.FindAll(row => values[row] < 0 && quantities[row] is not { Bracketed: true }) is [var signed, ..])
        {
            throw new InvalidInputException(
                $"{column.Locate(bracketed)}: the brackets of {Wording.Quote(column.Cells[bracketed])} may not be a minus sign, since line {column.Line(signed)} has {Wording.Quote(column.Cells[signed])}. "
                    + $"Write the signs one way, or leave the value out with {MissingCodes.Option(column.Cells[bracketed])}."
            );
        }

        notes.Add($"Numbers in brackets are negative: {Reading(bracketed)}.");
    }

    private static void CheckCurrency(Column column, Quantity?[] quantities, double[] values, List<string> notes)
    {
        var currencies = Enumerable
            .Range(0, values.Length)
            .Where(row => !double.IsNaN(values[row]) && quantities[row] is { Currency: not "" })
            .GroupBy(row => quantities[row]?.Currency)
            .OrderByDescending(rows => rows.Count())
            .Select(rows => rows.First())
            .ToList();
        if (currencies is [var usual, .., var odd])
        {
            throw ColumnUnits.Mixed(column, odd, usual);
        }

        if (currencies is [var row])
        {
            notes.Add(
                $"Left out the currency sign: {Wording.Quote(column.Cells[row])} was read as {Wording.Number(values[row])}."
            );
        }
    }

    private static void NoteQueried(Column column, List<string> notes)
    {
        var queried = Enumerable.Range(0, column.Cells.Length).Where(row => IsQueried(column.Cells[row])).ToList();
        if (queried is [var first, ..])
        {
            var lines = string.Join(", ", queried.Take(10).Select(column.Line)) + (queried.Count > 10 ? ", ..." : "");
            notes.Add(
                $"Took {Wording.Count(queried.Count, "cell")} like {Wording.Quote(column.Cells[first])} as missing, since the question mark may be a lost sign: {column}, {(queried.Count > 1 ? "lines" : "line")} {lines}."
            );
        }
    }

    private static bool IsQueried(string cell) => cell is ['?', .. var rest] && Cell.IsNumber(rest);
}
