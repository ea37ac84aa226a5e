using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;

namespace SdeCluster.Inference.Summaries;

/// <summary>Gathers, draw by draw, the place, level and width of a peak found by the local method.</summary>
internal sealed class PeakMeasures
{
    private readonly Prominences _prominences;
    private readonly Prominence _peak;
    private readonly Range _territory;
    private readonly double[] _grid;
    private readonly double[] _powerLaw;
    private readonly double[] _levelled;
    private readonly List<double> _places = [];
    private readonly List<double> _levels = [];
    private readonly List<double> _widths = [];

    /// <param name="grid">The frequencies of the curves.</param>
    /// <param name="prominences">What found the peak.</param>
    /// <param name="peak">The peak.</param>
    /// <param name="territory">The part of the grid in which a draw's top is sought.</param>
    public PeakMeasures(double[] grid, Prominences prominences, Prominence peak, Range territory)
    {
        _prominences = prominences;
        _peak = peak;
        _territory = territory;
        _grid = grid[territory];
        _powerLaw = [.. _grid.Select((_, i) => -prominences.Levelled(0, territory.Start.Value + i, peak.Slope))];
        _levelled = new double[_grid.Length];
    }

    /// <summary>Takes a draw's background, on the whole grid.</summary>
    public void Add(ReadOnlySpan<double> curve)
    {
        Level(curve);
        var top = ParabolicPeak.Highest(_levelled);
        var vertex = WithPowerLaw(ParabolicPeak.Of(_levelled, _grid, top));
        _places.Add(vertex.Place);
        _levels.Add(vertex.Height);

        var baseline = Math.Min(_prominences.Baseline(_peak, curve[_peak.Left], curve[_peak.Right]), _levelled[top]);
        var halfway = LogSpace.Sum(baseline, _levelled[top]) - Math.Log(2);
        _widths.Add(Crossing(top, 1, halfway) - Crossing(top, -1, halfway));
    }

    public Peak Describe(Problem problem, double[] mean, double probability)
    {
        Level(mean);
        var (place, level) = WithPowerLaw(ParabolicPeak.Of(_levelled, _grid, _peak.Apex - _territory.Start.Value));
        var places = Quantiles.Band([.. _places]);
        var levels = Quantiles.Band([.. _levels]);
        var offset = problem.LogPsdOffset(place);
        var rate = problem.Series.Rate;
        return new Peak
        {
            Frequency = place * rate,
            Period = place > 0 ? 1 / (place * rate) : null,
            LogPsd = Math.Round(level + offset, 5),
            FrequencyLower = Math.Min(places.Lower, place) * rate,
            FrequencyUpper = Math.Max(places.Upper, place) * rate,
            LogPsdLower = Math.Round(Math.Min(levels.Lower, level) + offset, 5),
            LogPsdUpper = Math.Round(levels.Upper + offset, 5),
            Probability = Math.Round(probability, 4),
            Width = Quantiles.Of([.. _widths], 0.5) * rate,
            Height = Math.Round(_peak.Height, 5),
        };
    }

    private void Level(ReadOnlySpan<double> curve)
    {
        curve[_territory].CopyTo(_levelled);
        Blas.AddMultiple(_powerLaw, -1, _levelled);
    }

    private ParabolicPeak WithPowerLaw(ParabolicPeak vertex) =>
        _peak.Slope == 0 ? vertex : vertex with { Height = vertex.Height + (_peak.Slope * Math.Log(vertex.Place)) };

    // Where the curve first falls to a level on one side of its top, or else the end of the territory.
    [MethodImpl(Lanes.Hot)]
    private double Crossing(int top, int step, double level)
    {
        for (var i = top + step; i >= 0 && i < _grid.Length; i += step)
        {
            if (_levelled[i] < level && _levelled[i - step] >= level)
            {
                var share = (_levelled[i - step] - level) / (_levelled[i - step] - _levelled[i]);
                return double.Lerp(_grid[i - step], _grid[i], share);
            }
        }

        return step > 0 ? _grid[^1] : _grid[0];
    }
}
