using System.Text.RegularExpressions;
using SdeCluster.Inference.Cycles;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Preparing;

/// <summary>Finds the cycles of each spectrum's samples and takes them out, which leaves the noise for the chains.</summary>
internal static partial class CycleRemoval
{
    private const double DaysAYear = 365.2425;

    /// <summary>What is left is standardised again, so the floor of the likelihood is far below the noise however clean the cycles are.</summary>
    public static (CleanSeries Left, FittedCycle[] Cycles) From(CleanSeries clean, int[] cuts)
    {
        // Without this, the search would go on to find the patterns in a double's rounding.
        var dither = Math.Max(1e-11, 1e-15 * clean.Series.Values.Count);

        var random = new RandomStream(1);
        var left = Array.ConvertAll(clean.Prepared.Standardised, value => value + (dither * random.Normal()));
        List<FittedCycle> cycles = [];
        foreach (var (spectrum, range) in Extent.Between(cuts, left.Length).Index())
        {
            int[] missing = [.. clean.Gaps.In(range).ToArray().Select(t => t - range.Start)];
            var search = new MovingCycles(
                left[range.Start..range.End],
                missing,
                clean.Settings.Drifts,
                clean.Settings.Changes != ChangeMethod.Gaussian,
                clean.Progress.Cancellation
            );
            var (fit, logOdds) = search.Run(Known(clean, range.Length));
            var (found, drawn) = logOdds.Length > 0 ? FittedCycle.Of(fit, logOdds) : ([], []);
            Array.ForEach(drawn, cycle => cycle.AddTo(left.AsSpan(range.Start, range.Length), -1));
            var refuted = search.Refuted.Select(one =>
                FittedCycle.Of(one.Fit, [.. one.Fit.Cycles.Select(_ => Math.Min(one.LogOdds, 0))]).Cycles[^1]
            );
            cycles.AddRange(found.Concat(refuted).Select(cycle => cycle with { Spectrum = spectrum }));
        }

        if (!cycles.Exists(cycle => cycle.IsLikely))
        {
            return (clean, [.. cycles]);
        }

        var rest = PreparedSeries.Plain(clean.Gaps.Blank(left), largestBefore: 0).Filled();
        var deviation = rest.Amplitude(1);
        var prepared = clean.Prepared with
        {
            Standardised = rest.Standardised,
            MeanInDeviations = (clean.Prepared.MeanInDeviations / deviation) + rest.MeanInDeviations,
            LogVariance = clean.Prepared.LogVariance + rest.LogVariance,
            DitheredStep = clean.Prepared.DitheredStep / deviation,
        };
        var mean = clean.Mean is { } fitted && deviation < 2 * dither ? fitted with { IsNoiseless = true } : clean.Mean;
        return (
            clean with
            {
                Prepared = prepared,
                Mean = mean,
            },
            [.. cycles.Select(cycle => cycle.Times(1 / deviation))]
        );
    }

    // The user's periods, and those of the calendar that are not among them.
    private static List<Cycle> Known(CleanSeries clean, int length)
    {
        var rate = clean.Series.Rate;
        List<Cycle> known = [];
        void Add(double period, Fixing fixing, double fewest)
        {
            var frequency = 1 / (period * rate);
            if (
                frequency <= 0.5 + 1e-9
                && frequency * length >= fewest
                && known.TrueForAll(other => Math.Abs(other.Frequency - frequency) * length > Cycle.Resolution)
            )
            {
                known.Add(new Cycle(frequency, []) { Fixing = fixing });
            }
        }

        clean.Settings.Periods.ToList().ForEach(period => Add(period, Fixing.Given, 1));
        Array.ForEach(Calendar(clean.Series), period => Add(period, Fixing.Calendar, 2));
        return known;
    }

    // In the series' unit of time.
    private static double[] Calendar(TimeSeries series)
    {
        static double[] Of(double day) => [day, 7 * day, DaysAYear * day];
        return series.TimeUnit switch
        {
            "year" => [1],
            _ when series.Times is not [var first, ..] || !Date().IsMatch(first) => [],
            "second" => Of(86_400),
            "minute" => Of(1440),
            "hour" => Of(24),
            "day" => Of(1),
            "weekday" => [5, DaysAYear * 5 / 7],
            "week" => Of(1.0 / 7),
            "month" => [12],
            _ => [],
        };
    }

    [GeneratedRegex("^[0-9]{4}-")]
    private static partial Regex Date();
}
