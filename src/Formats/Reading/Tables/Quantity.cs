using System.Text.RegularExpressions;

namespace SdeCluster.Formats.Reading.Tables;

/// <summary>A number with something written round it: $1.50, 5%, 12 mV, + 0.5, (4.5), 1.2K or 13.1 p.</summary>
/// <param name="Digits">The number alone, with its sign, in the file's own spelling.</param>
/// <param name="Currency">The currency before or after it, or "".</param>
/// <param name="Suffix">What else follows it: a unit, a multiplier or a flag; or "".</param>
internal sealed partial record Quantity(string Digits, string Currency, string Suffix)
{
    private const int LongestCell = 48;
    private const string Sign = @"(?<sign>[-+\u2212\u2013])";
    private const string Money =
        @"(?<money>\uFFFD?([A-Z]{0,3}\p{Sc}|\uFFFD(?![\p{L}\uFFFD]))\uFFFD?|USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|CNY|INR|SEK|NOK|DKK|PLN|CZK|BRL|MXN|ZAR|(Rs|kr|Fr)\.?|z\u0142|K\u010D)";

    /// <summary>Whether a space stands before the suffix.</summary>
    public bool Spaced { get; private init; }

    /// <summary>Whether it is in brackets, which accountants write for a minus sign.</summary>
    public bool Bracketed { get; private init; }

    /// <summary>Whether its sign stands apart from the digits, or after them.</summary>
    public bool LooseSign { get; private init; }

    /// <summary>Whether the suffix is a statistical office's mark, such as Eurostat's p for provisional.</summary>
    public bool MayBeFlagged => Flag().IsMatch(Spaced ? " " + Suffix : Suffix);

    /// <summary>Whether the suffix, if there is one, is too well known to be a word of a title.</summary>
    public bool IsFamiliar => Suffix is "" or "k" or "M" or "B" || Units.IsSymbol(Suffix) || MayBeFlagged;

    /// <summary>Whether it could as well be a name, as 3a and 21st could.</summary>
    public bool MayBeLabel =>
        Suffix.Length is 1 or 2 && !Spaced && !IsFamiliar && Suffix != "bn" && Digits.All(char.IsAsciiDigit);

    /// <summary>Whether it is a currency and a dash, which is how a spreadsheet's accounting format shows zero.</summary>
    public bool IsDash { get; private init; }

    /// <summary>The quantity in a cell, or null. A plain number is a quantity with nothing round it.</summary>
    public static Quantity? Parse(string cell)
    {
        if (AccountingZero().Match(cell) is { Success: true } zero)
        {
            return new Quantity("0", zero.Groups["money"].Value, Suffix: "") { IsDash = true };
        }

        if (cell.Length > LongestCell || Shape().Match(cell) is not { Success: true, Groups: var parts })
        {
            return null;
        }

        var sign = parts["sign"];
        var digits = parts["digits"];
        var brackets = parts["open"].Captures.Count;
        if (
            brackets != parts["close"].Captures.Count
            || brackets + sign.Captures.Count > 1
            || parts["money"].Captures.Count > 1
            || !Cell.IsNumber(digits.Value)
        )
        {
            return null;
        }

        var negative = brackets > 0 || sign.Value is not ("" or "+");
        return new Quantity((negative ? "-" : "") + digits.Value, parts["money"].Value, parts["suffix"].Value)
        {
            Spaced = parts["gap"].Length > 0,
            Bracketed = brackets > 0,
            LooseSign = sign.Success && (sign.Index > digits.Index || char.IsWhiteSpace(cell[sign.Index + 1])),
        };
    }

    [GeneratedRegex(
        $@"^(?<open>\()?({Sign}\s*)?({Money}\s*(?<open>\()?{Sign}?)?"
            + @"(?<digits>(?>[.,]?[0-9]([0-9]|[.,' \u00A0\uFFFD\u202F\u2009\u2019](?=[0-9]))*([eE][-+]?[0-9]+)?))(?<close>\))?"
            + $@"(\s*{Money}|(?<gap>\s*)(?<suffix>[\p{{L}}%\uFFFD\u2030\u00B0\u2103\u2109*#\u2020]([\p{{L}}%/^*\uFFFD\u00B7\u00B2\u00B3]|(?<=[ms^])[23]){{0,11}}"
            + $@"|\([a-zA-Z]{{1,3}}\)|\[[a-zA-Z]{{1,3}}\])(\s*{Money})?)?(?<close>\))?(?<sign>-)?$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Shape();

    [GeneratedRegex($@"^({Money}\s*-|-\s*{Money})$", RegexOptions.ExplicitCapture)]
    private static partial Regex AccountingZero();

    // Without a space most letters could be a metric prefix, or what is left of an exponent.
    [GeneratedRegex(@"^( [bcdefinprsuvz]{1,3}| ?([prPR]|\*+|#|\u2020|\(.*\)|\[.*\])| [EM])$")]
    private static partial Regex Flag();
}
