using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Summaries;

/// <summary>Describes a line in the user's units. Frequencies are not rounded, since a clean line fixes a dozen digits.</summary>
internal static class LinePosterior
{
    public static SpectralLine Describe(Analysis analysis, LineCluster cluster)
    {
        var frequency = cluster.Band(line => line.Wave.Frequency * analysis.Series.Rate);
        var amplitude = cluster.Band(line => analysis.Prepared.Amplitude(line.Wave.Amplitude));
        return new SpectralLine
        {
            Frequency = frequency.Median,
            FrequencyLower = frequency.Lower,
            FrequencyUpper = frequency.Upper,
            Period = 1 / frequency.Median,
            PeriodLower = 1 / frequency.Upper,
            PeriodUpper = 1 / frequency.Lower,
            Amplitude = amplitude.Median,
            AmplitudeLower = amplitude.Lower,
            AmplitudeUpper = amplitude.Upper,
            Probability = Math.Round(cluster.Probability, 4),
        };
    }

    /// <summary>As a peak of the spectrum of n samples, given that it is there.</summary>
    public static Peak AsPeak(Analysis analysis, LineCluster cluster, int n)
    {
        var frequency = cluster.Band(line => line.Wave.Frequency * analysis.Series.Rate);
        var offset = analysis.LogPsdOffset(cluster.Frequency);
        var levels = cluster.Band(line => line.LogPsd(n));
        var level = cluster.Members.Average(line => line.LogPsd(n));
        return new Peak
        {
            Frequency = frequency.Median,
            FrequencyLower = frequency.Lower,
            FrequencyUpper = frequency.Upper,
            Period = 1 / frequency.Median,
            LogPsd = Math.Round(level + offset, 5),
            LogPsdLower = Math.Round(levels.Lower + offset, 5),
            LogPsdUpper = Math.Round(levels.Upper + offset, 5),
            Probability = Math.Round(cluster.Probability, 4),
            Height = Math.Round(level - cluster.Members.Average(line => line.LogBackground), 5),
            IsLine = true,
        };
    }
}
