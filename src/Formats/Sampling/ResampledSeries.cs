using SdeCluster.Formats.Reading;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Preparing;

namespace SdeCluster.Formats.Sampling;

/// <summary>Does what <see cref="Setting.Resample"/> asks, in the user's units, and says how far to trust the result.</summary>
internal static class ResampledSeries
{
    /// <summary>The frequency up to which <see cref="Decimation"/> changes nothing, in cycles a new sample.</summary>
    private const double Passband = 0.455;

    /// <summary>A step a little short of some sparse steps still averages that many.</summary>
    private const double Nearly = 1.03;

    /// <param name="samples">Two or more, with rising times and no missing values.</param>
    /// <param name="wanted">A step, or "auto".</param>
    /// <param name="notes">Is told what was done.</param>
    public static GridSeries Place(Observations samples, string wanted, List<string> notes)
    {
        var given = TimeUnits.Quantity(wanted);
        var finest = ResamplingStep.Choose(samples.Times, step => Round(step, samples.Axis));
        var step = given is var (amount, unit)
            ? InAxisUnit(amount, unit, samples)
            : finest
                ?? throw new InvalidInputException(
                    $"{Setting.Resample.Is("auto")} finds no step that fills half of a grid. Instead, {FullStretch.Advice(samples)}."
                );

        // A longer step than the sparse parts need is reached through a finer grid, so that it averages alike everywhere.
        var factor = (int)Math.Clamp(Math.Floor(Nearly * step / finest ?? 1), 1, samples.Count);
        var months = samples.Axis is DateAxis && given?.Unit is "month" or "year";
        var scale = months ? ((DateAxis)samples.Axis).Years(samples) : samples.Axis.Elapsed(samples, step);
        step /= months ? TimeUnits.Year : samples.Axis.UnitFor(step).Length;
        var grid = Grid(scale.Positions, step, factor, months);
        Check(grid, factor, samples, scale, finest);

        var fine = Resampling.Apply(scale.Positions, samples.Values, grid);
        var dither = ResamplingDither.Deviation(fine);
        var values = dither is null ? fine.Values : ResamplingDither.Add(fine.Values, dither.Value);
        values = factor == 1 ? values : Decimation.Apply(values, factor);
        var first = Array.FindIndex(values, double.IsFinite);
        values =
            first < 0
                ? throw TooEmpty(samples, finest)
                : values[first..(Array.FindLastIndex(values, double.IsFinite) + 1)];
        var trusted = factor == 1 ? fine.TrustedUpTo : Math.Min(factor * fine.TrustedUpTo, Passband);
        notes.Add(Account(samples.Count, values, TimeUnits.Amount(step, scale.Unit), fine.Used, factor));
        notes.Add(Trust(trusted / step, scale.Unit, trusted < 0.5));
        if (dither is { } deviation)
        {
            notes.Add(
                $"The series is cleaner than it can be resampled, so white noise of deviation {deviation / Math.Sqrt(factor):G2} was added. "
                    + "The errors of resampling would otherwise pass for changes. The floor of the spectrum is that noise."
            );
        }

        return new GridSeries(values, Spacing.Roundest(1 / step, 0), scale.Unit)
        {
            Time = t => TimeAt(samples, scale, grid.Time((first + t) * factor)),
            TrustedUpTo = trusted,
        };
    }

    private static double Round(double step, TimeAxis axis)
    {
        if (axis is NumberAxis)
        {
            return ResamplingStep.Round(step);
        }

        var length = TimeUnits.ForStep(step).Seconds;
        return length * ResamplingStep.Round(Math.Max(step / length, length > 1 ? 1 : 0));
    }

    private static double InAxisUnit(double amount, string? unit, Observations samples)
    {
        if (unit is null)
        {
            return amount * samples.Axis.UnitFor(Spacing.UsualStep(samples.Times)).Length;
        }

        return amount * TimeUnits.Seconds(unit) / TimeUnits.Seconds(samples.Axis.Unit)
            ?? throw new InvalidInputException(
                $"{Setting.Resample} is given in {unit}s, but the times have no unit. Add {Setting.TimeUnit}, or give the step as a plain number."
            );
    }

    /// <summary>The grid to resample to, of which one time in a factor is kept.</summary>
    private static ResamplingGrid Grid(double[] positions, double step, int factor, bool months)
    {
        if (factor == 1 && !months)
        {
            return ResamplingGrid.Over(positions, step);
        }

        // Months and years are estimated at their middles, unless the samples keep to another part of them.
        var through = months ? step / 2 : 0;
        if (factor == 1)
        {
            var phased = ResamplingGrid.Over(Array.ConvertAll(positions, position => position - through), step);
            return ResamplingGrid.Through(phased.Start + through, positions, step);
        }

        var fine = step / factor;
        var start = through + (step * Math.Ceiling((positions[0] - (fine / 2) - through) / step));
        var grid = new ResamplingGrid(start, fine, 0);
        return grid with { Size = grid.CellOf(positions[^1]) + 1 };
    }

    private static void Check(ResamplingGrid grid, int factor, Observations samples, Scale scale, double? finest)
    {
        if (grid.Size <= factor)
        {
            var span = TimeUnits.Amount(scale.Positions[^1] - scale.Positions[0], scale.Unit);
            throw new InvalidInputException(
                $"{Setting.Resample} leaves fewer than two values, since the series lasts {span}. Give a shorter step, or auto."
            );
        }

        // This bounds the grid before it is allocated. A finer grid than the result's is checked again at the end.
        if (!(grid.EmptyShare(scale.Positions) <= (factor == 1 ? 0.5 : 0.75)))
        {
            throw TooEmpty(samples, finest);
        }
    }

    private static InvalidInputException TooEmpty(Observations samples, double? finest)
    {
        var cause = $"{Setting.Resample} leaves more than half of the grid empty, and at most half may be missing.";
        if (finest is not { } step)
        {
            return new InvalidInputException($"{cause} Give a longer step, or {FullStretch.Advice(samples)}.");
        }

        var (unit, length) = samples.Axis.UnitFor(step);
        return new InvalidInputException(
            $"{cause} Use {Setting.Resample.Is("auto")}, which takes a step of {TimeUnits.Amount(step / length, unit)}, or keep a denser stretch with {Setting.From} and {Setting.To}."
        );
    }

    /// <summary>In the style of the last row that is not after it.</summary>
    private static SampleTime TimeAt(Observations samples, Scale scale, double position)
    {
        var found = Array.BinarySearch(scale.Positions, position);
        return scale.TimeAt(samples.Rows[found >= 0 ? found : Math.Max(~found - 1, 0)], position);
    }

    private static string Account(int count, double[] values, string step, int used, int factor)
    {
        var filter = factor > 1 ? ", after a low-pass filter" : "";
        var unused =
            used < count
                ? $" That uses {used} of them, as many from each step, so that the noise does not change with the sampling."
                : "";
        return $"Resampled {Wording.Count(count, "value")} to {values.Length} at a step of {step}{filter}.{unused}";
    }

    private static string Trust(double frequency, string? unit, bool isLimited)
    {
        var cycles =
            $"{TimeUnits.Amount(frequency, null)} {(unit is "second" ? "Hz" : $"cycles per {unit ?? "unit of time"}")}";
        var beyond = isLimited
            ? "Above that, resampling damps the spectrum and may add aliases."
            : "That is the highest frequency of the grid.";
        return $"The spectrum can be trusted up to {cycles}, or periods of {TimeUnits.Amount(1 / frequency, unit)} and longer. {beyond}";
    }
}
