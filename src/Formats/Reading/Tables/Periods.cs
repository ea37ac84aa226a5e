using System.Text.RegularExpressions;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Tables;

/// <summary>The ways in which statistical offices lay out years, quarters and months down a sheet.</summary>
internal static partial class Periods
{
    private const int ShortestSection = 3;

    /// <summary>Whether a cell is a year, a quarter or a month in an office's spelling.</summary>
    public static bool IsPeriod(string cell) => Kind(cell) is not null;

    /// <summary>The rows of one series, where years, quarters and months follow each other in one column.</summary>
    /// <param name="body">The rows of data.</param>
    /// <param name="key">The column of their times, from 0.</param>
    /// <param name="chosen">Whether the user has said where to start.</param>
    /// <param name="notes">Receives a note of what was left out.</param>
    public static List<Row> FirstSection(List<Row> body, int key, bool chosen, List<string> notes)
    {
        if (Kind(body[0][key]) is not { } first || Kind(body[^1][key]) is not { } last || first == last)
        {
            return body;
        }

        var kinds = body.ConvertAll(row => Kind(row[key]));
        var starts = Enumerable.Range(0, body.Count).Where(i => i == 0 || kinds[i] != kinds[i - 1]).ToList();
        if (starts.Count != kinds.Distinct().Count() || kinds.Contains(null) || starts[1] < ShortestSection)
        {
            return body;
        }

        if (!chosen)
        {
            var choices = starts.Select(i =>
                $"{Setting.HeaderLine.Is(i == 0 ? body[0].Line - 1 : body[i - 1].Line)} for the {kinds[i]}"
            );
            throw new InvalidInputException(
                $"the rows change from {first} to {kinds[starts[1]]} at line {body[starts[1]].Line}, so they are several series. Add {string.Join(", or ", choices)}."
            );
        }

        notes.Add($"Only the {first} were read, and not the {kinds[starts[1]]} from line {body[starts[1]].Line}.");
        return body[..starts[1]];
    }

    /// <summary>The rows with a year in each, where the first column gives it only at the start of each year.</summary>
    public static List<Row> WithYearsFilled(List<Row> body, List<string> notes)
    {
        if (Kind(body[0][0]) != "years" || body.Count < 2 || (body[1][0] != "" && body[^1][0] != ""))
        {
            return body;
        }

        var years = body.Select(row => row[0]).Where(year => year != "").ToList();
        var parts = body.Select(row => row[1]).Distinct().Count();
        if (years.Count < 2 || 2 * years.Count > body.Count || 2 * parts > body.Count || !YearRows.AreSuccessive(years))
        {
            return body;
        }

        notes.Add("Column 1 gives each year once, and it was carried down to the rows under it.");
        var filled = new List<Row>();
        foreach (var row in body)
        {
            filled.Add(
                row[0] == "" && row.Width > 0
                    ? row with
                    {
                        Cells = [filled.FindLast(above => above[0] != "")![0], .. row.Cells[1..]],
                    }
                    : row
            );
        }

        return filled;
    }

    private static string? Kind(string cell) =>
        Period().Match(cell) switch
        {
            { Success: false } => null,
            { Groups: var parts } when parts["quarter"].Success => "quarters",
            { Groups: var parts } => parts["month"].Success ? "months" : "years",
        };

    [GeneratedRegex(@"^[12][0-9]{3}((?<quarter>[- ]?Q[1-4])|(?<month>[- ]?M[0-9]{2}|-[0-9]{2}|[- ][A-Za-z]{3}))?$")]
    private static partial Regex Period();
}
