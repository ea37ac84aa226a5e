using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Lines;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;

namespace SdeCluster.Inference.Summaries;

/// <summary>Describes a line in the user's units. Frequencies are not rounded, since a clean line fixes a dozen digits.</summary>
internal sealed class LinePosterior
{
    private readonly Problem _problem;
    private readonly LineCluster _cluster;
    private readonly double _driftProbability;
    private readonly double _phase;
    private readonly (double Lower, double Median, double Upper) _frequency;

    private LinePosterior(Problem problem, LineCluster cluster, LineDrift drift, Sinusoid wave, int length)
    {
        _problem = problem;
        _cluster = cluster;
        _driftProbability = drift.Probability;

        var rate = problem.Series.Rate;
        var (lower, median, upper) = drift.Band();
        _frequency = (rate * lower, rate * median, rate * upper);
        _phase = Math.Atan2(-wave.Sine, wave.Cosine) - (Math.PI * median * (length - 1));
    }

    /// <summary>The segment's listed lines, strongest first.</summary>
    public static LinePosterior[] Of(Problem problem, SegmentPosterior segment, Residuals residuals)
    {
        var lines = segment.Lines.Listed;
        var waves = residuals.Whiten(lines.Select(line => MeanWave(problem, segment, line, residuals.Range)));
        var errors = residuals.BySample();
        var measured = lines.Zip(waves, (line, wave) =>
        {
            double[] frequencies = [.. line.Members.Select(member => member.Wave.Frequency)];
            return (frequencies, new DriftEvidence(errors, wave));
        });
        var drifts = LineDrift.Of(measured, segment.Range.Length);
        return
        [
            .. lines.Zip(drifts, (line, drift) =>
                new LinePosterior(
                    problem,
                    line,
                    drift,
                    MeanWave(problem, segment, line, segment.Range),
                    segment.Range.Length
                )
            ),
        ];
    }

    public SpectralLine Describe()
    {
        var amplitude = _cluster.Band(line => _problem.Prepared.Amplitude(line.Wave.Amplitude));
        return new SpectralLine
        {
            Frequency = _frequency.Median,
            FrequencyLower = _frequency.Lower,
            FrequencyUpper = _frequency.Upper,
            Period = 1 / _frequency.Median,
            PeriodLower = 1 / _frequency.Upper,
            PeriodUpper = 1 / _frequency.Lower,
            Amplitude = amplitude.Median,
            AmplitudeLower = amplitude.Lower,
            AmplitudeUpper = amplitude.Upper,
            Probability = Math.Round(_cluster.Probability, 4),
            DriftProbability = Math.Round(_driftProbability, 4),
            Phase = Math.IEEERemainder(_phase, 2 * Math.PI),
        };
    }

    /// <summary>As a peak of the spectrum of n samples, given that it is there.</summary>
    public Peak AsPeak(int n)
    {
        var offset = _problem.LogPsdOffset(_cluster.Frequency);
        var levels = _cluster.Band(line => line.LogPsd(n));
        var level = _cluster.Members.Average(line => line.LogPsd(n));
        return new Peak
        {
            Frequency = _frequency.Median,
            FrequencyLower = _frequency.Lower,
            FrequencyUpper = _frequency.Upper,
            Period = 1 / _frequency.Median,
            LogPsd = Math.Round(level + offset, 5),
            LogPsdLower = Math.Round(levels.Lower + offset, 5),
            LogPsdUpper = Math.Round(levels.Upper + offset, 5),
            Probability = Math.Round(_cluster.Probability, 4),
            Height = Math.Round(level - _cluster.Members.Average(line => line.LogBackground), 5),
            IsLine = true,
        };
    }

    /// <summary>With time counted from the middle of the range.</summary>
    public static Sinusoid MeanWave(Problem problem, SegmentPosterior segment, LineCluster cluster, Extent range)
    {
        var waves = cluster
            .Members.Select(line => line.Wave.Recentred(segment.Curves[line.Draw].Extent(problem), range))
            .ToList();
        return new Sinusoid(cluster.Frequency, waves.Average(wave => wave.Cosine), waves.Average(wave => wave.Sine));
    }
}
