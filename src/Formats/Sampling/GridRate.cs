using SdeCluster.Formats.Reading;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Sampling;

/// <summary>Reconciles the rate of a grid with the one that its file states, and with the one that the user gives.</summary>
internal static class GridRate
{
    /// <summary>Rates that differ by less than this share agree.</summary>
    private const double Agrees = 0.01;

    /// <summary>Says so if the times of a series contradict the rate that its file states.</summary>
    public static void Compare(GridSeries placed, Observations stated, List<string> notes)
    {
        var expected = stated.Rate * (TimeUnits.Seconds(placed.Unit) / TimeUnits.Seconds(stated.RateUnit) ?? 1);
        if (expected is not null && placed.Rate is { } rate && Math.Abs((rate / expected.Value) - 1) > Agrees)
        {
            notes.Add(
                $"The file states a rate of {Wording.Rate(stated.Rate!.Value, stated.RateUnit)}, but its times give {Wording.Rate(rate, placed.Unit)}, which is used. {Setting.IgnoreTimes} uses the stated rate."
            );
        }
    }

    /// <summary>Gives the rate in the unit of <see cref="Setting.TimeUnit"/>.</summary>
    public static GridSeries InWantedUnit(GridSeries series, ReadOptions options, List<string> notes)
    {
        if (options.UnitOfTime is not { } unit)
        {
            return series;
        }

        var own = series.Rate * (TimeUnits.Seconds(unit) / TimeUnits.Seconds(series.Unit) ?? 1);
        var result = series with { Rate = options.Rate ?? own, Unit = unit };
        if (options.Rate is not { } given || own is null || Math.Abs((given / own.Value) - 1) <= Agrees)
        {
            return result;
        }

        // Numbers that disagree with the rate are not in its unit, so they cannot label the samples.
        notes.Add(Replaced(own.Value, unit));
        return series.Time?.Invoke(0) is NumberTime ? result with { Time = null } : result;
    }

    /// <summary>Says what came of the rates that a table's comments or titles state.</summary>
    public static void NoteRemarks(GridSeries placed, Observations observed, ReadOptions options, List<string> notes)
    {
        if (options.Rate is null && observed.RateRemarks is [var one, var other, ..] && placed.Unit is null)
        {
            notes.Add(
                $"The file states several rates, such as {Wording.Quote(one.Text)} and {Wording.Quote(other.Text)}, and none was used. Give the right one with {Setting.Rate}."
            );
        }
        else if (options.Rate is null && observed.RateRemarks is [var stated] && placed.Rate == stated.Rate)
        {
            var assumed =
                stated.UnitAssumed && observed.RateUnit is not null
                    ? $" It names no unit, and {Setting.TimeUnit} gives another."
                    : "";
            notes.Add(
                $"Line {stated.Line} states the rate: {Wording.Quote(stated.Text)} was read as {Wording.Rate(stated.Rate, placed.Unit)}.{assumed}"
            );
        }
    }

    /// <summary>The user's rate, or else the grid's, with its unit.</summary>
    public static (double Rate, string? Unit) Final(GridSeries series, ReadOptions options, List<string> notes)
    {
        // A different rate is per some other unit of time, which the user has not named.
        var overridden = options.Rate is { } given && series.Rate is { } own && Math.Abs((given / own) - 1) > 1e-3;
        if (overridden && (series.Unit is not null || series.Rate != 1))
        {
            notes.Add(Replaced(series.Rate ?? 1, series.Unit));
        }

        return (options.Rate ?? series.Rate ?? 1, overridden ? null : series.Unit);
    }

    private static string Replaced(double rate, string? unit) =>
        $"{Setting.Rate} replaces the rate that the file gives, {Wording.Rate(rate, unit)}.";
}
