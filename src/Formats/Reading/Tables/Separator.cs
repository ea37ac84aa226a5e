namespace SdeCluster.Formats.Reading.Tables;

/// <summary>What stands between the cells of a row. Each value is its character.</summary>
internal enum Separator
{
    /// <summary>Nothing: a row is one cell.</summary>
    None = 0,
    Tab = '\t',

    /// <summary>Any run of white space.</summary>
    Spaces = ' ',
    Comma = ',',
    Semicolon = ';',
    Bar = '|',
}
