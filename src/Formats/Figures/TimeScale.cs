using System.Globalization;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Figures;

/// <summary>Places samples on an axis in the user's own times: dates, numbers, or failing those the sample's number.</summary>
internal sealed class TimeScale
{
    private readonly Func<int, double> _place;

    public TimeScale(TimeSeries series)
    {
        var (times, unit) = (series.Times, series.TimeUnit);
        if (times is not null && times.All(time => Number(time) is not null))
        {
            (Axis, _place) = (
                new(
                    unit is null ? "time"
                    : unit == "year" ? "year"
                    : $"time ({unit}s)"
                ),
                sample => Number(times[sample])!.Value
            );
        }
        else if (times is not null && times.All(time => Days(time) is not null))
        {
            (Axis, _place) = (new("date", Dates: true), sample => Days(times[sample])!.Value);
        }
        else
        {
            (Axis, _place) =
                series.Rate == 1 && unit is null
                    ? (new Axis("sample"), sample => sample + 1)
                    : (
                        new Axis(unit is null ? "time" : $"time ({unit}s)"),
                        (Func<int, double>)(sample => sample / series.Rate)
                    );
        }

        Axis = Axis with { From = _place(0), To = _place(series.Values.Count - 1) };
    }

    public Axis Axis { get; }

    /// <summary>Samples count from 0.</summary>
    public double[] Of(params IEnumerable<int> samples) => [.. samples.Select(_place)];

    private static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : null;

    private static double? Days(string text) =>
        DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? (double)time.Ticks / TimeSpan.TicksPerDay
            : null;
}
