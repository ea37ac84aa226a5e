using MathNet.Numerics.Statistics;
using SdeCluster.Formats.Reading;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Preparing;

namespace SdeCluster.Formats.Sampling;

/// <summary>Rows with rising times, and the even grid that they are on, if any.</summary>
internal sealed class EvenSeries
{
    /// <summary>Times further than this from the grid, in steps, get a note.</summary>
    private const double NotableDrift = 0.1;

    /// <summary>A slower stretch may count as gaps while no more than this share of the series is absent.</summary>
    private const double FewAbsent = 0.2;

    private const double IntervalCorrelation = 0.95;
    private const int FewestIntervals = 20;

    private readonly Observations samples;
    private readonly Scale scale;
    private readonly EvenGrid? grid;
    private readonly int fault;
    private readonly bool holdsIntervals;

    private EvenSeries(Observations samples)
    {
        this.samples = samples;
        scale = samples.Axis.ScaleOf(samples);
        (grid, fault) = EvenGrid.Fit(scale.Positions, 2 * samples.Values.Count(double.IsFinite));
        if (
            grid is not null
            && samples.Count < (1 - FewAbsent) * grid.Length
            && grid.FirstSlower() is > 0 and var slower
        )
        {
            grid = null;
            fault = slower;
        }

        holdsIntervals = HoldsIntervals();
        grid = holdsIntervals ? null : grid;
    }

    /// <summary>Whether the rows are on a grid so nearly that resampling them would gain nothing.</summary>
    public bool IsExact => grid is not null && !IsNotablyOff(grid) && grid.FirstSlower() < 0;

    /// <summary>Fits two or more rows. Those without a value are left out if they are off the grid of the others.</summary>
    public static EvenSeries Fit(Observations samples)
    {
        var all = new EvenSeries(samples);
        var valued = samples.Where(samples.HasValue);
        if (valued == samples || (all.grid is not null && 3 * valued.Count > 2 * samples.Count))
        {
            return all;
        }

        // A column that has a value in every other row, say, is a slower series and not one that is half missing.
        var fewer = new EvenSeries(valued);
        var isSlower = valued.Count >= FewestIntervals && fewer.grid?.Length < 0.75 * all.grid?.Length;
        return all.grid is null || isSlower ? fewer : all;
    }

    /// <exception cref="InvalidInputException">The rows are on no grid.</exception>
    public GridSeries Place(Observations all, List<string> notes)
    {
        if (grid is null)
        {
            throw new InvalidInputException(Refusal());
        }

        if (all.Count > samples.Count)
        {
            var empty = Array.FindIndex(all.Values, double.IsNaN);
            notes.Add(
                $"{Wording.Count(all.Count - samples.Count, "row")} had no value, such as {all.Locate(empty)}, so the other rows set the spacing."
            );
        }

        if (IsNotablyOff(grid))
        {
            notes.Add(
                $"The times lie up to {grid.Drift:0.0#} steps off an even grid, and were taken as even. {Setting.Resample.Is("auto")} corrects for that."
            );
        }

        if (grid.Length > samples.Count)
        {
            var first = Enumerable.Range(0, samples.Count).First(i => grid.Slots[i] != i);
            notes.Add(
                $"The file has no {(all.Count > samples.Count ? "value" : "row")} for {Wording.Count(grid.Length - samples.Count, "time")}, such as {TimeAt(grid, first).Label}. Absent times count as missing values."
            );
        }

        return new GridSeries(Fill(grid), grid.Rate, scale.Unit) { Time = slot => TimeAt(grid, slot) };
    }

    private static bool IsNotablyOff(EvenGrid grid) => grid.Drift > NotableDrift && !grid.IsRounded();

    private double[] Fill(EvenGrid grid)
    {
        if (grid.Length == samples.Count)
        {
            return samples.Values;
        }

        var values = new double[grid.Length];
        Array.Fill(values, double.NaN);
        for (var i = 0; i < samples.Count; i++)
        {
            values[grid.Slots[i]] = samples.Values[i];
        }

        return values;
    }

    /// <summary>A point of the grid without a row is timed between the rows on either side.</summary>
    private SampleTime TimeAt(EvenGrid grid, int slot)
    {
        var found = grid.Length == samples.Count ? slot : Array.BinarySearch(grid.Slots, slot);
        if (found >= 0)
        {
            return TimeOf(found);
        }

        var i = ~found - 1;
        var gap = scale.Positions[i + 1] - scale.Positions[i];
        var steps = grid.Slots[i + 1] - grid.Slots[i];
        return scale.TimeAt(samples.Rows[i], scale.Positions[i] + (gap * (slot - grid.Slots[i]) / steps));
    }

    private SampleTime TimeOf(int i) =>
        samples.Restamped
            ? samples.Axis.TimeAt(samples.Rows[i], samples.Times[i])
            : samples.Axis.TimeOf(samples.Rows[i]);

    /// <summary>Whether the values are the steps themselves or their rates, as with heart beats, so that the steps are no jitter.</summary>
    private bool HoldsIntervals()
    {
        const int MostCompared = 1000;
        var positions = scale.Positions;
        int[] rows = [.. Enumerable.Range(1, samples.Count - 1).Where(samples.HasValue).Take(MostCompared)];
        var steps = Array.ConvertAll(rows, i => positions[i] - positions[i - 1]);
        if (rows.Length < FewestIntervals || steps.DistinctBy(step => Math.Round(step / steps[0], 3)).Count() < 5)
        {
            return false;
        }

        bool Follows(int lag) =>
            Math.Abs(Correlation.Pearson(steps, rows.Select(i => samples.Values[i - lag]))) > IntervalCorrelation;
        return Follows(0) || Follows(1);
    }

    private string Refusal()
    {
        var anyway = $"To take the rows as evenly spaced anyway, add {Setting.IgnoreTimes}.";
        if (holdsIntervals)
        {
            return $"{samples.Locate(1)}: the sampling is uneven, since the values follow the intervals between the times, as those of heart beats do. "
                + $"Add {Setting.Resample.Is("auto")} to put them on an even grid. {anyway}";
        }

        var steps = Spacing.SomeSteps(scale.Positions);
        var usual = TimeUnits.Amount(Spacing.Quantile(steps, 0.5), scale.Unit);
        var hasGaps = scale.Positions[^1] - scale.Positions[0] > 2 * samples.Count * Spacing.Quantile(steps, 0.9);
        var coarser =
            hasGaps && ResamplingStep.Choose(samples.Times, ResamplingStep.Round) is null
                ? $"a long step for {Setting.Resample}"
                : $"{Setting.Resample.Is("auto")} for a coarser grid";
        var advice = hasGaps
            ? $"At most half of a series may be missing, so {FullStretch.Advice(samples)}; or add {coarser}."
            : $"Add {Setting.Resample.Is("auto")}, or {Setting.Resample} with a step, to put the values on an even grid; or keep an even stretch with {Setting.From} and {Setting.To}.";
        var format = samples.Axis is NumberAxis { Unit: null }
            ? Setting.IfOffered($" If the numbers are dates, give {Setting.TimeFormat}.")
            : "";
        return $"{samples.Locate(fault)}: the sampling is uneven, where {TimeOf(fault).Label} follows {TimeOf(fault - 1).Label} and the usual step is {usual}. {advice} {anyway}{format}";
    }
}
