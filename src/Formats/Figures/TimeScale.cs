using SdeCluster.Formats.Reading.Time;
using SdeCluster.Formats.Sampling;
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
        if (TimeLabels.TimesOf(times) is [var first, ..] known && Places(known) is { } places)
        {
            Axis = first switch
            {
                NumberTime => new Axis(unit == "year" ? "year" : title),
                ClockTime => new Axis("time of day", Dates: true, HidesDay: true),
                _ => new Axis("date", Dates: true),
            };
            _place = sample => places[sample];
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

    /// <summary>Null unless the times are of one kind and rise. Ages fall, and a clock starts again at midnight.</summary>
    private static double[]? Places(SampleTime[] times)
    {
        var places = Array.ConvertAll(times, time => time switch
            {
                _ when time.GetType() != times[0].GetType() => double.NaN,
                NumberTime number => number.Number,
                DatedTime date => Days(date.Moment.Ticks),
                ClockTime { Ticks: < TimeSpan.TicksPerDay } clock => Days(DateTime.UnixEpoch.Ticks + clock.Ticks),
                _ => double.NaN,
            });
        return places[0] < places[^1] && places.Zip(places.Skip(1)).All(pair => pair.First <= pair.Second)
            ? places
            : null;
    }

    private static double Days(long ticks) => (double)ticks / TimeSpan.TicksPerDay;
}
