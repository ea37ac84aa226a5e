using System.Text.RegularExpressions;

namespace SdeCluster.Formats.Reading.Tables;

/// <summary>What the text round a table states of its data.</summary>
internal sealed partial class Statements(IEnumerable<Remark> all)
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;
    private const string Code = @"(?<![\w.])(?<code>-?[0-9]+(\.[0-9]+)?(e[-+]?[0-9]+)?)(?![0-9%]|\.[0-9])";

    private const int MostRemarks = 20_000;
    private const int LongestRemark = 4000;

    private readonly List<Remark> remarks =
    [
        .. all.Take(MostRemarks).Where(remark => remark.Text.Length <= LongestRemark),
    ];

    /// <summary>The sampling rates, each once.</summary>
    public List<StatedRate> Rates() =>
        [.. remarks.SelectMany(StatedRate.In).DistinctBy(stated => Wording.Number(stated.Rate))];

    /// <summary>The numbers that are said to stand for a missing value.</summary>
    public IEnumerable<(double Code, int Line)> MissingCodes() =>
        from remark in remarks
        from match in MissingCode().Matches(remark.Text)
        let code = match.Groups["code"].Value
        // "Missing values: 12" is a count.
        where
            code.StartsWith('-')
            || code.Contains("99", StringComparison.Ordinal)
            || Cell.Number(code) > short.MaxValue - 1
        select (Cell.Number(code), remark.Line);

    /// <summary>The line that gives a number as the count of values, or null.</summary>
    public int? LineThatCounts(int count) =>
        remarks
            .FirstOrDefault(remark =>
                CountWord().IsMatch(remark.Text)
                && WholeNumber().Matches(remark.Text).Any(number => Cell.Number(number.Value) == count)
            )
            ?.Line;

    [GeneratedRegex(
        $@"(missing|no[ _-]?data|fill[ _]?value)[^0-9.]{{0,100}}?([:=]|\b(is|are|as|by|with)\b|values?|flag|code)[\s""']*{Code}"
            + $@"|{Code}[""']?\s*(=|is|means|marks|indicates|denotes|represents|for)\s+(an? )?(missing|no data)",
        AnyCase
    )]
    private static partial Regex MissingCode();

    [GeneratedRegex(@"pts|points|samples|values|length|count|\bn(data|obs)?\s*[=:]", AnyCase)]
    private static partial Regex CountWord();

    [GeneratedRegex(@"(?<![0-9.])[0-9]+(?![0-9]|\.[0-9])")]
    private static partial Regex WholeNumber();
}
