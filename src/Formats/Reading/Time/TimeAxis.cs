namespace SdeCluster.Formats.Reading.Time;

/// <summary>The time of each row of a file, as a number to compute with and as a label to show.</summary>
/// <param name="times">Numbers that grow with time. NaN for a row whose time cannot be read.</param>
/// <param name="unit">Their unit in the singular, if the file tells it.</param>
/// <param name="locate">Where a row's time is, for a message.</param>
internal abstract class TimeAxis(double[] times, string? unit, Func<int, string> locate)
{
    public double[] Times => times;

    public string? Unit => unit;

    /// <summary>Why a row has no time.</summary>
    public Func<int, string> Fault { get; set; } = _ => "the time is missing";

    public string Locate(int row) => locate(row);

    public abstract SampleTime TimeOf(int row);

    /// <summary>A time that has no row, in the style of a row near it.</summary>
    public abstract SampleTime TimeAt(int row, double time);

    /// <summary>The unit to give the rate of samples a step apart in, and how many of <see cref="Unit"/> it is.</summary>
    public virtual (string? Name, double Length) UnitFor(double step) => (unit, 1);

    /// <summary>The scale on which some samples are most likely to be even.</summary>
    public virtual Scale ScaleOf(Observations samples) => Elapsed(samples, Spacing.UsualStep(samples.Times));

    /// <summary>The scale of time that passes, in the unit that suits a step.</summary>
    public Scale Elapsed(Observations samples, double step)
    {
        var (name, length) = UnitFor(step);
        var positions = length == 1 ? samples.Times : Array.ConvertAll(samples.Times, time => time / length);
        return new Scale(positions, name, (row, position) => TimeAt(row, position * length));
    }
}

/// <summary>The times of some samples, as they are counted for the rate: in hours, say, or in calendar years.</summary>
/// <param name="Positions">A number for each sample.</param>
/// <param name="Unit">The unit of the numbers.</param>
/// <param name="TimeAt">The time of a position, in the style of a row near it.</param>
internal sealed record Scale(double[] Positions, string? Unit, Func<int, double, SampleTime> TimeAt);
