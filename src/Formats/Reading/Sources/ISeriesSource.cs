using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Sources;

/// <summary>An opened file, which holds one series or several.</summary>
internal interface ISeriesSource
{
    /// <summary>The numbers, from 1, of the columns that could be a series.</summary>
    IReadOnlyList<int> Candidates { get; }

    /// <summary>The parts that <see cref="Setting.Group"/> makes of a long table, each a source of its own.</summary>
    IReadOnlyList<GroupSource> Groups => [];

    /// <summary>The columns in a comma-separated list, which is one name if a column is called so.</summary>
    IEnumerable<string> Names(string list) => Split(list);

    static string[] Split(string list) => list.Split(',', StringSplitOptions.TrimEntries);

    /// <summary>The series that the options choose.</summary>
    Observations Extract(ReadOptions options, List<string> notes);
}
