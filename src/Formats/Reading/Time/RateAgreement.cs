using SdeCluster.Formats.Reading.Sources;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>Reconciles the rate that times give with the one that a file's header states, and with the options.</summary>
internal static class RateAgreement
{
    /// <summary>Rates that differ by less than this share agree.</summary>
    private const double Agrees = 0.01;

    /// <summary>The step that the user or the header states, in the unit of some times.</summary>
    public static double? Step(RawSeries stated, TimeAxis axis, ReadOptions options)
    {
        var (rate, unit) = options.Rate is null ? (stated.Rate, stated.Unit) : (options.Rate, options.UnitOfTime);
        return (TimeUnits.Seconds(unit) / TimeUnits.Seconds(axis.Unit) ?? (axis is NumberAxis ? 1 : null)) / rate;
    }

    /// <summary>Times without a unit take that of a stated rate: they are in it, or they count the samples.</summary>
    public static TimeAxis Scale(TimeAxis axis, RawSeries stated, List<string> notes)
    {
        var step = Math.Abs(Spacing.UsualStep(axis.Times));
        if (axis.Unit is not null || stated.Rate is not { } rate || step == 0 || axis is not NumberAxis numbers)
        {
            return axis;
        }

        if (Spacing.Fits(step, 1 / rate))
        {
            return numbers.In(stated.Unit);
        }

        // The times may be in another unit than the rate, such as milliseconds.
        var perUnit = step == 1 ? rate : Spacing.Roundest(step * rate, Spacing.StepTolerance / 4);
        if (step != 1)
        {
            notes.Add(
                $"The times have no unit, so the file's stated rate of {Wording.Rate(rate, stated.Unit)} sets their scale."
            );
        }

        var origin = axis.Times.Where(double.IsFinite).Min();
        var times = Array.ConvertAll(axis.Times, time => (time - origin) / perUnit);
        return new NumberAxis(times, stated.Unit, axis.Locate) { Fault = axis.Fault };
    }

    /// <summary>Says so if the times of a series contradict the rate that its file states.</summary>
    public static void Compare(RawSeries placed, RawSeries stated, List<string> notes)
    {
        var expected = stated.Rate * (TimeUnits.Seconds(placed.Unit) / TimeUnits.Seconds(stated.Unit) ?? 1);
        if (expected is not null && placed.Rate is { } rate && Math.Abs((rate / expected.Value) - 1) > Agrees)
        {
            notes.Add(
                $"The file states a rate of {Wording.Rate(stated.Rate!.Value, stated.Unit)}, but its times give {Wording.Rate(rate, placed.Unit)}, which is used. {Setting.IgnoreTimes} uses the stated rate."
            );
        }
    }

    /// <summary>Gives the rate in the unit of <see cref="Setting.TimeUnit"/>.</summary>
    public static RawSeries InWantedUnit(RawSeries series, ReadOptions options, List<string> notes)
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
        notes.Add($"{Setting.Rate} replaces the rate that the file gives, {Wording.Rate(own.Value, unit)}.");
        return series.Times is [var first, ..] && Tables.Cell.IsNumber(first) ? result with { Times = null } : result;
    }
}
