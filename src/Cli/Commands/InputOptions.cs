using System.CommandLine;
using SdeCluster.Formats.Reading;

namespace SdeCluster.Cli.Commands;

/// <summary>The options that say how to read a file.</summary>
internal sealed class InputOptions
{
    private readonly Option<string?> _column = Options.Text("--column", "The column that holds the series: a name, or a number from 1.", "NAME");
    private readonly Option<double?> _rate = Options.Number("--rate", "Samples per unit of time, where the file has no time column.");
    private readonly Option<double?> _missingValue = Options.Number("--missing-value", "A number that stands for a missing value, such as -999.");

    public IEnumerable<Option> All => [_column, _rate, _missingValue];

    public ReadOptions Read(ParseResult given) => new() { Column = given.GetValue(_column), Rate = given.GetValue(_rate), MissingValue = given.GetValue(_missingValue) };
}
