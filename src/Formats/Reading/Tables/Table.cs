namespace SdeCluster.Formats.Reading.Tables;

/// <summary>The data of a file, without its titles and footers, as columns of equal length.</summary>
/// <param name="Columns">The columns, from left to right.</param>
/// <param name="HeaderProblem">Why the file's header does not name the columns, if it has one that does not.</param>
internal sealed record Table(IReadOnlyList<Column> Columns, string? HeaderProblem)
{
    /// <summary>Its maker has said what each column is, so no column is searched for times, and no number is taken for a code.</summary>
    public bool IsTyped { get; init; }

    /// <summary>What the comments, titles and footers say of the data.</summary>
    public Statements Stated { get; init; } = new([]);
}
