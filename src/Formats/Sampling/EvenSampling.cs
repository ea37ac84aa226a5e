using SdeCluster.Formats.Reading;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Formats.Sampling;

/// <summary>Makes an evenly sampled series of observations: put them on a grid, cut a stretch, decimate.</summary>
internal static class EvenSampling
{
    /// <returns>The series, with its <see cref="SeriesReading.Inside"/> and <see cref="SeriesReading.Leading"/>.</returns>
    public static (TimeSeries Series, int Inside, int Leading) Of(
        Observations observed,
        ReadOptions options,
        List<string> notes
    )
    {
        var grid = Refusals.Prefaced(observed.Preface, () => Placement.Of(observed, options, notes));
        GridRate.NoteRemarks(grid, observed, options, notes);
        grid = Stretch.Cut(grid, options, notes);

        var values = grid.Values;
        var inside = values.Count(double.IsNaN);
        var factor = options.Decimate ?? 1;
        Check(values.Length, inside, factor, observed.Place);
        if (inside > 0)
        {
            notes.Add($"The series has {Wording.Count(inside, "missing value")} inside it, of {values.Length}.");
        }

        var (rate, unit) = GridRate.Final(grid, options, notes);
        if (factor > 1)
        {
            values = Decimation.Apply(values, factor);
            notes.Add($"Kept 1 sample in {factor}, after a low-pass filter.");
        }

        var series = new TimeSeries(values, rate / factor)
        {
            TimeUnit = unit,
            TrustedFrequency = grid.TrustedUpTo * rate < 0.5 * rate / factor ? grid.TrustedUpTo * rate : null,
            Times = grid.Time is { } time
                ? new TimeLabels([.. Enumerable.Range(0, values.Length).Select(t => time(t * factor))])
                : null,
        };
        return (series, inside, (grid.Leading + (factor / 2)) / factor);
    }

    private static void Check(int count, int missing, int factor, string place)
    {
        SettingsRules.Require(
            2 * missing <= count,
            $"{missing} of the {count} values of {place} are missing, and at most half may be. "
                + $"Keep a fuller stretch with {Setting.From} and {Setting.To}, or add {Setting.Resample.Is("auto")} for a coarser grid."
        );
        var length = ((count - 1) / factor) + 1;
        SettingsRules.Require(
            length <= SettingsRules.LongestSeries,
            $"the series has {length} values, and the limit is {SettingsRules.LongestSeries}. Use {Setting.From} and {Setting.To}, or {Setting.Decimate}."
        );
        SettingsRules.Require(
            factor == 1 || length > 1,
            $"{Setting.Decimate.Is(factor)} leaves one of the {count} values. Use a smaller factor."
        );
    }
}
