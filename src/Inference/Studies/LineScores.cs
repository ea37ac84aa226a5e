using SdeCluster.Inference.Results;

namespace SdeCluster.Inference.Studies;

/// <summary>Compares the lines that a fit reports with those of the process.</summary>
internal static class LineScores
{
    /// <summary>Nothing for a fit that did not look for lines.</summary>
    /// <param name="fit">The estimate.</param>
    /// <param name="process">The truth.</param>
    /// <param name="rate">The series' rate, which the fit's frequencies carry.</param>
    public static Dictionary<Metric, double> Of(Fit fit, KnownProcess process, double rate)
    {
        Dictionary<Metric, double> scores = [];
        if (fit.Segments.Any(segment => segment.Lines is null))
        {
            return scores;
        }

        scores[Metric.Lines] = fit.Segments.Sum(segment => segment.Lines!.Count);
        scores[Metric.AnyLine] = scores[Metric.Lines] > 0 ? 1 : 0;
        if (process.Lines.Count == 0)
        {
            return scores;
        }

        var probes = process.Probes().ToList();
        var found = probes
            .SelectMany(probe =>
                Find(
                    process.Lines,
                    fit.Segments.First(segment => segment.End > probe.Sample).Lines!,
                    probe.Law,
                    process.Pieces[probe.Piece].Length,
                    rate
                )
            )
            .ToList();
        scores[Metric.LinesFound] = (double)found.Count / (probes.Count * process.Lines.Count);
        if (found.Count > 0)
        {
            scores[Metric.LineFrequencyError] = PeakDistances.Norm(found.Select(line => line.ErrorOverBound), 2);
            scores[Metric.LineCoverage] = found.Average(line => line.IsCovered ? 1 : 0);
        }

        return scores;
    }

    /// <summary>The Cramér-Rao bound on the standard deviation of a frequency: the root of 6 S(ν) / (π² A² n³).</summary>
    public static double LeastDeviation(KnownLine line, KnownSpectrum noise, int length) =>
        Math.Sqrt(6 * Math.Exp(noise.LogPsd(line.Frequency)) / Math.Pow(length, 3)) / (Math.PI * line.Amplitude);

    /// <summary>Pairs true lines with reported ones within a Fourier spacing, nearest first, and none of either twice.</summary>
    private static IEnumerable<FoundLine> Find(
        IReadOnlyList<KnownLine> lines,
        IReadOnlyList<SpectralLine> reported,
        KnownSpectrum noise,
        int length,
        double rate
    )
    {
        var pairs = lines
            .SelectMany(
                _ => reported,
                (line, estimate) =>
                    (Line: line, Estimate: estimate, Error: Math.Abs((estimate.Frequency / rate) - line.Frequency))
            )
            .Where(pair => pair.Error <= 1.0 / length)
            .OrderBy(pair => pair.Error)
            .ToList();
        while (pairs is [var (line, estimate, error), ..])
        {
            var frequency = line.Frequency * rate;
            var isCovered = estimate.FrequencyLower <= frequency && frequency <= estimate.FrequencyUpper;
            yield return new FoundLine(error / LeastDeviation(line, noise, length), isCovered);
            pairs.RemoveAll(pair => pair.Line == line || pair.Estimate == estimate);
        }
    }

    private sealed record FoundLine(double ErrorOverBound, bool IsCovered);
}
