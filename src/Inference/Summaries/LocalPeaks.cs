using SdeCluster.Inference.Models.Lines;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;

namespace SdeCluster.Inference.Summaries;

/// <summary>Finds what stands out from its surroundings in a segment's mean background, and asks the draws whether it is there.</summary>
internal sealed class LocalPeaks
{
    // A smooth model follows a power law only to within small ripples, of which a long series makes it sure.
    private static readonly double s_leastHeight = Math.Log(1.25);

    private readonly int _length;
    private readonly CurveDraw[] _curves;
    private readonly ILookup<int, DrawnLine> _doubtfulLines;
    private readonly double[] _grid;
    private readonly double[] _mean;
    private readonly Prominences _prominences;

    private LocalPeaks(SegmentPosterior segment)
    {
        var sampled = CurveDraw.Spread(segment.Curves.Length);
        _length = segment.Range.Length;
        _curves = [.. sampled.Select(d => segment.Curves[d])];
        _doubtfulLines = segment
            .Lines.Unlisted.Where(line => line.IsDistinct)
            .ToLookup(line => Array.BinarySearch(sampled, line.Draw));
        _grid = CurveGrid.Between(_curves, 0, 0.5, _length);
        _mean = new double[_grid.Length];
        CurveBand.Visit(_curves, _grid, (_, curve) => Blas.AddMultiple(curve, 1.0 / _curves.Length, _mean));
        _prominences = new Prominences(_grid, _mean);
    }

    /// <summary>The peaks of the background, but for any that is only the foot of a listed line.</summary>
    public static IEnumerable<Peak> Of(Problem problem, SegmentPosterior segment, int most)
    {
        var rate = problem.Series.Rate;
        var resolution = rate / segment.Range.Length;
        bool IsUnder(Peak peak, double line) =>
            peak.Frequency > 0
            && Math.Abs(line - peak.Frequency) <= Math.Max(resolution, 0.5 * peak.Width!.Value)
            && line >= peak.FrequencyLower - resolution
            && line <= peak.FrequencyUpper + resolution;

        return new LocalPeaks(segment)
            .Describe(problem, most)
            .Where(peak => !segment.Lines.Listed.Any(line => IsUnder(peak, line.Frequency * rate)));
    }

    private IEnumerable<Peak> Describe(Problem problem, int most)
    {
        // Even a flat spectrum gives its highest point, with the low probability that it deserves.
        var highest = ParabolicPeak.Highest(_mean);
        List<Prominence> found =
        [
            .. _prominences
                .All()
                .Where(peak => peak.Height >= s_leastHeight || EndIsHigh(peak) || peak.Spans(highest))
                .Take(most),
        ];
        var differences = Transforms.SamplesLost(problem.Settings.Transforms);
        found =
        [
            .. found
                .Zip(Probabilities(found), OrAtEnd)
                .DistinctBy(peak => peak.Apex)
                .Where(peak => differences == 0 || StandsWithout(differences, peak)),
        ];
        var probabilities = Probabilities(found);
        var credible = found.Where((_, i) => probabilities[i] >= Peak.CredibleProbability).ToList();

        var measures = found
            .Select(peak => new PeakMeasures(_grid, _prominences, peak, Territory(peak, credible)))
            .ToList();
        CurveBand.Visit(_curves, _grid, (d, curve) =>
        {
            foreach (var (i, measure) in measures.Index())
            {
                measure.Add(curve, LineInPlaceOf(found[i], d), _length);
            }
        });
        return measures.Select((measure, i) => measure.Describe(problem, _mean, probabilities[i]));
    }

    // A difference multiplies the spectrum by 4 sin²(πν), which by itself would make a peak of the highest frequency.
    private bool StandsWithout(int differences, Prominence peak)
    {
        double Before(int place) => _mean[place] - (2 * differences * Math.Log(double.SinPi(_grid[place])));
        return peak.Apex == peak.Left
            || Before(peak.Apex) - Enumerable.Range(peak.Left, peak.Apex - peak.Left).Min(Before) >= s_leastHeight;
    }

    private bool EndIsHigh(Prominence peak) => _prominences.AtEnd(peak)?.Height >= s_leastHeight;

    // Red noise often has its highest point a little above zero. That is slow variation, and no cycle.
    private Prominence OrAtEnd(Prominence peak, double probability)
    {
        var isCycle = probability >= Peak.CredibleProbability && _grid[peak.Apex] >= LinePrior.Lowest(_length);
        var isMoreLikelyAtEnd =
            !isCycle && _prominences.AtEnd(peak) is { } end && Probabilities([end])[0] >= Peak.CredibleProbability;
        return isMoreLikelyAtEnd ? _prominences.AtEnd(peak)! : peak;
    }

    // The places are the same in every draw. Each draw's own highest point would stand out even in noise.
    private double[] Probabilities(List<Prominence> peaks)
    {
        int[] places = [.. peaks.SelectMany(peak => new[] { peak.Left, peak.Apex, peak.Right }).Distinct().Order()];
        var standing = new int[peaks.Count];
        CurveBand.Visit(_curves, [.. places.Select(place => _grid[place])], (d, curve) =>
        {
            var values = curve.ToArray();
            foreach (var (i, peak) in peaks.Index())
            {
                var height = _prominences.Height(peak, place => values[Array.BinarySearch(places, place)]);
                standing[i] += height >= s_leastHeight || LineInPlaceOf(peak, d) is not null ? 1 : 0;
            }
        });
        return [.. standing.Select(count => (double)count / _curves.Length)];
    }

    // Draws may agree that there is a sharp peak, and differ on whether it is a line.
    private DrawnLine? LineInPlaceOf(Prominence peak, int draw) =>
        _doubtfulLines[draw].FirstOrDefault(line => Math.Abs(line.Wave.Frequency - _grid[peak.Apex]) * _length <= 1);

    // A high peak's shoulders may lie beyond its lower neighbours, whose tops must not be taken for its own.
    private Range Territory(Prominence peak, List<Prominence> credible)
    {
        var others = credible.Select(other => other.Apex).Where(peak.Spans).ToList();
        var below = others.Where(apex => apex < peak.Apex).ToList();
        var above = others.Where(apex => apex > peak.Apex).ToList();
        var first = below.Count > 0 ? _prominences.Trough(peak, below.Max()) : peak.Left;
        var last = above.Count > 0 ? _prominences.Trough(peak, above.Min()) : peak.Right;
        if (credible.Contains(peak))
        {
            // Nor must a chance ripple out on its flanks. A doubtful peak could be anywhere between its shoulders.
            var (from, to) = _prominences.UpperPart(peak);
            first = Math.Max(first, from);
            last = Math.Min(last, to);
        }

        return first..(last + 1);
    }
}
