using SdeCluster.Formats.Reading;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Sampling;

/// <summary>Puts observations on the even grid that they lie on, or resamples them to one.</summary>
internal static class Placement
{
    public static GridSeries Of(Observations observed, ReadOptions options, List<string> notes)
    {
        if (observed.Times.Length > 0)
        {
            return OfTimed(observed, options, notes);
        }

        var stated = new GridSeries(observed.Values, observed.Rate, observed.RateUnit) { Leading = observed.Leading };
        var even = GridRate.InWantedUnit(stated, options, notes);
        if (options.Resample is null)
        {
            return even;
        }

        double[] times = [.. Enumerable.Range(0, observed.Leading + observed.Count).Select(t => t / (even.Rate ?? 1))];
        var timed = observed.On(new NumberAxis(times, even.Unit, observed.Axis.Locate));
        return OfTimed(timed with { Rate = even.Rate, RateUnit = even.Unit }, options, notes);
    }

    private static GridSeries OfTimed(Observations rows, ReadOptions options, List<string> notes)
    {
        // Sample numbers count along the whole grid where there is one. Else only the rows that are kept need be even.
        var isCut = options.From is not null || options.To is not null;
        if (!isCut || options.Resample is null)
        {
            var noted = notes.Count;
            try
            {
                return Arrange(rows, options, notes);
            }
            catch (InvalidInputException) when (isCut)
            {
                notes.RemoveRange(noted, notes.Count - noted);
            }
        }

        return Arrange(Stretch.Cut(rows, options, notes), options, notes) with
        {
            IsCut = true,
        };
    }

    private static GridSeries Arrange(Observations rows, ReadOptions options, List<string> notes)
    {
        var samples = RepeatedTimes.Settle(rows, options, notes);
        if (samples.Count < 2)
        {
            return new GridSeries(samples.Values, rows.Rate, rows.RateUnit)
            {
                Time = _ => rows.Axis.TimeOf(samples.Rows[0]),
            };
        }

        var even = EvenSeries.Fit(samples);
        var isAuto = "auto".Equals(options.Resample, StringComparison.OrdinalIgnoreCase);
        GridSeries placed;
        if (options.Resample is null || (isAuto && even.IsExact))
        {
            placed = even.Place(samples, notes);
            GridRate.Compare(placed, rows, notes);
            if (isAuto)
            {
                notes.Add(
                    $"The times are already on an even grid, so {Setting.Resample.Is("auto")} left the values as they are."
                );
            }
        }
        else
        {
            placed = ResampledSeries.Place(samples.Where(samples.HasValue), options.Resample, notes);
        }

        return GridRate.InWantedUnit(placed, options, notes);
    }
}
