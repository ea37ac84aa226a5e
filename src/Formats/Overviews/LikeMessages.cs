using System.Text.RegularExpressions;
using SdeCluster.Formats.Writing;

namespace SdeCluster.Formats.Overviews;

/// <summary>Messages of several series that open with the same words, but for their numbers.</summary>
/// <param name="Title">Those words, from the first.</param>
/// <param name="Example">The first, in full.</param>
/// <param name="Series">The places of the series that have one.</param>
internal sealed partial record LikeMessages(string Title, string Example, IReadOnlyList<int> Series)
{
    private const int MostNamed = 3;

    /// <summary>The commonest first.</summary>
    public static List<LikeMessages> Among(IEnumerable<IEnumerable<string>> ofEachSeries)
    {
        var messages = ofEachSeries.SelectMany((own, series) => own.Select(text => (Series: series, Text: text)));
        return
        [
            .. messages
                .GroupBy(message => Number().Replace(OpeningOf(message.Text), "#"))
                .Select(alike => new LikeMessages(
                    OpeningOf(alike.First().Text),
                    alike.First().Text,
                    [.. alike.Select(message => message.Series).Distinct()]
                ))
                .OrderByDescending(alike => alike.Series.Count),
        ];
    }

    /// <summary>One line for all of them.</summary>
    public string Describe(Func<int, string> nameOf)
    {
        var first = nameOf(Series[0]);
        var names = Findings.List([.. Series.Select(nameOf)], MostNamed);
        return Series.Count == 1
            ? $"{first}: {Example}"
            : $"{Series.Count} series ({names}), such as {first}: {Example}";
    }

    private static string OpeningOf(string text) => EndOfClause().Split(text, 2)[0];

    [GeneratedRegex(@"[:;,.](?:\s|\z)")]
    private static partial Regex EndOfClause();

    [GeneratedRegex(@"-?\d+(?:[.,]\d+)*(?:[Ee][-+]?\d+)?")]
    private static partial Regex Number();
}
