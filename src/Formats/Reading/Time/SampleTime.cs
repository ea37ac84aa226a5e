using System.Globalization;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>The time of one sample, with just the value that its label shows. The label is made only when it is asked for.</summary>
internal abstract class SampleTime
{
    /// <summary>A number, a clock or a date of ISO 8601.</summary>
    public abstract string Label { get; }

    /// <summary>The time that a label shows, or null if it shows none.</summary>
    public static SampleTime? Parse(string label) =>
        double.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number)
            ? new NumberTime(number, label)
        : IsoTime.IsClock(label) ? new ClockTime(Clocks.Seconds(label)!.Value, label)
        : IsoTime.ParseLabel(label) is { } moment ? DatedTime.Written(label, moment)
        : null;

    public abstract bool IsSameAs(SampleTime other);
}

/// <param name="number">The time.</param>
/// <param name="written">As the file has it, if that can be its label.</param>
internal sealed class NumberTime(double number, string? written = null) : SampleTime
{
    /// <summary>Enough to hide the rounding errors of a time that was computed, so that three steps of 0.1 make 0.3.</summary>
    private const int Digits = 14;

    public double Number => written is null ? Spacing.Round(number, Digits) : number;

    public override string Label => written ?? number.ToString($"G{Digits}", CultureInfo.InvariantCulture);

    public override bool IsSameAs(SampleTime other) => other is NumberTime time && time.Number == Number;
}

/// <param name="seconds">Since midnight.</param>
/// <param name="written">As the file has it, if that can be its label.</param>
internal sealed class ClockTime(double seconds, string? written = null) : SampleTime
{
    /// <summary>To the nanosecond, so that equal clocks are equal however their parts were added up.</summary>
    public double Seconds => Math.Round(seconds, 9);

    public long Ticks => (long)Math.Round(seconds * TimeSpan.TicksPerSecond);

    public override string Label =>
        written ?? new TimeOnly(Ticks).ToString("HH:mm:ss.FFFFFF", CultureInfo.InvariantCulture);

    public override bool IsSameAs(SampleTime other) => other is ClockTime time && time.Seconds == Seconds;
}

internal sealed class DatedTime : SampleTime
{
    private readonly string text;
    private readonly bool isWritten;

    private DatedTime(DateTimeOffset moment, string text, bool isWritten) =>
        (Moment, this.text, this.isWritten) = (moment, text, isWritten);

    /// <summary>A time whose label has no offset is taken as UTC.</summary>
    public DateTimeOffset Moment { get; }

    public override string Label => isWritten ? IsoTime.Label(text) : IsoTime.Like(text, Moment);

    /// <summary>Whether it stands for a whole month.</summary>
    public bool IsMonth => Label.Length < IsoTime.DateLength;

    public static DatedTime Written(string cell, DateTimeOffset moment) => new(moment, cell, isWritten: true);

    /// <summary>A moment to be shown in as much detail as another label has.</summary>
    public static DatedTime Like(string label, DateTimeOffset moment) =>
        new(IsoTime.HasOffset(label) ? moment : new(moment.DateTime, TimeSpan.Zero), label, isWritten: false);

    public override bool IsSameAs(SampleTime other) => other is DatedTime time && time.Moment == Moment;
}
