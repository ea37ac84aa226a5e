using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading;

/// <summary>A series, with an account of how it was read.</summary>
/// <param name="Series">The series, oldest sample first.</param>
/// <param name="Column">The name of its group or column, or the column's number from 1 if it has no name.</param>
/// <param name="Missing">How many of the column's values were missing, those trimmed from the ends included.</param>
/// <param name="Description">One line saying what was read.</param>
/// <param name="Notes">What the user should know: rows skipped, order reversed, ends trimmed. Settings are marked.</param>
internal sealed record SeriesReading(
    TimeSeries Series,
    string Column,
    int Missing,
    string Description,
    IReadOnlyList<string> Notes
)
{
    /// <summary>What the file turned out to be, such as text, Excel or WAV, and any packing round it.</summary>
    public required string Format { get; init; }

    public required int ColumnNumber { get; init; }

    /// <summary>How many of the missing values were inside the series.</summary>
    public required int Inside { get; init; }

    /// <summary>For a series without times, how many samples at its rate the file has before its first.</summary>
    public int Leading { get; init; }
}

/// <summary>A series that was asked for and cannot be analysed, and the message that says why, with its settings marked.</summary>
public sealed record SkippedSeries(string Name, string Error);
