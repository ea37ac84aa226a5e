using System.Globalization;
using System.Text.RegularExpressions;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Columns;

/// <summary>Keeps numbers that stand for "missing", such as -999, from passing for data unseen.</summary>
internal static partial class Sentinels
{
    /// <summary>How many times the range of the other values an ordinary number must lie from them to be asked about.</summary>
    private const double VeryFar = 3;

    /// <summary>A value that more of the samples have is a state of the signal, such as "off".</summary>
    private const double LargestShare = 0.25;

    /// <summary>Among fewer different values, as in sparse counts, equal spikes are no coincidence.</summary>
    private const int FewestLevels = 10;

    /// <summary>Fill values such as 1e20 and 9.97e36 start here.</summary>
    private const double Huge = 1e19;

    /// <summary>Asks about values far from the rest that are probably codes, and notes those that may be.</summary>
    public static void Check(double[] values, Func<int, string> locate, ReadOptions options, List<string> notes)
    {
        string Place(double value) => locate(Array.IndexOf(values, value));
        var outliers = Outliers.Find(values, LooksLikeCode);
        var codes = outliers.FindAll(outlier => IsProbablyCode(outlier, values)).ConvertAll(outlier => outlier.Value);
        if (codes is [var first, ..] && !new MissingCodes(options).SettlesNumbers)
        {
            var others = codes.Count > 1 ? $", as does {string.Join(" and ", codes.Skip(1).Select(Exactly))}" : "";
            throw new InvalidInputException(
                $"{Place(first)}: {Exactly(first)} lies far from the other values and looks like a code for a missing one{others}. "
                    + $"If it is, add {string.Join(' ', codes.Select(code => MissingCodes.Option(Exactly(code))))}. If it is data, add {Setting.MissingValue.Is("NaN")}."
            );
        }

        foreach (var value in outliers.Select(outlier => outlier.Value).Union(LoneNegative(values)))
        {
            notes.Add(
                $"{Exactly(value)} (first at {Place(value)}) stands apart from the other values, and was read as data. If it means missing, add {MissingCodes.Option(Exactly(value))}."
            );
        }

        NoteLeadingNumber(values, locate, notes);
    }

    // Some instruments start a column with its first time, its rate or its length.
    private static void NoteLeadingNumber(double[] values, Func<int, string> locate, List<string> notes)
    {
        const int MostLeading = 3;
        const int FewestAfter = 20;
        const double Ranges = 10;
        if (values.Length < MostLeading + FewestAfter)
        {
            return;
        }

        var rest = values.Skip(MostLeading).Where(double.IsFinite).DefaultIfEmpty();
        var lowest = rest.Min();
        var highest = rest.Max();
        if (highest > lowest && Math.Max(lowest - values[0], values[0] - highest) > Ranges * (highest - lowest))
        {
            notes.Add(
                $"The first number, {Exactly(values[0])} at {locate(0)}, lies far from the others, and was read as data. If it is a setting, start at the first sample with {Setting.From}."
            );
        }
    }

    private static bool IsProbablyCode(Outlier outlier, double[] values)
    {
        if (LooksLikeCode(outlier.Value))
        {
            // A lone 99 among values up to 40 is as likely a reading.
            return outlier.Count > 1 || outlier.Distance > VeryFar || outlier.Value is < 0 or > 99.9;
        }

        var present = values.Where(double.IsFinite);
        return outlier.Distance > VeryFar
            && outlier.Count <= LargestShare * present.Count()
            && present.Distinct().Skip(FewestLevels).Any()
            && !RecursEvenly(outlier, values);
    }

    /// <summary>Whether a value comes at even steps, as the pulses of a trigger do and a sensor's failures do not.</summary>
    private static bool RecursEvenly(Outlier outlier, double[] values)
    {
        var starts = Enumerable
            .Range(0, values.Length)
            .Where(t => values[t] == outlier.Value && (t == 0 || values[t - 1] != outlier.Value))
            .ToList();
        var steps = starts.Zip(starts.Skip(1), (before, after) => after - before).ToList();
        return steps.Count > 3 && steps.Max() - steps.Min() <= 1;
    }

    /// <summary>A -1 or a code that is the only negative number, however near the rest.</summary>
    private static List<double> LoneNegative(double[] values)
    {
        var negatives = values.Where(value => value < 0).Distinct().Take(2).ToList();
        var varied = values.Where(value => value >= 0).Distinct().Skip(2);
        return negatives is [var only] && (only == -1 || LooksLikeCode(only)) && varied.Any() ? negatives : [];
    }

    private static bool LooksLikeCode(double value) =>
        Math.Abs(value) >= Huge
        || Customary().IsMatch(value.ToString("G7", CultureInfo.InvariantCulture))
        || Math.Abs(value) is int.MaxValue or -(double)int.MinValue or uint.MaxValue;

    // Every digit, so that the advice matches the value.
    private static string Exactly(double value) => value.ToString(CultureInfo.InvariantCulture);

    // Rows of nines, sevens or eights, and the ends of 16-bit integers.
    [GeneratedRegex(@"^(-?(99+(\.9+)?|9\.99+|7777+|8888+|3276[78])|-9\.9|65535)$")]
    private static partial Regex Customary();
}
