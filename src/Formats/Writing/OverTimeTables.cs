using SdeCluster.Inference.Results;

namespace SdeCluster.Formats.Writing;

/// <summary>The tables that run along time.</summary>
internal static class OverTimeTables
{
    /// <summary>It has no rows if there is no surface.</summary>
    public static ResultTable Spectra(TimeVaryingSpectrum? surface) =>
        new(
            "index,time,frequency,log_psd_mean,lower,upper",
            surface?.Index.SelectMany(
                (index, t) =>
                    surface.Frequency.Select(
                        (frequency, j) =>
                            new object?[]
                            {
                                index,
                                surface.Time?[t],
                                frequency,
                                surface.LogPsdMean[t][j],
                                surface.Lower[t][j],
                                surface.Upper[t][j],
                            }
                    )
            )
                ?? []
        );

    public static ResultTable Bands(TimeVaryingSpectrum surface) =>
        new(
            "band,index,time,power,lower,upper",
            surface.Bands.SelectMany(band =>
                surface.Index.Select(
                    (index, t) =>
                        new object?[]
                        {
                            band.Name,
                            index,
                            surface.Time?[t],
                            band.Power[t],
                            band.Lower[t],
                            band.Upper[t],
                        }
                )
            )
        );

    public static ResultTable Cycles(Fit fit) =>
        new(
            "segment,cycle,index,time,frequency,frequency_lower,frequency_upper,amplitude,amplitude_lower,amplitude_upper",
            fit.Segments.SelectMany(
                (segment, s) =>
                    (segment.Cycles ?? [])
                        .Where(cycle => cycle.Probability > 0.5)
                        .SelectMany((cycle, c) => Rows(segment, cycle).Select(row => (object?[])[s + 1, c + 1, .. row]))
            )
        );

    // A steady cycle has a row at each end of its segment.
    private static IEnumerable<object?[]> Rows(SegmentSpectrum segment, SegmentCycle cycle)
    {
        object?[] steady =
        [
            cycle.Frequency,
            cycle.FrequencyLower,
            cycle.FrequencyUpper,
            cycle.Amplitude,
            cycle.AmplitudeLower,
            cycle.AmplitudeUpper,
        ];
        return cycle.Track is not { } track
            ?
            [
                [segment.Start, segment.StartTime, .. steady],
                [segment.End, segment.EndTime, .. steady],
            ]
            : Enumerable
                .Range(0, track.Index.Count)
                .Where(i => track.Index[i] >= segment.Start && track.Index[i] <= segment.End)
                .Select(i =>
                    new object?[]
                    {
                        track.Index[i],
                        track.Time?[i],
                        track.Frequency[i],
                        track.FrequencyLower[i],
                        track.FrequencyUpper[i],
                        track.Amplitude[i],
                        track.AmplitudeLower[i],
                        track.AmplitudeUpper[i],
                    }
                );
    }
}
