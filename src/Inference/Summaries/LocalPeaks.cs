using SdeCluster.Inference.Cycles;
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
    private readonly StopBands _stopBands;

    // What takes any filter out of a curve.
    private readonly double[] _mending;
    private readonly double[] _grid;
    private readonly double[] _mean;
    private readonly Prominences _prominences;

    public LocalPeaks(SegmentPosterior segment)
    {
        _length = segment.Range.Length;
        _curves = CurveDraw.Sample(segment.Curves);
        _grid = CurveGrid.Between(_curves, 0, 0.5, _length);
        _mean = new double[_grid.Length];
        CurveBand.Visit(_curves, _grid, (_, curve) => Blas.AddMultiple(curve, 1.0 / _curves.Length, _mean));
        _stopBands = new StopBands(_grid, _mean);
        _mending = [.. _stopBands.Mended.Zip(_mean, (mended, mean) => mended - mean)];
        _mean = _stopBands.Mended;
        _prominences = new Prominences(_grid, _mean);
    }

    /// <summary>In cycles a sample.</summary>
    public IEnumerable<SeeminglyFiltered> Filters => _stopBands.Filters.OrderBy(filter => filter.Kind);

    /// <summary>The peaks of the background, but for any that is only the foot of a line.</summary>
    public IEnumerable<Peak> Of(Problem problem, IReadOnlyList<SpectralLine> lines, int most)
    {
        var resolution = problem.Series.Rate / _length;
        bool IsUnder(Peak peak, double line) =>
            peak.Frequency > 0
            && Math.Abs(line - peak.Frequency) <= Math.Max(resolution, 0.5 * peak.Width!.Value)
            && line >= peak.FrequencyLower - resolution
            && line <= peak.FrequencyUpper + resolution;

        return Describe(problem, most).Where(peak => !lines.Any(line => IsUnder(peak, line.Frequency)));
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
                .Where(peak => _mending[peak.Apex] == 0)
                .Where(peak =>
                    (_stopBands.First == 0 || peak.Apex > _stopBands.First)
                    && (_stopBands.Last == _grid.Length - 1 || peak.Apex < _stopBands.Last)
                )
                .Where(peak => differences == 0 || HeightWithout(differences, peak) >= s_leastHeight)
                .Select(peak =>
                    differences == 0
                        ? peak
                        : peak with
                        {
                            Height = Math.Min(peak.Height, HeightWithout(differences, peak)),
                        }
                ),
        ];
        // Among many ripples one is bound to stand out, so the odds are shared among all the peaks that are in doubt.
        var shares = Probabilities(found);
        var doubtful = Math.Max(shares.Count(share => share < 1), 1);
        var probabilities = Array.ConvertAll(shares, share => share / (share + (doubtful * (1 - share))));
        var credible = found.Where((_, i) => probabilities[i] >= Peak.CredibleProbability).ToList();

        var measures = found
            .Select(peak => new PeakMeasures(_grid, _prominences, peak, Territory(peak, credible)))
            .ToList();
        var mended = new double[_grid.Length];
        CurveBand.Visit(_curves, _grid, (_, curve) =>
        {
            _mending.CopyTo(mended, 0);
            Blas.AddMultiple(curve, 1, mended);
            measures.ForEach(measure => measure.Add(mended));
        });
        return measures.Select((measure, i) => measure.Describe(problem, _mean, probabilities[i]));
    }

    // A difference multiplies the spectrum by 4 sin²(πν), which by itself would make a peak of the highest frequency.
    private double HeightWithout(int differences, Prominence peak)
    {
        double Before(int place) => _mean[place] - (2 * differences * Math.Log(double.SinPi(_grid[place])));
        return peak.Apex == peak.Left
            ? peak.Height
            : Before(peak.Apex) - Enumerable.Range(peak.Left, peak.Apex - peak.Left).Min(Before);
    }

    private bool EndIsHigh(Prominence peak) => _prominences.AtEnd(peak)?.Height >= s_leastHeight;

    // Red noise often has its highest point a little above zero. That is slow variation, and no cycle.
    private Prominence OrAtEnd(Prominence peak, double probability)
    {
        var isCycle = probability >= Peak.CredibleProbability && _grid[peak.Apex] >= Cycle.Lowest(_length);
        var isMoreLikelyAtEnd =
            !isCycle && _prominences.AtEnd(peak) is { } end && Probabilities([end])[0] >= Peak.CredibleProbability;
        return isMoreLikelyAtEnd ? _prominences.AtEnd(peak)! : peak;
    }

    // The places are the same in every draw. Each draw's own highest point would stand out even in noise.
    private double[] Probabilities(List<Prominence> peaks)
    {
        int[] places = [.. peaks.SelectMany(peak => new[] { peak.Left, peak.Apex, peak.Right }).Distinct().Order()];
        var standing = new int[peaks.Count];
        CurveBand.Visit(_curves, [.. places.Select(place => _grid[place])], (_, curve) =>
        {
            var values = curve.ToArray();
            foreach (var (i, peak) in peaks.Index())
            {
                var height = _prominences.Height(peak, place =>
                    values[Array.BinarySearch(places, place)] + _mending[place]
                );
                standing[i] += height >= s_leastHeight ? 1 : 0;
            }
        });
        return [.. standing.Select(count => (double)count / _curves.Length)];
    }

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
