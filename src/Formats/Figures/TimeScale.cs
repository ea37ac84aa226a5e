using System.Globalization;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Figures;

/// <summary>Places samples on an axis in the user's own times: dates, numbers, or failing those the sample's number.</summary>
internal sealed class TimeScale
{
    private readonly Func<int, double> _place;

    public TimeScale(TimeSeries series)
    {
        var times = series.Times;
        var unit = series.TimeUnit;
        var title = unit is null ? "time" : $"time ({unit}s)";
        if (times is not null && Rise(times, Number))
        {
            Axis = new Axis(unit == "year" ? "year" : title);
            _place = sample => Number(times[sample])!.Value;
        }
        else if (times is not null && Rise(times, Days))
        {
            Axis = new Axis("date", Dates: true);
            _place = sample => Days(times[sample])!.Value;
        }
        else if (series.Rate == 1 && unit is null)
        {
            Axis = new Axis("sample");
            _place = sample => sample + 1;
        }
        else
        {
            Axis = new Axis(times is null ? title : $"{title} after {times[0]}");
            _place = sample => sample / series.Rate;
        }

        Axis = Axis with { From = _place(0), To = _place(series.Values.Count - 1) };
    }

    public Axis Axis { get; }

    /// <summary>Samples count from 0.</summary>
    public double[] Of(params IEnumerable<int> samples) => [.. samples.Select(_place)];

    // Ages fall, and a clock starts again at midnight.
    private static bool Rise(IReadOnlyList<string> times, Func<string, double?> read)
    {
        var latest = double.NegativeInfinity;
        foreach (var time in times)
        {
            if (read(time) is not { } place || place < latest)
            {
                return false;
            }

            latest = place;
        }

        return read(times[0]) < latest;
    }

    private static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : null;

    private static double? Days(string text) =>
        DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? (double)time.Ticks / TimeSpan.TicksPerDay
            : null;
}
