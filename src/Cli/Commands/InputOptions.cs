using System.CommandLine;
using SdeCluster.Formats.Reading;

namespace SdeCluster.Cli.Commands;

/// <summary>The options that say how to read a file.</summary>
internal sealed class InputOptions
{
    private readonly Option<string[]> _columns = new("--column")
    {
        Description =
            "The columns or channels that hold series: names or numbers from 1; all; or wrapped, for one series with several values a line.",
        HelpName = "LIST",
    };
    private readonly Option<string[]> _regressors = new("--regressor")
    {
        Description =
            "A column with a known cause, such as the temperature, whose effect is fitted. Repeat it for several.",
        HelpName = "COLUMN",
    };
    private readonly Option<string?> _sheet = Options.Text(
        "--sheet",
        "The sheet of a workbook, the file in a zip or the table in JSON: a name, or a number from 1.",
        "NAME"
    );
    private readonly Option<double?> _rate = Options.Number(
        "--rate",
        "Samples per unit of time. It replaces the file's own rate."
    );
    private readonly Option<string[]> _missingValues = new("--missing-value")
    {
        Description = "A number or a text that stands for a missing value, such as -999 or MM. Repeat it for several.",
        HelpName = "CODE",
    };
    private readonly Option<string[]> _time = Options.List(
        "--time",
        "The column that holds the times, or several such as year,month,day: names or numbers from 1."
    );
    private readonly Option<string?> _timeFormat = Options.Text(
        "--time-format",
        "How the times are written, such as %d.%m.%Y or yyyyMMddHH.",
        "FORMAT"
    );
    private readonly Option<string?> _timeUnit = Options.Text(
        "--time-unit",
        "The unit of times that are plain numbers, or of --rate: second, day, year and so on.",
        "UNIT"
    );
    private readonly Option<string?> _timeZone = Options.Text(
        "--time-zone",
        "The zone of times that name none, such as Europe/Berlin.",
        "ZONE"
    );
    private readonly Option<string?> _resample = Options.Text(
        "--resample",
        "Put uneven times on an even grid with this step, such as 0.5 or 10min. Empty cells are missing.",
        "STEP|auto"
    );
    private readonly Option<int?> _headerLine = Options.Whole(
        "--header-line",
        "The line that names the columns, or 0 if none does."
    );
    private readonly Option<string?> _group = Options.Text(
        "--group",
        "The column of a long table that tells its series apart. station gives a series for each, and station=A gives one.",
        "COLUMN[=VALUE]"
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
        [
            _columns,
            _regressors,
            _sheet,
            _group,
            _headerLine,
            _missingValues,
            _rate,
            _time,
            _timeFormat,
            _timeUnit,
            _timeZone,
            _resample,
            _from,
            _to,
            _decimate,
            _dateOrder,
            _decimal,
            _ignoreTimes,
        ];

    /// <summary>The chosen series of a file. Those that cannot be read add their message to the refusals.</summary>
    public List<SeriesReading> Read(ParseResult given, string path, List<SkippedSeries> refusals)
    {
        var options = new ReadOptions
        {
            Regressors = given.GetValue(_regressors) ?? [],
            Sheet = given.GetValue(_sheet),
            Rate = given.GetValue(_rate),
            MissingValues = given.GetValue(_missingValues) ?? [],
            Time = given.GetValue(_time) ?? [],
            TimeFormat = given.GetValue(_timeFormat),
            TimeUnit = given.GetValue(_timeUnit),
            TimeZone = given.GetValue(_timeZone),
            Resample = given.GetValue(_resample),
            HeaderLine = given.GetValue(_headerLine),
            Group = given.GetValue(_group),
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
