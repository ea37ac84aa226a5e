using SdeCluster.Inference.Messages;

namespace SdeCluster.Inference.Sweeps;

/// <summary>How kernels, transforms and other choices are spelt on the command line and in files.</summary>
internal static class Names
{
    public static double Period(string text) =>
        double.TryParse(
            text,
            System.Globalization.NumberStyles.Float,
            System.Globalization.CultureInfo.InvariantCulture,
            out var period
        )
            ? period
            : throw new InvalidInputException(
                $"{Setting.Period} cannot read '{text}'. Write a number in the series' unit of time, without the unit."
            );

    public static string Of<T>(T value)
        where T : struct, Enum => Spell(value.ToString());

    /// <summary>The spelling of an enumeration's member.</summary>
    public static string Spell(string member) =>
        member switch
        {
            nameof(Kernel.SeSigmoid) => "se+sigmoid",
            nameof(Studies.Baseline.SpecAr) => "spec.ar",
            _ => char.ToLowerInvariant(member[0]) + member[1..],
        };

    public static string All<T>()
        where T : struct, Enum => string.Join(", ", Enum.GetValues<T>().Select(Of));

    /// <summary>Kernels by name, where "all" stands for the paper's six, as it did before there were more.</summary>
    public static Kernel[] Kernels(string option, IEnumerable<string> names) =>
        [
            .. names.SelectMany(name =>
                name == "all"
                    ? Enum.GetValues<Kernel>().Where(kernel => kernel != Kernel.Arma)
                    : [Parse<Kernel>(option, name)]
            ),
        ];

    /// <summary>" Did you mean 'x'?" if one of the known words is within a slip or two of this one, else nothing.</summary>
    public static string Suggest(string word, IEnumerable<string> known) =>
        Nearest(word, known) is { } near ? $" Did you mean '{near}'?" : "";

    public static string? Nearest(string word, IEnumerable<string> known) =>
        known
            .Select(candidate => (Word: candidate, Slips: EditDistance(word, candidate)))
            .Where(near =>
                near.Slips <= 1 + (word.Length / 6)
                || (word.Length > 4 && near.Word.StartsWith(word, StringComparison.Ordinal))
            )
            .OrderBy(near => near.Slips)
            .Select(near => near.Word)
            .FirstOrDefault();

    public static T Parse<T>(string option, string text)
        where T : struct, Enum
    {
        var matches = Enum.GetValues<T>()
            .Where(value => Of(value).Equals(text.Trim(), StringComparison.OrdinalIgnoreCase))
            .ToList();
        return matches is [var match]
            ? match
            : throw new InvalidInputException($"{option} does not know '{text}'. Choose from {All<T>()}.");
    }

    /// <summary>Null for a choice that was not given.</summary>
    public static T? ParseIfGiven<T>(string option, string? text)
        where T : struct, Enum => text is null ? null : Parse<T>(option, text);

    // Insertions, deletions, changes and swaps of neighbours count one each.
    private static int EditDistance(string a, string b)
    {
        var cost = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                var swapped =
                    i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]
                        ? cost[i - 2, j - 2] + 1
                        : int.MaxValue;
                cost[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(
                            Math.Min(swapped, Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1),
                            cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)
                        );
            }
        }

        return cost[a.Length, b.Length];
    }
}
