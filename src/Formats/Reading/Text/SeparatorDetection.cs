using System.Text.RegularExpressions;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Text;

/// <summary>Finds what stands between the cells of a text file.</summary>
internal static partial class SeparatorDetection
{
    private const int SampleSize = 500;

    /// <param name="lines">The file's lines.</param>
    /// <param name="options">A chosen column says that a file has columns, and a decimal mark says what its commas are.</param>
    /// <param name="notes">Receives a note if the choice is in doubt.</param>
    public static Separator Detect(IReadOnlyList<TextLine> lines, ReadOptions options, List<string> notes)
    {
        var stride = (lines.Count / SampleSize) + 1;
        var sample = lines
            .Where((line, i) => i % stride == 0 && line.Content.Any(char.IsAsciiDigit))
            .Select(line => Quoted().Replace(line.Content, "0").Trim(' '))
            .ToList();
        var numeric = sample.FindAll(line => !char.IsLetter(line[0]));
        sample = numeric.Count > 2 ? numeric : sample;
        bool Most(Func<string, bool> test) => 2 * sample.Count(test) > sample.Count;

        if (Most(line => line.Contains(';')))
        {
            return Separator.Semicolon;
        }

        if (Most(line => line.Contains('\t')) && !Most(line => line.Contains(",\t", StringComparison.Ordinal)))
        {
            return Separator.Tab;
        }

        if (Most(line => line.Contains('|')))
        {
            return Separator.Bar;
        }

        if (Most(IsOneQuantity) && !EndInLabels(sample) && !HasCommaColumns(lines, sample))
        {
            return Separator.None;
        }

        if (Most(IsSpacedValues))
        {
            return Separator.Spaces;
        }

        if (Most(line => line.Contains(',')))
        {
            return
                Most(CommaNumber().IsMatch)
                && (options.DecimalMark == "comma" || CommasAreDecimal(lines, options.Column is not null, notes))
                ? Separator.None
                : Separator.Comma;
        }

        return Most(line => line.Contains(' ')) ? Separator.Spaces : Separator.None;
    }

    // Split at its spaces or commas, "- 0.5" would lose its sign, "950 mV" its unit and "$1,200" its thousands.
    private static bool IsOneQuantity(string line) =>
        !Cell.IsNumber(line) && Quantity.Parse(line) is { IsFamiliar: true } quantity && !quantity.Digits.Contains(' ');

    /// <summary>Whether lines like "12.5 A" and "9.1 C" end in a class of one letter, which is neither a multiplier nor a unit of time.</summary>
    private static bool EndInLabels(List<string> sample)
    {
        var letters = sample.Select(Quantity.Parse).OfType<Quantity>().DistinctBy(quantity => quantity.Suffix).ToList();
        return letters.Count > 1
            && letters.TrueForAll(quantity => quantity is { Spaced: true, Suffix.Length: 1 })
            && !letters.TrueForAll(quantity => "kKMBG".Contains(quantity.Suffix[0]))
            && !letters.TrueForAll(quantity => "smhd".Contains(quantity.Suffix[0]));
    }

    /// <summary>Whether lines like 1,5% are two cells, as they are unless a currency or a header of one name says otherwise.</summary>
    private static bool HasCommaColumns(IReadOnlyList<TextLine> lines, List<string> sample)
    {
        var header = lines.TakeWhile(line => Quantity.Parse(line.Content.Trim()) is null).LastOrDefault().Content;
        return header is null
            ? sample.Exists(line => line.Contains(',') && Quantity.Parse(line) is { Currency: "" })
            : Quoted().Replace(header, "").Contains(',') && sample.Exists(line => line.Contains(','));
    }

    // A line with no number among its cells, such as 2024-01-31 14:30,5, is a time and a value, not a clock with a decimal comma.
    private static bool IsSpacedValues(string line) =>
        line.Split(' ', StringSplitOptions.RemoveEmptyEntries) is { Length: > 1 } cells
        && cells.Any(Cell.IsNumber)
        && cells.All(cell =>
            cell[0] != ','
            && cell[^1] != ','
            && (Cell.IsNumber(cell) || IsoTime.Parse(cell) is not null || IsoTime.IsClock(cell))
        );

    /// <summary>Tells whether lines like 12,5 are one number or two.</summary>
    private static bool CommasAreDecimal(IReadOnlyList<TextLine> lines, bool columnChosen, List<string> notes)
    {
        var header = lines.TakeWhile(line => !CommaNumber().IsMatch(line.Content.Trim())).LastOrDefault().Content;
        if (header is not null && Quoted().Replace(header, "").Contains(','))
        {
            return false;
        }

        var body = lines.Where(line => CommaNumber().IsMatch(line.Content.Trim())).ToList();
        var parts = body.ConvertAll(line => line.Content.Trim().Split(','));
        if (Spacing.IsMostlyEven([.. parts.Select(part => Cell.Number(part[0]))]))
        {
            return false;
        }

        if (header is not null || parts.Exists(part => part is [_] or ["-0", _] or [_, ['0', _, ..]]))
        {
            return true;
        }

        if (columnChosen)
        {
            notes.Add(
                $"Lines like {Wording.Quote(body[0].Content)} were read as two columns. If they are numbers with decimal commas, add a first line with a name for the series."
            );
            return false;
        }

        throw new InvalidInputException(
            $"line {body[0].Number}, {Wording.Quote(body[0].Content)}, may be two columns or one number with a decimal comma. "
                + $"For two columns, choose with {Setting.Column.Is(1)} or {Setting.Column.Is(2)}. For decimal commas, add {Setting.Decimal.Is("comma")}."
        );
    }

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex Quoted();

    [GeneratedRegex("^[-+]?[0-9]+(,[0-9]+([eE][-+]?[0-9]+)?)?$")]
    private static partial Regex CommaNumber();
}
