using SdeCluster.Inference.Summaries;

namespace SdeCluster.Inference.Studies;

/// <summary>The measures of an estimate against a known process. They are stored by name.</summary>
internal enum Metric
{
    Rmse,
    Mae,
    Wasserstein,
    PeakFrequencyError,
    PeakAmplitudeError,

    /// <summary>1 if the proximity matching criterion holds, else 0.</summary>
    ProximityMatched,
    MatchedFrequencyDistance,
    MatchedAmplitudeDistance,
    FrequencySemiMetric,
    AmplitudeSemiMetric,

    /// <summary>The share of frequencies at which the 95% band holds the truth.</summary>
    Coverage,

    /// <summary>The most probable number of segments.</summary>
    Segments,

    /// <summary>1 if that is the true number, else 0.</summary>
    SegmentsRight,

    /// <summary>The mean distance from each true change to the nearest estimated one, in samples.</summary>
    ChangePointError,

    /// <summary>The share of true changes inside the 95% interval of the nearest estimated one.</summary>
    ChangePointCoverage,

    /// <summary>The spline's M.</summary>
    Bases,

    /// <summary>The number of lines reported, over all segments.</summary>
    Lines,

    /// <summary>1 if any is, else 0.</summary>
    AnyLine,

    /// <summary>The share of true lines that have a reported one within a Fourier spacing.</summary>
    LinesFound,

    /// <summary>The root mean square of a found line's error in frequency over its Cramér-Rao deviation, over replicates too.</summary>
    LineFrequencyError,

    /// <summary>The share of found lines whose 95% interval holds the true frequency.</summary>
    LineCoverage,

    /// <summary>The mean squared error of the log PSD over all the times and inner frequencies of the spectrum over time.</summary>
    MseOverTime,

    /// <summary>The share of those at which its 95% band holds the truth.</summary>
    CoverageOverTime,

    /// <summary>1 if a gradual change is reported, else 0.</summary>
    AnyGradual,

    /// <summary>1 if an abrupt one is, else 0.</summary>
    AnyCut,
}

/// <summary>An estimated log spectrum, with its band if it has one.</summary>
internal sealed record EstimatedCurve(
    IReadOnlyList<double> Frequency,
    IReadOnlyList<double> LogPsd,
    IReadOnlyList<double>? Lower = null,
    IReadOnlyList<double>? Upper = null
);

/// <summary>How estimates are scored: which peaks count, and the order p of the distances between them.</summary>
internal sealed record Scoring(PeakRule Peaks, double P)
{
    /// <summary>Scores an estimate against the truth at the same frequencies. A measure that is undefined is left out.</summary>
    public Dictionary<Metric, double> Score(EstimatedCurve estimate, IReadOnlyList<double> truth)
    {
        var (frequency, curve) = (estimate.Frequency, estimate.LogPsd);
        int top = ArgMax(curve),
            trueTop = ArgMax(truth);
        var scores = new Dictionary<Metric, double>
        {
            [Metric.Rmse] = PeakDistances.Norm(curve.Zip(truth, (a, b) => a - b), 2),
            [Metric.Mae] = curve.Zip(truth, (a, b) => Math.Abs(a - b)).Average(),

            // For equally many points, the quantile functions differ by the gaps between the sorted values.
            [Metric.Wasserstein] = curve.Order().Zip(truth.Order(), (a, b) => Math.Abs(a - b)).Average(),
            [Metric.PeakAmplitudeError] = Math.Abs(curve[top] - truth[trueTop]),
        };
        if (estimate is { Lower: { } lower, Upper: { } upper })
        {
            scores[Metric.Coverage] = truth
                .Select((value, j) => lower[j] <= value && value <= upper[j] ? 1.0 : 0)
                .Average();
        }

        List<Summit> found = TurningPoints.Peaks(curve, Peaks),
            real = TurningPoints.Peaks(truth, Peaks);
        if (real.Count > 0)
        {
            scores[Metric.PeakFrequencyError] = Math.Abs(frequency[top] - frequency[trueTop]);
            scores[Metric.ProximityMatched] = 0;
        }

        if (real.Count > 0 && found.Count > 0)
        {
            double[] Pick(List<Summit> peaks, IReadOnlyList<double> values) =>
                [.. peaks.Select(peak => values[peak.Index])];
            ScorePeaks(scores, Pick(found, frequency), Pick(found, curve), Pick(real, frequency), Pick(real, truth));
        }

        return scores;
    }

    /// <summary>Each measure's mean over the parts in which it is defined.</summary>
    public static Dictionary<Metric, double> Average(IEnumerable<Dictionary<Metric, double>> parts) =>
        parts
            .SelectMany(part => part)
            .GroupBy(score => score.Key, score => score.Value)
            .OrderBy(group => group.Key)
            .ToDictionary(group => group.Key, group => group.Average());

    private static int ArgMax(IReadOnlyList<double> values) => values.Index().MaxBy(entry => entry.Item).Index;

    private void ScorePeaks(
        Dictionary<Metric, double> scores,
        double[] places,
        double[] heights,
        double[] truePlaces,
        double[] trueHeights
    )
    {
        scores[Metric.FrequencySemiMetric] = PeakDistances.SemiMetric(places, truePlaces, P);
        scores[Metric.AmplitudeSemiMetric] = PeakDistances.SemiMetric(heights, trueHeights, P);
        if (PeakDistances.Match(places, truePlaces) is { } partners)
        {
            scores[Metric.ProximityMatched] = 1;
            scores[Metric.MatchedFrequencyDistance] = PeakDistances.Norm(
                partners.Select((partner, i) => places[i] - truePlaces[partner]),
                P
            );
            scores[Metric.MatchedAmplitudeDistance] = PeakDistances.Norm(
                partners.Select((partner, i) => heights[i] - trueHeights[partner]),
                P
            );
        }
    }
}
