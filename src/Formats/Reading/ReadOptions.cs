using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Formats.Reading;

/// <summary>What the user says about a file that the file does not say itself.</summary>
internal sealed record ReadOptions
{
    /// <summary>The column of the series: a name, in any case, or a number from 1.</summary>
    public string? Column { get; init; }

    /// <summary>The columns of known causes, by name or number.</summary>
    public IReadOnlyList<string> Regressors { get; init; } = [];

    /// <summary>Samples per unit of time, in place of the rate a time column gives.</summary>
    public double? Rate { get; init; }

    /// <summary>Numbers or texts that stand for a missing value, such as -999 or MM. NaN says that no number does.</summary>
    public IReadOnlyList<string> MissingValues { get; init; } = [];

    /// <summary>The columns that hold the times, by name or number, from the coarsest part to the finest.</summary>
    public IReadOnlyList<string> Time { get; init; } = [];

    /// <summary>How the times are written.</summary>
    public string? TimeFormat { get; init; }

    /// <summary>The unit of times that are plain numbers, or of <see cref="Rate"/>.</summary>
    public string? TimeUnit { get; init; }

    /// <summary>The zone of times that name none.</summary>
    public string? TimeZone { get; init; }

    /// <summary>The step of the grid to put uneven times on, or "auto".</summary>
    public string? Resample { get; init; }

    /// <summary>The line that names the columns, from 1; or 0 if none does.</summary>
    public int? HeaderLine { get; init; }

    /// <summary>The column of a long table that tells its series apart.</summary>
    public string? Group { get; init; }

    /// <summary>The sheet of a workbook: a name, in any case, or a number from 1.</summary>
    public string? Sheet { get; init; }

    /// <summary>The first sample to keep: its number from 1, or its time.</summary>
    public string? From { get; init; }

    /// <summary>The last sample to keep.</summary>
    public string? To { get; init; }

    /// <summary>Keep one sample in this many.</summary>
    public int? Decimate { get; init; }

    /// <summary>"dmy" or "mdy", for dates like 01/02/2020.</summary>
    public string? DateOrder { get; init; }

    /// <summary>"point" or "comma", for numbers like 1,234.</summary>
    public string? DecimalMark { get; init; }

    /// <summary>Take the rows as evenly spaced and oldest first, whatever their times.</summary>
    public bool IgnoreTimes { get; init; }

    /// <summary>Whether the user says, with NaN, that no number stands for a missing value.</summary>
    public bool KeepsCodes => MissingValues.Contains("NaN", StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether the series may come out shorter than the file.</summary>
    public bool Shortens => From is not null || To is not null || Decimate > 1;

    /// <summary>Whether the user takes the file to have times, which may be uneven.</summary>
    public bool ExpectsTimes => Resample is not null;

    /// <summary><see cref="TimeUnit"/> in full and in the singular.</summary>
    public string? UnitOfTime => TimeUnits.OfOption(TimeUnit);

    /// <summary>Fits a message to these options. One that cannot go with them is advised in place of its rival, and a needless aside goes.</summary>
    public string Advised(string message)
    {
        Setting? Rival(string? advised) =>
            advised == Setting.Resample.Id
                ? (
                    Rate is not null ? Setting.Rate
                    : IgnoreTimes ? Setting.IgnoreTimes
                    : null
                )
            : Resample is not null && (advised == Setting.Rate.Id || advised == Setting.IgnoreTimes.Id)
                ? Setting.Resample
            : null;
        return string.Concat(
            Message
                .Parts(message, isOffered: id => id != Setting.TimeFormat.Id || TimeFormat is null)
                .Select(part => Message.Of([part]) + (Rival(part.Setting) is { } rival ? $" in place of {rival}" : ""))
        );
    }

    public void Check()
    {
        SettingsRules.Require(
            Rate is not { } rate || (double.IsFinite(rate) && rate > 0),
            $"{Setting.Rate} must be a positive number: the samples per unit of time."
        );
        SettingsRules.Require(
            Decimate is null or (>= 1 and <= 100_000),
            $"{Setting.Decimate} must be from 1 to 100000."
        );
        SettingsRules.Require(DateOrder is null or "dmy" or "mdy", $"{Setting.DateOrder} must be dmy or mdy.");
        SettingsRules.Require(DecimalMark is null or "point" or "comma", $"{Setting.Decimal} must be point or comma.");
        CheckTimes();
    }

    private void CheckTimes()
    {
        SettingsRules.Require(
            TimeUnit is null || UnitOfTime is not null,
            $"{Setting.TimeUnit} must be one of {TimeUnits.Names}."
        );
        SettingsRules.Require(
            Resample is null
                || Resample.Equals("auto", StringComparison.OrdinalIgnoreCase)
                || TimeUnits.Quantity(Resample)?.Amount > 0,
            $"{Setting.Resample} must be auto or a positive step, such as 0.5, 0.25s, 10min, 1d or 1month."
        );
        SettingsRules.Require(
            Resample is null || (Rate is null && !IgnoreTimes),
            $"{Setting.Resample} takes the rate from the times, so it cannot go with {Setting.Rate} or {Setting.IgnoreTimes}. To thin out even samples, use {Setting.Decimate}."
        );
        if (TimeFormat is not null && !NumberTimes.Describes(TimeFormat))
        {
            _ = new TimeFormat(TimeFormat);
        }

        SettingsRules.Require(
            TimeZone is null || Zones.Shows(TimeZone) is not null,
            $"{Setting.TimeZone} does not know {Wording.Quote(TimeZone ?? "")}. Give a name of the tz database such as Europe/Berlin or America/New_York, UTC, or an offset such as +01:00."
        );
    }
}
