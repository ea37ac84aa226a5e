using SdeCluster.Formats.Reading;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Tests.Reading;

/// <summary>The reader's messages as the tool shows them.</summary>
internal static class ToolText
{
    public static string Shown(this Exception error) => ToolWords.Anywhere.Put(Message.Of(error));

    public static string[] ShownNotes(this SeriesReading reading) => [.. reading.Notes.Select(ToolWords.Anywhere.Put)];
}
