using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Columns;

/// <summary>Keeps numbers that stand for "missing", such as -999, from passing for data unseen.</summary>
internal static class Sentinels
{
    private static readonly double[] Customary =
    [
        -99999,
        -9999.9,
        -9999,
        -999.99,
        -999.9,
        -999,
        -99.99,
        -99.9,
        -99,
        -9.99,
        99.99,
        999,
        999.9,
        9999,
        9999.9,
        99999,
        -32768,
        1e20,
    ];

    public static void Check(double[] values, Func<int, string> locate, ReadOptions options, List<string> notes)
    {
        var present = Array.FindAll(values, double.IsFinite);
        double[] extremes = present.Length == 0 ? [] : [present.Min(), present.Max()];
        foreach (var extreme in extremes)
        {
            if (extreme != -1 && !Customary.Contains(extreme))
            {
                continue;
            }

            var rest = Array.FindAll(present, value => value != extreme);
            if (rest.Distinct().Take(3).Count() < 3)
            {
                continue;
            }

            var (low, high) = (rest.Min(), rest.Max());
            var place = locate(Array.IndexOf(values, extreme));
            var shown = Wording.Number(extreme);
            var farOut = extreme != -1 && Math.Max(low - extreme, extreme - high) > high - low;
            if (farOut && !new MissingCodes(options).SettlesNumbers)
            {
                throw new InvalidInputException(
                    $"{place}: {shown} lies far from the other values and looks like a code for a missing one. "
                        + $"If it is, add --missing-value {shown}. If it is data, add --missing-value NaN."
                );
            }

            if (farOut || (extreme < 0 && low >= 0))
            {
                notes.Add(
                    $"{shown} (first at {place}) stands apart from the other values, and was read as data. If it means missing, add --missing-value {shown}."
                );
            }
        }
    }
}
