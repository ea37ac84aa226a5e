using SdeCluster.Cli.Runs;
using SdeCluster.Formats.Overviews;
using SdeCluster.Formats.Reading;
using SdeCluster.Formats.Writing;

namespace SdeCluster.Cli.Commands;

/// <summary>What the terminal is told of how the series were read.</summary>
internal static class InputNotes
{
    public static string Of(SeriesReading reading) =>
        string.Join(' ', Notes(reading).Prepend($"Read {reading.Description}."));

    public static IEnumerable<string> Notes(SeriesReading reading) => reading.Notes.Select(ToolWords.Anywhere.Put);

    /// <summary>A line for each of a few series. Of many, like notes are counted together.</summary>
    public static IEnumerable<string> Of(List<SeriesReading> readings)
    {
        if (readings.Count <= SeriesDelivery.MostInFull)
        {
            return readings.Select(Of);
        }

        var notes = LikeMessages.Among(readings.Select(Notes));
        return
        [
            $"Read {readings.Count} series, the first of {readings[0].Description}. run.json says how each was read.",
            .. notes.Select(alike => alike.Describe(series => readings[series].Series.Name ?? readings[series].Column)),
        ];
    }
}
