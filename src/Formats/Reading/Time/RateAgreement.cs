namespace SdeCluster.Formats.Reading.Time;

/// <summary>Relates a file's times to the rate that its header or the user states.</summary>
internal static class RateAgreement
{
    /// <summary>The step that the user or the header states, in the unit of some times.</summary>
    public static double? Step(Observations stated, TimeAxis axis, ReadOptions options)
    {
        var (rate, unit) = options.Rate is null ? (stated.Rate, stated.RateUnit) : (options.Rate, options.UnitOfTime);
        return (TimeUnits.Seconds(unit) / TimeUnits.Seconds(axis.Unit) ?? (axis is NumberAxis ? 1 : null)) / rate;
    }

    /// <summary>Times without a unit take that of a stated rate: they are in it, or they count the samples.</summary>
    public static TimeAxis Scale(TimeAxis axis, Observations stated, List<string> notes)
    {
        var step = Math.Abs(Spacing.UsualStep(axis.Times));
        if (axis.Unit is not null || stated.Rate is not { } rate || step == 0 || axis is not NumberAxis numbers)
        {
            return axis;
        }

        if (Spacing.Fits(step, 1 / rate))
        {
            return numbers.In(stated.RateUnit);
        }

        // The times may be in another unit than the rate, such as milliseconds.
        var perUnit = step == 1 ? rate : Spacing.Roundest(step * rate, Spacing.StepTolerance / 4);
        if (step != 1)
        {
            notes.Add(
                $"The times have no unit, so the file's stated rate of {Wording.Rate(rate, stated.RateUnit)} sets their scale."
            );
        }

        var origin = axis.Times.Where(double.IsFinite).Min();
        var times = Array.ConvertAll(axis.Times, time => (time - origin) / perUnit);
        return new NumberAxis(times, stated.RateUnit, axis.Locate) { Fault = axis.Fault };
    }
}
