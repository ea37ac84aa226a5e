using System.Globalization;
using SdeCluster.Formats.Reading.Columns;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Sources;

/// <summary>The numbered channels of a binary file.</summary>
/// <param name="length">Samples in a channel.</param>
/// <param name="channels">How many there are.</param>
/// <param name="sample">The value at a time and a channel, both from 0.</param>
/// <param name="rate">Samples a second, if the file says. If not, an evenly rising first channel gives the times.</param>
internal sealed class Recording(int length, int channels, Func<int, int, double> sample, double? rate) : ISeriesSource
{
    private readonly bool timed =
        rate is null
        && channels > 1
        && length > 2
        && sample(1, 0) > sample(0, 0)
        && Spacing.IsMostlyEven([.. Enumerable.Range(0, Math.Min(length, 1000)).Select(t => sample(t, 0))]);

    public IReadOnlyList<int> Candidates => [.. Enumerable.Range(1, channels).Skip(timed ? 1 : 0)];

    public RawSeries Extract(ReadOptions options, List<string> notes)
    {
        var number = Choose(options.Column);
        var place = $"channel {number}";
        if (length > (options.Shortens ? Limits.MostCells : Limits.MostRows))
        {
            throw new InvalidInputException(
                $"the recording has {length} samples, which is past the limit. Use --from, --to or --decimate, on at most {Limits.MostCells} samples."
            );
        }

        var values = Channel(number - 1, 0..length);
        if (Array.FindIndex(values, double.IsInfinity) is >= 0 and var infinite)
        {
            throw new InvalidInputException(
                $"sample {infinite + 1} of {place} is infinite. Replace it with a finite value or NaN."
            );
        }

        new MissingCodes(options).Clear(values);
        var series = new RawSeries(values, place, number, Name: null, Trimmed: 0);
        if (rate is not null)
        {
            return Timeline.Even(series with { Rate = rate, Unit = "second" }, options, notes);
        }

        Sentinels.Check(values, t => $"sample {t + 1} of {place}", options, notes);
        return timed
            ? Timeline.OfNumbers(
                series,
                Channel(0, 0..length),
                unit: null,
                t => $"sample {t + 1} of channel 1",
                options,
                notes
            )
            : Timeline.Even(series, options, notes);
    }

    private double[] Channel(int channel, Range rows) =>
        [.. Enumerable.Range(rows.Start.Value, rows.End.Value - rows.Start.Value).Select(t => sample(t, channel))];

    private int Choose(string? wanted)
    {
        var number = wanted?.Trim().ToUpperInvariant() switch
        {
            null => Candidates is [var only] ? only : 0,
            "LEFT" => 1,
            "RIGHT" => 2,
            var text => int.TryParse(text, CultureInfo.InvariantCulture, out var parsed) ? parsed : 0,
        };
        return Candidates.Contains(number)
            ? number
            : throw new InvalidInputException(
                $"the file has data in {Wording.Count(Candidates.Count, "channel")}. Give --column a number from {Candidates[0]} to {channels}, or all."
            );
    }
}
