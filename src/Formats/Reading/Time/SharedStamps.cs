namespace SdeCluster.Formats.Reading.Time;

/// <summary>Spreads out rows that share a stamp because the clock is coarser than the sampling, or stamps whole packets.</summary>
internal static class SharedStamps
{
    /// <summary>Rows that share an hour or a day are as likely to be replicates, or several series.</summary>
    private const double CoarsestClock = TimeUnits.Minute;

    /// <summary>How far the mean step may be from a stated one, as a share of it, and still confirm it.</summary>
    private const double Confirms = 0.02;

    /// <summary>Packets may arrive this many of their usual intervals early or late.</summary>
    private const double PacketJitter = 4;

    private const double Gap = 1.5;

    /// <summary>Sorted samples with a time each; or null, if these do not look like an instrument's stamps.</summary>
    public static Observations? Spread(Observations samples, double? statedStep, List<string> notes)
    {
        var times = samples.Times;
        int[] starts = [.. Enumerable.Range(0, samples.Count).Where(i => i == 0 || times[i] != times[i - 1])];
        var stamps = Array.ConvertAll(starts, start => times[start]);
        var tick = Spacing.UsualStep(stamps);
        var isClock = tick * TimeUnits.Seconds(samples.Axis.Unit) <= Gap * CoarsestClock;
        if (starts.Length < 4 || !(isClock || statedStep is not null))
        {
            return null;
        }

        // The first and last stamps may have only some of their rows, so the step is measured between them.
        var span = stamps[^1] - stamps[1];
        var step = span / (starts[^1] - starts[1]);
        var lags = starts.Skip(1).Select(start => times[start] - (step * start));
        var wander = lags.Max() - lags.Min();
        var isTicking = Spacing.SomeSteps(stamps).TrueForAll(gap => Spacing.Fits(gap, tick * Math.Round(gap / tick)));
        var isEven = wander <= (isTicking ? Gap * step : PacketJitter * tick);
        if (isEven)
        {
            var isConfirmed = Math.Abs((statedStep / step) - 1 ?? 1) <= Confirms + (wander / span);
            step = isConfirmed ? statedStep!.Value : 1 / Spacing.Roundest(1 / step, Math.Max(wander / span, 1e-6));
        }

        var (unit, length) = samples.Axis.UnitFor(step);
        notes.Add(
            $"About {Wording.Number(Math.Round(tick / step, 1))} rows share each time, so they were spread evenly "
                + (isEven ? $"at {Wording.Rate(length / step, unit)}." : "up to the next time.")
        );
        return samples with
        {
            Times = isEven
                ? [.. Enumerable.Range(0, samples.Count).Select(i => stamps[1] + (step * (i - starts[1])))]
                : WithinEach(times, starts, tick),
            Restamped = true,
        };
    }

    private static double[] WithinEach(double[] times, int[] starts, double tick)
    {
        int End(int stamp) => stamp + 1 < starts.Length ? starts[stamp + 1] : times.Length;
        var usualCount = Spacing.UsualStep(Array.ConvertAll(starts, start => (double)start));
        var spread = new double[times.Length];
        for (var stamp = 0; stamp < starts.Length; stamp++)
        {
            var start = starts[stamp];
            var count = End(stamp) - start;
            var followsGap = stamp == 0 || times[start] - times[start - 1] > Gap * tick;
            var room = End(stamp) < times.Length ? times[End(stamp)] - times[start] : double.PositiveInfinity;
            var precedesGap = room > Gap * tick;

            // Beside a gap a stamp may have only its first or its last rows.
            var step = (precedesGap ? tick : room) / (followsGap || precedesGap ? Math.Max(count, usualCount) : count);
            var first = followsGap && !precedesGap ? times[start] + room - (count * step) : times[start];
            for (var i = 0; i < count; i++)
            {
                spread[start + i] = first + (i * step);
            }
        }

        return spread;
    }
}
