using System.CommandLine;
using SdeCluster.Formats.Reading;

namespace SdeCluster.Cli.Commands;

/// <summary>The options that say how to read a file.</summary>
internal sealed class InputOptions
{
    private readonly Option<string[]> _columns = new("--column")
    {
        Description = "The columns or channels that hold series: names or numbers from 1, or all.",
        HelpName = "LIST",
    };
    private readonly Option<string?> _sheet = Options.Text(
        "--sheet",
        "The sheet of an Excel workbook: a name, or a number from 1.",
        "NAME"
    );
    private readonly Option<double?> _rate = Options.Number(
        "--rate",
        "Samples per unit of time. It replaces the file's own rate."
    );
    private readonly Option<double?> _missingValue = Options.Number(
        "--missing-value",
        "A number that stands for a missing value, such as -999."
    );
    private readonly Option<string?> _from = Options.Text(
        "--from",
        "The first sample to keep: its number, or a time such as 2.5s or 1990-01-31.",
        "AT"
    );
    private readonly Option<string?> _to = Options.Text("--to", "The last sample to keep.", "AT");
    private readonly Option<int?> _decimate = Options.Whole(
        "--decimate",
        "Keep one sample in N, after a filter against aliasing."
    );
    private readonly Option<string?> _dateOrder = Options.Text(
        "--date-order",
        "How to read dates like 01/02/2020, where the file does not show it.",
        "dmy|mdy"
    );
    private readonly Option<string?> _decimal = Options.Text(
        "--decimal",
        "The decimal mark of numbers like 1,234, where the file does not show it.",
        "point|comma"
    );
    private readonly Option<bool> _ignoreTimes = Options.Flag(
        "--ignore-times",
        "Take the rows as evenly spaced and oldest first, whatever their times."
    );

    public IEnumerable<Option> All =>
        [_columns, _sheet, _rate, _missingValue, _from, _to, _decimate, _dateOrder, _decimal, _ignoreTimes];

    /// <summary>The chosen series of a file. Those that cannot be read add their message to the refusals.</summary>
    public List<SeriesReading> Read(ParseResult given, string path, List<SkippedSeries> refusals)
    {
        var options = new ReadOptions
        {
            Sheet = given.GetValue(_sheet),
            Rate = given.GetValue(_rate),
            MissingValue = given.GetValue(_missingValue),
            From = given.GetValue(_from),
            To = given.GetValue(_to),
            Decimate = given.GetValue(_decimate),
            DateOrder = given.GetValue(_dateOrder),
            DecimalMark = given.GetValue(_decimal),
            IgnoreTimes = given.GetValue(_ignoreTimes),
        };
        options.Check();
        return SeriesReader.ReadEach(path, given.GetValue(_columns) ?? [], options, refusals.Add);
    }
}
