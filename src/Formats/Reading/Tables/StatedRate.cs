using System.Text.RegularExpressions;
using SdeCluster.Formats.Reading.Time;

namespace SdeCluster.Formats.Reading.Tables;

/// <summary>A sampling rate that a comment or a title gives, as a rate or as an interval.</summary>
/// <param name="Rate">Samples per unit of time.</param>
/// <param name="Unit">That unit in the singular, if it is stated or customary.</param>
/// <param name="Line">The line that states it.</param>
/// <param name="Text">The words that state it.</param>
internal sealed partial record StatedRate(double Rate, string? Unit, int Line, string Text)
{
    private const RegexOptions AnyCase =
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture;
    private const string UnitText = @"(?<unit>(1/)?[\p{L}\uFFFD/]+(\^?-1| per \p{L}+)?)";
    private const string Number =
        @"(?<number>[0-9]+:[0-9]{2}:[0-9]{2}(\.[0-9]+)?|(?>[0-9]*[.,]?[0-9]+(e[-+]?[0-9]+)?))";

    /// <summary>Whether the unit is only the custom of such files.</summary>
    public bool UnitAssumed { get; private init; }

    public static IEnumerable<StatedRate> In(Remark remark) =>
        new[] { Named(), PerSample(), NumbersFirst() }
            .SelectMany(pattern => pattern.Matches(remark.Text))
            .Select(match => Read(match, remark))
            .OfType<StatedRate>()
            .Where(stated => double.IsFinite(stated.Rate) && stated.Rate > 0);

    /// <summary>The rate that a named number gives, as in a binary file or JSON. The value may end in a unit.</summary>
    public static StatedRate? OfSetting(string name, string value) =>
        Named().Match($"{name} = {value.Trim()}") is { Success: true, Index: 0 } match
        && match.Groups["number"].Index > name.Length
        && (!match.Groups["vague"].Success || match.Groups["rate"].Success || match.Groups["period"].Success)
        && Read(match, new Remark(0, match.Value), isSetting: true)
            is { Rate: > 0 and < double.PositiveInfinity } stated
            ? stated
            : null;

    private static StatedRate? Read(Match match, Remark remark, bool isSetting = false)
    {
        var parts = match.Groups;
        var text = parts["number"].Value;
        StatedRate Stated(double rate, string? unit) =>
            new(
                rate,
                unit,
                remark.Line,
                string.Join(' ', match.Value.Split(['\t', ' '], StringSplitOptions.RemoveEmptyEntries))
            );
        if (text.Contains(':'))
        {
            var seconds = text.Split(':').Aggregate(0.0, (sum, part) => (60 * sum) + Cell.Number(part));
            return Stated(1 / seconds, "second");
        }

        // Nobody gives a rate such as 1,000 Hz to a thousandth, nor one such as 44,100 kHz in thousands.
        var inHertz = parts["unit"].Captures.Max(unit => Hertz(unit.Value));
        var grouped = text is [not '0', .., ',', _, _, _] && (inHertz is null ? parts["rate"].Success : inHertz <= 1);
        var number = Cell.Number(grouped ? text.Replace(",", "", StringComparison.Ordinal) : text);

        // The unit tells a rate from an interval, since loggers write "Sample rate: 10 s".
        foreach (var word in parts["unit"].Captures.Select(capture => capture.Value))
        {
            if (Hertz(word) is { } hertz)
            {
                return Stated(number * hertz, "second");
            }

            if (Duration(word) is var (length, unit))
            {
                // A sampling period of hours or years is as likely the length of the record.
                return parts["period"].Success && unit != "second" && !isSetting
                    ? null
                    : Stated(1 / (number * length), unit);
            }

            if (PerUnit().Match(word) is { Success: true } per && Duration(per.Groups["unit"].Value) is var (span, of))
            {
                return Stated(number / span, of);
            }
        }

        // A word that follows and is no unit of time makes it something else, such as an interval of 2 cm.
        var followed = parts["unit"].Success && !parts["setting"].Success;
        if (followed || (parts["vague"].Success && !remark.BesideNames && !isSetting))
        {
            return null;
        }

        var inSeconds = parts["rate"].Success || parts["seconds"].Success || remark.BesideNames;
        return Stated(parts["rate"].Success ? number : 1 / number, inSeconds ? "second" : null) with
        {
            UnitAssumed = true,
        };
    }

    private static double? Hertz(string word) =>
        word switch
        {
            "mHz" => 1e-3,
            "MS/s" or "MSa/s" => 1e6,
            _ => word.ToUpperInvariant() switch
            {
                "HZ" or "HERTZ" or "SPS" or "FPS" or "S/S" or "SA/S" => 1,
                "KHZ" or "KSPS" or "KS/S" or "KSA/S" => 1e3,
                "MHZ" or "MSPS" => 1e6,
                "GHZ" or "GSPS" or "GS/S" or "GSA/S" => 1e9,
                _ => null,
            },
        };

    /// <summary>A unit as a length in the unit that its rates are given in.</summary>
    private static (double Length, string Unit)? Duration(string word) =>
        TimeUnits.UpTo(TimeUnits.Year, word) switch
        {
            null => null,
            (_, < 1 and var seconds) => (seconds, "second"),
            ("month", _) => (1.0 / 12, "year"),
            var (name, _) => (1, name),
        };

    // A bare "frequency" is left out: it is as often that of a filter, a stimulus or the mains.
    [GeneratedRegex(
        @"(?<![\p{L}_]|original |raw )((?<rate>(samp(le|ling)?|scan|frame|acquisition|recording|logging)[ _.-]*(rate|freq(uency|\.)?)"
            + @"|samples[ _]per[ _]second|sampled at|(down|re)-?sampled (at|to)|abtastrate|s_?rate|sfreq|f_?samp(le)?|(?<vague>^rate(?=_?k?(hz)? =))|(fs|^sr)(?=(_?k?hz)?\s*[=:(\[]))"
            + @"|(?<seconds>delta_x|sample interval|(x|wf)[ _]?(increment|spacing)|tinterval)"
            + @"|(samp(le|ling)?|scan|logging|recording)[ _-]?interval|(?<vague>(?<period>sampl(e|ing)[ _-]?period))|sampled every|time[ _-]?(step|increment)"
            + @"|(delta[ _]?t|dt)(?=(_\p{L}+)?\s*[=:(\[]|\s+[0-9.])|(?<vague>^(data )?(rate|interval|increment)))"
            + $@"(\s*[(\[]{UnitText}[)\]]|[ _](in[ _])?{UnitText}|(?<unit>k?hz))??[\s:=,;""]*((of|is|was) )?{Number}(?![-/:][0-9])"
            + $@"(\s*[(\[]?(?>{UnitText})(?<setting>(?=[\w ]*([=:]|\t[0-9])))?)?",
        AnyCase
    )]
    private static partial Regex Named();

    [GeneratedRegex(
        $@"{Number}\s*((?<unit>\p{{L}}+)/sample\b|(?<rate>)(?<unit>samples(/| per )\p{{L}}+|k?sps\b|(?<=^[0-9., ]+)k?Hz$))(?<vague>)",
        AnyCase
    )]
    private static partial Regex PerSample();

    // The older header of the PEER strong-motion records.
    [GeneratedRegex($@"^[0-9]+\s+{Number}\s+NPTS,\s*(?<seconds>DT)", AnyCase)]
    private static partial Regex NumbersFirst();

    [GeneratedRegex(@"^((samples?|scans?|points?|1)?(/| per )(?<unit>\p{L}+)|(?<unit>\p{L}+)\^?-1)$", AnyCase)]
    private static partial Regex PerUnit();
}
